package estimate

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/scene"
)

func drawn(paint func(*rand.Rand, int) simulator.Picture, l raster.Layout) *raster.Image {
	return paint(rand.New(rand.NewPCG(3, 3)), l.Width).Channels(0, l.Channels()).Page(l.Type)
}

func spoiled(m *raster.Image, r simulator.Recipe) *raster.Image {
	r.Add(m)
	return m
}

func TestSigmaMapFollowsAVignette(t *testing.T) {
	for _, l := range []raster.Layout{gray, rgb} {
		p := page.New(noisy(l, landscape, simulator.Recipe{Sigma: 4, Vignette: 4}))
		sigmas := Noise(p, 0).SigmaMap(p, 8)
		for _, part := range []int{4, 6, 7} {
			from := (float64(part) - 3.5) / 4
			want := 4 * (1 + 3*from*from)
			near(t, "sigma along the diagonal", sigmas[part][part], want, 0.25*want)
		}
		if one, three := Noise(p, 1), Noise(p, 3); !reflect.DeepEqual(one, three) {
			t.Error("the model depends on the number of workers")
		}
	}
}

func TestCleanPartHasNoNoise(t *testing.T) {
	m := edit(noisy(gray, flat(100), simulator.Recipe{Sigma: 15}), func(x, y, _ int, v float64) float64 {
		return pick(x > 160, 100+3*math.Sin(float64(x+y)/2), v)
	})
	p := page.New(m)
	sigmas := Noise(p, 0).SigmaMap(p, 8)
	if sigmas[4][7] > 3 || sigmas[4][1] < 12 {
		t.Errorf("sigma along a row is %v", sigmas[4])
	}
}

func TestNoiseThatScalesTheChannelsHasNoChroma(t *testing.T) {
	m := estimate(spoiled(drawn(scene.Chart, withType(rgb, raster.Float32)), simulator.Recipe{Looks: 16, Shared: true}))
	if len(m.Curves) != 3 || m.Spectra[1].Variance() > m.Spectra[0].Variance()/100 {
		t.Fatalf("%d curves, and the spectra %v", len(m.Curves), m.Spectra)
	}
	near(t, "ratio of variances at twice the brightness", m.Curves[1].At(600)/m.Curves[1].At(300), 4, 0.5)
}

func TestCrowdedStarsAreNotNoise(t *testing.T) {
	rng, sky := rand.New(rand.NewPCG(1, 1)), make([]float64, 256*256)
	for range 5000 {
		x, y, peak := rng.IntN(256), rng.IntN(256), 6/max(rng.Float64(), 0.01)
		for k := range 81 {
			dx, dy := k%9-4, k/9-4
			sky[(y+dy)&255<<8+(x+dx)&255] += peak * math.Exp(-float64(dx*dx+dy*dy)/1.6)
		}
	}
	m := estimate(noisy(withType(gray, raster.Float32), func(x, y int) float64 { return sky[y<<8+x] }, simulator.Recipe{Sigma: 1}))
	if near(t, "sigma", m.Sigma(), 1, 0.2); !m.IsWhite() {
		t.Errorf("got %s", m.Headline())
	}
}

func TestFurIsNotNoise(t *testing.T) {
	fur := drawn(scene.Fur, gray)
	without := Tuned
	without.Coherence, without.BinCoherence = 0, 0
	if got, fooled := estimate(fur).Sigma(), without.Noise(page.New(fur), 0).Sigma(); got > fooled/1.5 {
		t.Errorf("clean fur has sigma %.2f, and without regard to its direction %.2f", got, fooled)
	}
}

func TestCoherenceIsNoneInNoise(t *testing.T) {
	for _, c := range []struct {
		m    *raster.Image
		want bool
	}{{noisy(gray, flat(100), simulator.Recipe{Sigma: 20, Grain: 1.2, Vignette: 3}), false}, {drawn(scene.Fur, gray), true}} {
		s := takeSurvey(page.New(c.m), smallSurvey)
		if got := s.coherence(0, choice{upTo(len(s.at)), upTo(len(s.at))}); got > 0.1 != c.want || got > 0.01 != c.want {
			t.Errorf("coherence %.3f where texture is %t", got, c.want)
		}
	}
}

func TestGrainAmidQuietAirIsFound(t *testing.T) {
	l := raster.Layout{Width: 384, Height: 384, Type: raster.Float32}
	tissue := channel(noisy(l, flat(150), simulator.Recipe{Sigma: 3, Grain: 0.9}), 0)
	m := estimate(edit(noisy(l, flat(10), simulator.Recipe{Sigma: 0.8}), func(x, y, _ int, v float64) float64 {
		return pick(math.Hypot(float64(x-192), float64(y-192)) < 120, tissue[y*l.Width+x]/255, v)
	}))
	if near(t, "sigma", m.Sigma(), 3, 0.6); m.IsWhite() || len(m.Levels) == 0 || m.Levels[0].At(10, 10) > 0.5 {
		t.Errorf("got %s", m.Headline())
	}
}

func TestHeavilyClippedColourIsNoDrawing(t *testing.T) {
	m := noisy(withType(rgb, raster.Float32), flat(-25), simulator.Recipe{Sigma: 30, Grain: 0.7}).View().As(rgb).Image()
	_, sigma := stat.MeanStdDev(channel(m, 0), nil)
	near(t, "sigma", estimate(m).Sigma(), sigma, 0.4*sigma)
}

func TestCompressionFollowsTheSteps(t *testing.T) {
	var sigmas []float64
	for _, step := range []float64{0, 1.5, 13, 40} {
		m := drawn(scene.Outlines, rgb)
		m.Meta.Storage.Steps = [2]float64{step, step}
		sigmas = append(sigmas, estimate(m).Sigma())
	}
	if !slices.IsSorted(sigmas) || sigmas[1] > 4 || sigmas[2] < 3 || sigmas[3] < 1.5*sigmas[2] {
		t.Errorf("the sigmas are %v", sigmas)
	}
}

// Gravel is nearly white, but is rougher here and smoother there.
func TestGravelOnGrayIsNoStrongerNoise(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	m := edit(noisy(gray, flat(120), simulator.Recipe{Sigma: 10}), func(x, y, _ int, v float64) float64 {
		return pick(y > 150, v+rng.NormFloat64()*(9+5*math.Sin(float64(x)/4)*math.Sin(float64(y)/5)), v)
	})
	if model := Noise(page.New(m), 0); model.Levels != nil {
		t.Errorf("the noise is said to be up to %.2f times as strong in places", slices.Max(model.Levels[0].Levels))
	}
}

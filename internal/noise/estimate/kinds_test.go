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
	if got, rough := estimate(fur).Sigma(), Rough(page.New(fur)); got > rough/3 {
		t.Errorf("clean fur has sigma %.2f, and its flattest blocks %.2f", got, rough)
	}
}

func TestALatticeIsNotNoise(t *testing.T) {
	atoms := func(x, y int) float64 { return 30 + 45*(1+math.Cos(0.7*float64(x)))*(1+math.Cos(0.7*float64(y))) }
	near(t, "sigma", estimate(noisy(gray, atoms, simulator.Recipe{Sigma: 6})).Sigma(), 6, 0.9)
}

func TestUnmarkedZerosAreNotNoise(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	slope := noisy(withType(gray, raster.Float32), func(x, y int) float64 { return float64(900 + x + 2*y) }, simulator.Recipe{Sigma: 5})
	m := edit(slope, func(_, _, _ int, v float64) float64 { return pick(rng.IntN(25) == 0, 0, v) })
	near(t, "sigma", estimate(m).Sigma(), 5, 1)
}

func shot(l raster.Layout, links ...simulator.Link) *raster.Image {
	return simulator.Chain(links).Shoot(simulator.Of(paint(l, landscape)), 1).Page(l.Type)
}

func TestStreaksKeepTheirSlant(t *testing.T) {
	for _, rise := range []int{-1, 0, 1} {
		streaks := simulator.Noise{Sigma: 10, Spread: simulator.Line(7, float64(rise)*math.Pi/4)}
		s := estimate(shot(gray, streaks.Link())).Spectra[0]
		along, across := s.Covariance(1, rise)/s.Variance(), s.Covariance(-rise, 1)/s.Variance()
		if along < 0.6 || across > 0.25 {
			t.Errorf("streaks that rise by %d correlate by %.2f along them, and %.2f across", rise, along, across)
		}
	}
}

func TestSharpenedNoiseRises(t *testing.T) {
	powers := estimate(shot(gray, simulator.Noise{Sigma: 6}.Link(), simulator.Unsharp(1, 2).Link())).Spectra[0].DCT(side)
	near(t, "sigma at a high frequency", math.Sqrt(powers[6*side+6]), 18, 2)
	if powers[side+1] > powers[6*side+6]/2 {
		t.Errorf("the power at a low frequency is %.0f, and at a high one %.0f", powers[side+1], powers[6*side+6])
	}
}

func TestEachChannelHasItsScale(t *testing.T) {
	gains := []float64{100, 1, 10, 1}
	for _, l := range []raster.Layout{withType(rgb, raster.Float32), {Width: 256, Height: 256, Model: raster.CMYK, Type: raster.Float32}} {
		m := estimate(edit(noisy(l, landscape, simulator.Recipe{Sigma: 8}), func(_, _, c int, v float64) float64 { return gains[c] * v }))
		if len(m.Curves) != l.Channels() || m.DependsOnBrightness() {
			t.Fatalf("%v: got %s", l.Model, m.Headline())
		}
		for c, curve := range m.Curves {
			near(t, "sigma over the gain", m.Sigma()*math.Sqrt(curve.At(0))/gains[c], 8, 0.8)
		}
	}
}

func TestLongTailsAreMeasured(t *testing.T) {
	l := withType(gray, raster.Float32)
	long := estimate(shot(l, simulator.Noise{Sigma: 10, Tails: simulator.LongTailed(0.45)}.Link()))
	near(t, "sigma", long.Sigma(), 10, 1)
	if gaussian := estimate(shot(l, simulator.Noise{Sigma: 10}.Link())); long.Tails < 1 || gaussian.Tails > 0.1 {
		t.Errorf("the tails are %.2f, and those of Gaussian noise %.2f", long.Tails, gaussian.Tails)
	}
}

func TestSubsampledChromaIsCoarseAlongItsAxis(t *testing.T) {
	m := shot(rgb, simulator.Noise{Sigma: 12}.Link(), simulator.JPEG{Quality: 95, Subsampling: [2]int{2, 1}}.Link())
	m.Meta = raster.Meta{} // as through a pipe
	chroma := estimate(m).Spectra[1]
	if across, down := chroma.Covariance(1, 0)/chroma.Variance(), chroma.Covariance(0, 1)/chroma.Variance(); across < 0.6 || down > 0.3 {
		t.Errorf("chroma correlates by %.2f across, and %.2f down", across, down)
	}
}

func TestALargePictureIsSurveyedAllOver(t *testing.T) {
	l := raster.Layout{Width: 1500, Height: 1100}
	p := page.New(noisy(l, func(x, y int) float64 { return landscape(x%256, y) }, simulator.Recipe{Sigma: 4, Vignette: 3}))
	sigmas := Noise(p, 0).SigmaMap(p, 8)
	near(t, "sigma at the centre", sigmas[2][4], 4.1, 0.6)
	near(t, "sigma in a corner", sigmas[4][7], 9.8, 1.5)
}

func TestGrainAmidQuietAirIsFound(t *testing.T) {
	l := raster.Layout{Width: 384, Height: 384, Type: raster.Float32}
	tissue := channel(noisy(l, flat(150), simulator.Recipe{Sigma: 3, Grain: 0.9}), 0)
	p := page.New(edit(noisy(l, flat(10), simulator.Recipe{Sigma: 0.8}), func(x, y, _ int, v float64) float64 {
		return pick(math.Hypot(float64(x-192), float64(y-192)) < 120, tissue[y*l.Width+x]/255, v)
	}))
	m := Noise(p, 0)
	sigmas := m.SigmaMap(p, 8)
	near(t, "sigma of the tissue", sigmas[4][4], 3, 0.6)
	if m.Spectra[0].Crowding() < 3 || sigmas[0][0] > sigmas[4][4]/2 {
		t.Errorf("got %s, crowded by %.1f, and sigma %.2f in the air", m.Headline(), m.Spectra[0].Crowding(), sigmas[0][0])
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

// Gravel is nearly white, but is rougher here and smoother there. The network finds a level for
// each cell, so it is held to sigma in the gravel, and not to having no map at all.
func TestGravelOnGrayIsNoStrongerNoise(t *testing.T) {
	gravel := simulator.Of(drawn(scene.Gravel, gray))
	p := page.New(noisy(gray, func(x, y int) float64 { return pick(y > 150, gravel.Row(0, y)[x], 120) }, simulator.Recipe{Sigma: 10}))
	for _, sigma := range Noise(p, 0).SigmaMap(p, 8)[6] {
		near(t, "sigma in the gravel", sigma, 10, 1)
	}
}

func TestAnyNumberOfBandsIsMeasuredAndSummedUp(t *testing.T) {
	for _, extra := range []int{1, 2, 5} {
		noisy := simulator.Paint(raster.Layout{Width: 96, Height: 96, Extra: extra}, func(x, y, c int) float64 {
			return landscape(x, y) + 8*rand.New(rand.NewPCG(uint64(96*y+x), uint64(c))).NormFloat64()
		})
		p := page.New(noisy)
		summary := Noise(p, 0).Summary(p)
		near(t, "sigma", summary.Sigma, 8, 0.6)
		if len(summary.Planes) != 1+extra {
			t.Errorf("%d planes for %d bands", len(summary.Planes), 1+extra)
		}
	}
}

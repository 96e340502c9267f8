package pipeline

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/scene"
)

const shotSide = 160

// A photo is a scene through a camera, and what the default makes of it with no flags,
// without its network and with it.
type photo struct{ truth, noisy, classic, learned simulator.Picture }

func photoOf(t *testing.T, photons float64, clean simulator.Picture) photo {
	t.Helper()
	camera := simulator.Camera(photons)
	noisy := camera.Shoot(clean, 1).Page(raster.Uint8)
	classic, _ := blindly(t, noisy, func(o *Options) { o.Classic = true })
	learned, report := blindly(t, noisy, nil)
	if report.Noise.Spectra[0].IsWhite() {
		t.Fatal("the noise was taken for white")
	}
	return photo{camera.Truth(clean), simulator.Of(noisy), simulator.Of(classic), simulator.Of(learned)}
}

func grayScene(f func(x, y float64) float64) simulator.Picture {
	return simulator.Draw(shotSide, shotSide, 3, func(x, y, _ int) float64 { return f(float64(x), float64(y)) })
}

// The noise is added to the light, and then coded with sRGB's curve.
func TestNoisyShadowsKeepTheirLight(t *testing.T) {
	const light = 6 // of 255; it is coded as 42
	code := func(v float64) float64 { return 269*math.Pow(max(v, 0.8)/simulator.White, 1/2.4) - 14 }
	chain := simulator.Chain{
		simulator.Noise{Sigma: 2.6, Spread: simulator.Blur(0.5, 0.5)}.Link(),
		simulator.Tone(code),
	}
	noisy := chain.Shoot(grayScene(func(_, _ float64) float64 { return light }), 1).Page(raster.Uint8)
	mean := stat.Mean(samples(noisy), nil)
	for _, c := range []struct {
		preset      preset.Name
		light       raster.Light
		least, most float64 // share of what the mean of the values lacks
	}{
		{preset.Fast, raster.UnknownLight, 0.4, 1.1},
		{preset.Balanced, raster.UnknownLight, 0.4, 1.3},
		{preset.Balanced, raster.Linear, -0.1, 0.1},
	} {
		noisy.Meta.Light = c.light
		out, _ := blindly(t, noisy, func(o *Options) { o.Preset = c.preset })
		if share := (stat.Mean(samples(out), nil) - mean) / (code(light) - mean); share < c.least || share > c.most {
			t.Errorf("%s in light %d: %.2f of the lost %.1f is given back", c.preset, c.light, share, code(light)-mean)
		}
	}
}

func TestACamerasPureNoiseComesOutFlatAndGray(t *testing.T) {
	for _, value := range []float64{50, 160} {
		p := photoOf(t, 300, grayScene(func(_, _ float64) float64 { return value }))
		for c, plane := range p.learned.Opponent().Planes {
			mean, with := stat.MeanStdDev(plane, nil)
			if without := stat.StdDev(p.classic.Opponent().Planes[c], nil); with > without {
				t.Errorf("at %g, plane %d has a sigma of %.2f, and %.2f without the network", value, c, with, without)
			}
			if sigma := stat.StdDev(p.noisy.Opponent().Planes[c], nil); c > 0 && math.Abs(mean) > sigma/10 {
				t.Errorf("at %g, plane %d has a cast of %.2f, under a sigma of %.1f", value, c, mean, sigma)
			}
		}
	}
}

func TestFaintThingsInAPhotographKeepWhatTheFiltersKeep(t *testing.T) {
	const ground = 80
	text := scene.Text(rand.New(rand.NewPCG(2, 2)), shotSide/2).Resized(shotSide, shotSide).Planes[1]
	middle, spread := stat.MeanStdDev(text, nil)
	for name, f := range map[string]func(x, y float64) float64{
		"stars": func(x, y float64) float64 {
			dx, dy := math.Mod(1.03*x, 16)-8, math.Mod(0.98*y, 16)-8
			return ground + 30*math.Exp(-(dx*dx+dy*dy)/3)
		},
		"fibres": func(x, y float64) float64 {
			d := math.Mod(y+9*math.Sin(x/15+y/40)+24, 24) - 12
			return ground + 15*math.Exp(-d*d/2)
		},
		"print": func(x, y float64) float64 { return ground + 6*(text[int(y)*shotSide+int(x)]-middle)/spread },
	} {
		p := photoOf(t, 600, grayScene(f))
		kept := func(result simulator.Picture) float64 {
			_, slope := stat.LinearRegression(p.truth.Opponent().Planes[0], result.Opponent().Planes[0], nil, false)
			return slope
		}
		wrong := func(result simulator.Picture) float64 {
			return floats.Distance(slices.Concat(result.Planes...), slices.Concat(p.truth.Planes...), 2)
		}
		if with, without := kept(p.learned), kept(p.classic); with < without || with > 1.05 || wrong(p.learned) > wrong(p.classic) {
			t.Errorf("%s: %.3f of the contrast is kept, and %.3f without the network; the error is %.2f times as large",
				name, with, without, wrong(p.learned)/wrong(p.classic))
		}
	}
}

package pipeline

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
)

// The model's curve has no bias, so the filters lose light in stabilised counts. Only
// what has been through a camera may be left to drift so.
func TestCountsKeepTheirLight(t *testing.T) {
	const side, meanCount = 96, 6
	poisson := distuv.Poisson{Lambda: meanCount, Src: rand.NewPCG(1, 1)}
	const gain = 10 // values to a photon
	counts := mapped(raster.Layout{Width: side, Height: side}, func(int) float64 { return gain * poisson.Rand() })
	curve := noise.Curve{{Value: 0, Variance: 0.06}, {Value: 4 * gain * meanCount, Variance: 4}}
	white := noise.White(gain * gain * meanCount)
	grainy := white.Scaled(0.95).Plus(noise.Grain(0.05*white.Variance(), 0.5, 0.5))
	for name, c := range map[string]struct {
		spectrum noise.Spectrum
		light    raster.Light
		drifts   bool
	}{
		"white noise":                 {white, raster.UnknownLight, false},
		"correlated, in linear light": {grainy, raster.Linear, false},
		"correlated, in any light":    {grainy, raster.UnknownLight, true},
		"correlated, gamma-coded":     {grainy, raster.GammaCoded, true},
	} {
		m := counts.Clone()
		p := page.New(m)
		p.Light = c.light
		o := withModel(noise.Model{Spectra: []noise.Spectrum{c.spectrum}, Curves: []noise.Curve{curve}})
		o.Preset = preset.Fast
		if _, err := Denoise(t.Context(), p, o); err != nil {
			t.Fatal(err)
		}
		kept := floats.Sum(samples(m)) / floats.Sum(samples(counts))
		if drifted := math.Abs(kept-1) > 0.005; drifted != c.drifts {
			t.Errorf("%s: %.4f of the light is left", name, kept)
		}
	}
}

package main

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/scene"
)

func somePhotographs() scene.Photographs {
	return scene.Photographs{scene.Chart(rand.New(rand.NewPCG(1, 1)), 2*side).Page(raster.Uint8)}
}

func TestExamplesAreInUnitsOfTheNoiseAndTheirEstimatesCleaner(t *testing.T) {
	for _, c := range []struct {
		noise weightedNoise
		slack float64 // of the sigma
	}{
		{weightedNoise{1, "", 20, 20}, 0.02},
		{weightedNoise{1, "photon", 0.7, 0.7}, 0.25},
	} {
		k := kind{scene: generalScene, noises: []weightedNoise{c.noise}, presets: []preset.Name{preset.Fast}}
		e, err := k.example(t.Context(), rand.New(rand.NewPCG(2, 2)), somePhotographs())
		if err != nil {
			t.Fatal(err)
		}
		var bias float64
		for i, v := range e.Noisy[0].Pix {
			bias += float64(v-e.Truth[0].Pix[i]) / (side * side)
		}
		before, after := distance(e.Noisy[0], e.Truth[0]), distance(e.Estimate[0], e.Truth[0])
		if math.Abs(before-1) > c.slack || after > before/2 || math.Abs(bias) > 0.015 {
			t.Errorf("%v: noise of mean %.3f and sigma %.2f, of which %.2f is left", c.noise, bias, before, after)
		}
		if !e.Conditions.Spectra[0].IsWhite() {
			t.Errorf("%v: the spectrum is %v", c.noise, e.Conditions.Spectra[0])
		}
	}
}

func TestARecordHasConditionsAndThreePictures(t *testing.T) {
	e, err := kinds["light"].example(t.Context(), rand.New(rand.NewPCG(1, 1)), somePhotographs())
	if err != nil {
		t.Fatal(err)
	}
	const gray = 1
	blank := make([]float32, 2*side*side)
	want := slices.Concat([]float32{0, 0, 0, 0, gray, 0}, e.Noisy[0].Pix, blank, e.Estimate[0].Pix, blank, e.Truth[0].Pix, blank)
	if got := recordOf(e); !slices.Equal(got, want) {
		t.Errorf("a record of %d values starts with %v", len(got), got[:8])
	}
}

func TestEveryKindDrawsItsNoisesByTheirShares(t *testing.T) {
	const draws = 20_000
	rng := rand.New(rand.NewPCG(1, 1))
	for name, k := range kinds {
		shares := map[weightedNoise]float64{}
		for range draws {
			shares[k.noise(rng)] += 1.0 / draws
		}
		for _, n := range k.noises {
			if chain, _ := n.chain(rng, simulator.New(16, 16, 3)); len(chain) == 0 || math.Abs(shares[n]-n.share) > 0.01 {
				t.Errorf("%s: %v has %d links, and the share %.3f", name, n, len(chain), shares[n])
			}
		}
	}
}

func TestTheEstimatesOfClipsAreCleanerAndLineUpWithTheirTruths(t *testing.T) {
	for name, draw := range map[string]func(context.Context, *rand.Rand, scene.Photographs) (clip, error){"filmed": filmed, "coded": coded} {
		t.Run(name, func(t *testing.T) {
			if err := simulator.FFmpeg.Find(); err != nil && name == "coded" {
				t.Skip(err)
			}
			var ratios []float64
			for rng := rand.New(rand.NewPCG(3, 3)); len(ratios) < 3; {
				c, err := draw(t.Context(), rng, somePhotographs())
				if err != nil {
					t.Fatal(err)
				}
				byFrame, err := c.examples(t.Context(), rng)
				if err != nil {
					t.Fatal(err)
				}
				if len(byFrame) > 0 {
					e := tiled(rng, byFrame)
					ratios = append(ratios, distance(e.Estimate[0], e.Truth[0])/distance(e.Noisy[0], e.Truth[0]))
				}
			}
			if slices.Min(ratios) > 0.8 {
				t.Errorf("the estimates have %.2f of the error of the noisy frames", ratios)
			}
		})
	}
}

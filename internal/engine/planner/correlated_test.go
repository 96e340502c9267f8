package planner

import (
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/noise"
)

func TestTheAssumedNoiseFollowsTheTraitsOfThePicture(t *testing.T) {
	grain := noise.Grain(1, 1, 1)
	assumed := func(planes int, model noise.Model) float64 {
		model.Spectra = slices.Repeat([]noise.Spectrum{grain}, planes)
		return assumedSpectra(forTexture(preset.TunedCorrelated, &model), &model)[0].Variance()
	}
	for name, c := range map[string]struct {
		planes      int
		model       noise.Model
		least, most float64 // times what is assumed without the trait
	}{
		"long tails":        {1, noise.Model{Tails: 2}, 1.2, 2},
		"sparse":            {1, noise.Model{Sparsity: 1}, 1.5, 2.5},
		"uneven in colour":  {3, noise.Model{Unevenness: 0.3}, 1.2, 4},
		"uneven in gray":    {1, noise.Model{Unevenness: 0.3}, 1, 1},
		"texture in colour": {3, noise.Model{Texture: 0.7}, 0.6, 0.9},
		"texture in gray":   {1, noise.Model{Texture: 0.7}, 0.2, 0.55},
	} {
		if ratio := assumed(c.planes, c.model) / assumed(c.planes, noise.Model{}); ratio < c.least || ratio > c.most {
			t.Errorf("%s: %.2f times the variance is assumed", name, ratio)
		}
	}
}

func TestOnlyALonePassIsCutShort(t *testing.T) {
	pass := preset.Groups{Size: 7, Group: 24, Step: 7, Noise: 1}
	white, grain := noise.White(1), noise.Grain(1, 1, 1)
	for name, c := range map[string]struct {
		steps           preset.Steps
		luma            noise.Spectrum
		group           int
		exact, overlaps bool
	}{
		"one pass, white noise":        {preset.Steps{pass}, white, 24, false, false},
		"one pass, correlated noise":   {preset.Steps{pass}, grain, 16, false, true},
		"two passes, correlated noise": {preset.Steps{pass, pass}, grain, 24, true, false},
	} {
		got := adaptGroups(preset.TunedCorrelated, c.steps, c.luma)[0].(preset.Groups)
		if got.Group != c.group || got.Exact != c.exact || (got.Overlap > 0) != c.overlaps {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

package planner

import (
	"math"
	"slices"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/engine/stage"
	"github.com/denoise/denoise/internal/filter/refine"
	"github.com/denoise/denoise/internal/noise"
)

// This file adapts a plan to correlated noise, for the reasons that [preset.Correlated] gives.

const (
	// middlingSigma is the least whose steps suit coarse noise. Even if that is faint, it
	// needs their larger patches.
	middlingSigma = 25

	// wienerPatch is the side of the Wiener filter's patches, which must have fewer pixels
	// than a group has patches.
	wienerPatch = 6

	// The patches of a group share much of a correlated noise. So a lone pass does about as well
	// with this part of them, for half the work, if it assumes more noise in their mean. Both
	// numbers were chosen on the real pairs.
	keptPatches, overlapNoise = 2.0 / 3, 5

	// The patches that find colour blotches have this side and at most this stride, in
	// coarse samples. Those are few, so a close overlap costs little.
	coarsePatch, coarseStride = 8, 2
)

func isCorrelated(s noise.Spectrum) bool { return !s.IsWhite() }

// forTexture returns the adaptation for a picture with the model's share of texture.
func forTexture(c preset.Correlated, model *noise.Model) preset.Correlated {
	fall := c.ColourTexture
	if len(model.Spectra) == 1 {
		fall = c.GrayTexture
	}
	share := max(1-fall*model.Texture*model.Texture, 0)
	c.Uneven *= share
	c.Luma *= share
	c.Group *= share
	return c
}

// assumedSpectra returns the spectra that the stages should assume.
func assumedSpectra(c preset.Correlated, model *noise.Model) (assumed []noise.Spectrum) {
	const nearlyAll = 4 // a power that leaves little of a share unless it is near 1
	const mostTails = 2 // beyond, more of the picture would go than of the tails
	forTails := math.Pow(1+min(model.Tails, mostTails), c.Tails)
	forSparsity := 1 + c.Sparse*model.Sparsity*model.Sparsity
	power := c.Luma
	for _, s := range model.Spectra {
		assumed = append(assumed, s.Scaled(forTails*forSparsity*math.Pow(s.Crowding(), power)))
		power = c.Chroma
	}
	crowded := 1 - 1/model.Spectra[0].Crowding()
	luma := 1.0
	textured := math.Pow(model.Texture, nearlyAll)
	if len(assumed) > 1 {
		luma = math.Exp(c.Uneven * crowded * model.Unevenness)
		textured *= textured
	}
	assumed[0] = assumed[0].Scaled(luma * (1 - c.Wary*crowded*textured))
	return assumed
}

// removalBounds returns the most that may be removed from each plane.
func removalBounds(c preset.Correlated, spectra []noise.Spectrum) (bounds []noise.Spectrum) {
	factor := c.LumaBound
	for _, s := range spectra {
		bounds = append(bounds, s.Scaled(factor/math.Pow(s.Crowding(), c.Tighten)))
		factor = c.ChromaBound
	}
	return bounds
}

// whiteSigma returns the sigma of white noise whose steps suit this noise.
func whiteSigma(sigma float64, luma noise.Spectrum) float64 {
	if luma.Crowding() >= noise.Coarse {
		return max(sigma, middlingSigma)
	}
	return sigma
}

// groupPasses returns where the group passes stand among the steps.
func groupPasses(steps preset.Steps) (places []int) {
	for i, step := range steps {
		if _, ok := step.(preset.Groups); ok {
			places = append(places, i)
		}
	}
	return places
}

// adaptGroups returns the steps with their group passes changed for luma's noise.
func adaptGroups(c preset.Correlated, steps preset.Steps, luma noise.Spectrum) preset.Steps {
	steps = slices.Clone(steps)
	crowding := luma.Crowding()
	share := 1 - 1/crowding // from 0 for white noise towards 1
	places := groupPasses(steps)
	for n, i := range places {
		pass := steps[i].(preset.Groups)
		first, last := n == 0, n == len(places)-1
		if last && !first && crowding >= noise.Coarse {
			// The Wiener filter takes the whole spectrum, but needs a good guide.
			pass.Wiener = true
			pass.Size = wienerPatch
			pass.Step = min(pass.Step, wienerPatch)
			pass.Noise = 1
		}
		if !pass.Wiener {
			pass.Noise *= math.Pow(crowding, c.Group)
		}
		if first && last {
			more := min(int(math.Round(c.Enlarge*share)), refine.LargestPatch-pass.Size)
			pass.Size += more
			pass.Step += more / 2
			if isCorrelated(luma) {
				pass.Group = kernel.Pivot * int(math.Ceil(keptPatches*float64(pass.Group/kernel.Pivot)))
				pass.Overlap = overlapNoise
			}
		}
		pass.Exact = len(places) > 1 // a guide from an earlier pass is good enough to show faint texture
		if first {
			pass.Feedback += c.Feedback * share
		}
		pass.Repulsion += c.Repulsion * share
		steps[i] = pass
	}
	return steps
}

// coarseChroma returns the filter for colour blotches, or nil if chroma's noise is white.
func coarseChroma(c preset.Correlated, plan Plan) *Coarse {
	chroma := plan.unitSpectra()[1:]
	if !slices.ContainsFunc(chroma, isCorrelated) {
		return nil
	}
	coarse := &Coarse{Pilot: plan.Steps.Pilot()}
	coarse.Pilot.Size = coarsePatch
	coarse.Pilot.Stride = min(coarse.Pilot.Stride, coarseStride)
	for _, s := range chroma {
		coarse.Spectra = append(coarse.Spectra, s.Binned(stage.Binning).Scaled(c.Coarse))
	}
	return coarse
}

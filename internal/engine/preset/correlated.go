package preset

import (
	"math"
	"slices"

	"github.com/denoise/denoise/internal/filter/refine"
	"github.com/denoise/denoise/internal/noise"
)

// Correlated adapts the parameters for white noise to noise that is not.
//
// Such noise crowds into the few frequencies that also hold the picture, and
// overlapping patches share more of it, so that averaging them removes less.
// The stages do best if they assume more of it than there is. Each adaptation
// grows with [noise.Spectrum.Crowding], and is none for white noise.
type Correlated struct {
	// The variance of the first plane, and of the others, is multiplied by the
	// plane's crowding to these powers.
	Luma, Chroma float64
	// The group passes multiply it by luma's crowding to this power once more.
	Group float64
	// These are added to those of the group passes, in full for very crowded noise.
	Feedback, Repulsion float64
	// Enlarge is likewise added to the side of a lone pass's patches, which must hold several
	// grains. Half as much is added to their step, which keeps most of the time.
	Enlarge float64
	// No more may be removed at any place than LumaBound or ChromaBound times the
	// variance of the noise there, over the plane's crowding to the power Tighten.
	LumaBound, ChromaBound, Tighten float64
	// What is removed may follow the picture this far; see [estimate.Alignment].
	Alignment float64
	// Coarse multiplies the variance that the coarse scale assumes.
	Coarse float64
}

// Assume returns the spectra that the stages should assume.
func (c Correlated) Assume(spectra []noise.Spectrum) (assumed []noise.Spectrum) {
	power := c.Luma
	for _, s := range spectra {
		assumed, power = append(assumed, s.Scaled(math.Pow(s.Crowding(), power))), c.Chroma
	}
	return assumed
}

// Bounds returns the most that may be removed from each plane.
func (c Correlated) Bounds(spectra []noise.Spectrum) (bounds []noise.Spectrum) {
	factor := c.LumaBound
	for _, s := range spectra {
		bounds, factor = append(bounds, s.Scaled(factor/math.Pow(s.Crowding(), c.Tighten))), c.ChromaBound
	}
	return bounds
}

// Sigma returns the sigma of white noise whose steps suit this noise. Even faint
// coarse noise needs the larger patches of a middling sigma.
func (Correlated) Sigma(sigma float64, luma noise.Spectrum) float64 {
	const middling = 25
	if luma.Crowding() >= noise.Coarse {
		return max(sigma, middling)
	}
	return sigma
}

// Adapt returns the steps with their group passes changed for luma's noise.
func (c Correlated) Adapt(steps Steps, luma noise.Spectrum) Steps {
	steps = slices.Clone(steps)
	crowding := luma.Crowding()
	var passes []int
	for i, step := range steps {
		if _, ok := step.(Groups); ok {
			passes = append(passes, i)
		}
	}
	for n, i := range passes {
		pass := steps[i].(Groups)
		if n > 0 && n == len(passes)-1 && crowding >= noise.Coarse {
			// The Wiener filter takes the whole spectrum. It needs a good guide,
			// and patches with fewer pixels than a group has patches.
			const size = 6
			pass.Wiener, pass.Size, pass.Step, pass.Noise = true, size, min(pass.Step, size), 1
		}
		if !pass.Wiener {
			pass.Noise *= math.Pow(crowding, c.Group)
		}
		if len(passes) == 1 {
			more := min(int(math.Round(c.Enlarge*(1-1/crowding))), refine.LargestPatch-pass.Size)
			pass.Size, pass.Step = pass.Size+more, pass.Step+more/2
		}
		if n == 0 {
			pass.Feedback += c.Feedback * (1 - 1/crowding)
		}
		pass.Repulsion += c.Repulsion * (1 - 1/crowding)
		steps[i] = pass
	}
	return steps
}

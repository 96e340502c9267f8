package preset

import (
	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/filter/refine"
)

// A Step is the parameters of one filter. It makes an estimate from the noisy
// planes and the estimate of the step before.
type Step interface {
	// towards moves the real-valued parameters a share of the way to those of other,
	// if that is a step of the same kind.
	towards(other Step, share float64) Step
}

// Steps is a preset at one sigma. The first step is a Pilot, and a Network can only be the last.
type Steps []Step

// Pilot returns the first step.
func (s Steps) Pilot() Pilot { return s[0].(Pilot) }

// WithPilot returns a copy with another first step.
func (s Steps) WithPilot(p Pilot) Steps { return append(Steps{p}, s[1:]...) }

// Pilot shrinks the DCT of overlapping patches. It is all of the published method.
type Pilot struct {
	Size, Stride int
	Lambda       float64 // for noise of variance 1
	Weighted     bool
	Taper        float64
}

// Patches returns the number of patches in a plane of the given size.
func (p Pilot) Patches(width, height int) int {
	along := func(n int) int { return 1 + pool.CeilDiv(max(0, n-p.Size), p.Stride) }
	return along(width) * along(height)
}

func (p Pilot) towards(other Step, share float64) Step {
	if o, ok := other.(Pilot); ok {
		p.Lambda += share * (o.Lambda - p.Lambda)
	}
	return p
}

// Groups is one pass of the filter over groups of similar patches.
type Groups refine.Options

func (g Groups) towards(other Step, share float64) Step {
	if o, ok := other.(Groups); ok {
		g.Noise += share * (o.Noise - g.Noise)
		g.Feedback += share * (o.Feedback - g.Feedback)
		g.Repulsion += share * (o.Repulsion - g.Repulsion)
	}
	return g
}

package preset

import (
	"math"
	"slices"
)

// A Knot is the result of tuning at one sigma.
type Knot struct {
	Sigma float64
	Steps Steps
}

// A Method is a preset with a penalty.
type Method struct {
	Preset  Name
	Penalty Penalty
}

// Knots returns the method's own knots, if it has any, in rising order of sigma.
// They must not be changed.
func (m Method) Knots() []Knot { return tuned[m] }

// Steps returns the steps for noise of the given sigma in a picture whose values
// fill the 0-255 scale.
func (m Method) Steps(sigma float64) Steps {
	if knots, ok := tuned[m]; ok {
		return interpolate(knots, sigma)
	}
	// Presets are tuned with phi. Another pilot keeps its own size and lambda,
	// and takes the preset's overlap.
	steps := Method{m.Preset, Phi}.Steps(sigma)
	p, own := steps.Pilot(), Method{Paper, m.Penalty}.Steps(sigma).Pilot()
	p.Size, p.Stride, p.Lambda = own.Size, max(1, p.Stride*own.Size/p.Size), own.Lambda
	return steps.WithPilot(p)
}

// interpolate takes sizes from the knot nearest in log sigma, and real numbers
// from the line between the two around it.
func interpolate(knots []Knot, sigma float64) Steps {
	above := 1
	for above < len(knots)-1 && knots[above].Sigma < sigma {
		above++
	}
	near, far := knots[above-1], knots[above]
	share := min(1, max(0, math.Log(sigma/near.Sigma)/math.Log(far.Sigma/near.Sigma)))
	if share > 0.5 {
		near, far, share = far, near, 1-share
	}
	steps := slices.Clone(near.Steps)
	for i := range min(len(steps), len(far.Steps)) {
		steps[i] = steps[i].towards(far.Steps[i], share)
	}
	return steps
}

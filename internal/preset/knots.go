package pipeline

import (
	"math"
	"slices"

	"github.com/denoise/denoise/internal/refine"
)

// Params are the settings of every stage at one noise level.
type Params struct {
	Pilot  Pilot
	Passes []refine.Options
}

// Pilot sets the DCT stage, which is all of the published method.
type Pilot struct {
	Size, Stride int
	Lambda       float64 // for noise of variance 1
	Weighted     bool
	Taper        float64
}

// Knot is the result of tuning at one noise level.
type Knot struct {
	Sigma float64
	Params
}

// Recipe names a row of tuned knots.
type Recipe struct {
	Preset  Preset
	Penalty Penalty
}

// Knots returns the row, in rising order of sigma. It must not be changed.
func (r Recipe) Knots() []Knot { return tuned[r] }

// Tuned returns the parameters for noise of the given sigma in an image whose
// values fill the 0-255 scale.
func Tuned(preset Preset, penalty Penalty, sigma float64) Params {
	if knots, ok := tuned[Recipe{preset, penalty}]; ok {
		return interpolate(knots, sigma)
	}
	// Presets are tuned with phi. Another pilot keeps its own size and lambda,
	// and takes the preset's overlap.
	p, own := interpolate(tuned[Recipe{preset, Phi}], sigma), interpolate(tuned[Recipe{Paper, penalty}], sigma)
	p.Pilot.Stride = max(1, p.Pilot.Stride*own.Pilot.Size/p.Pilot.Size)
	p.Pilot.Size, p.Pilot.Lambda = own.Pilot.Size, own.Pilot.Lambda
	return p
}

// interpolate takes sizes from the knot nearest in log sigma, and real numbers
// from the line between the two around it.
func interpolate(knots []Knot, sigma float64) Params {
	above := 1
	for above < len(knots)-1 && knots[above].Sigma < sigma {
		above++
	}
	near, far := knots[above-1], knots[above]
	t := min(1, max(0, math.Log(sigma/near.Sigma)/math.Log(far.Sigma/near.Sigma)))
	if t > 0.5 {
		near, far, t = far, near, 1-t
	}
	towards := func(x *float64, other float64) { *x += t * (other - *x) }
	p := near.Clone()
	towards(&p.Pilot.Lambda, far.Pilot.Lambda)
	for i := range min(len(p.Passes), len(far.Passes)) {
		towards(&p.Passes[i].Noise, far.Passes[i].Noise)
		towards(&p.Passes[i].Feedback, far.Passes[i].Feedback)
		towards(&p.Passes[i].Repulsion, far.Passes[i].Repulsion)
	}
	return p
}

// Clone returns a copy whose passes can be changed.
func (p Params) Clone() Params { return Params{p.Pilot, slices.Clone(p.Passes)} }

// params returns the parameters that o asks for. level is sigma relative to the
// image's contrast, and sigma is on the 0-255 scale.
func (o Options) params(level, sigma float64) Params {
	p := Tuned(o.Preset, o.Penalty, level)
	if o.Params != nil {
		p = o.Params.Clone()
	}
	if o.Patch > 0 {
		p.Pilot.Size, p.Pilot.Stride = o.Patch, min(p.Pilot.Stride, o.Patch/2)
	}
	if o.Stride > 0 {
		p.Pilot.Size, p.Pilot.Stride = max(p.Pilot.Size, o.Stride), o.Stride
	}
	if o.Lambda != nil {
		p.Pilot.Lambda = 0
		if *o.Lambda > 0 {
			p.Pilot.Lambda = *o.Lambda / o.Penalty.LambdaUnit(sigma)
		}
	}
	return p
}

// LambdaUnit returns what lambda is proportional to: the variance of the noise
// for penalties that count coefficients, and sigma for those that sum them.
func (p Penalty) LambdaUnit(sigma float64) float64 {
	if p == Phi || p == L0 {
		return sigma * sigma
	}
	return sigma
}

package planner

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

// Influence returns how many frames each way can change a frame's result, if a pass may
// use so many: each reads that far, and adds as far again.
func Influence(name preset.Name, o Overrides, frames int) (reach int) {
	const anySigma = 1 // the reach of a pass is the same at all
	for _, step := range o.passes(name, anySigma) {
		reach += 2 * min(frames, step.(preset.Across).Frames)
	}
	return reach
}

func (o Overrides) passes(name preset.Name, sigma float64) preset.Steps {
	if o.Passes != nil {
		return o.Passes
	}
	return name.Passes(sigma)
}

// stepsAcross returns the steps of a frame with neighbours.
func (r Request) stepsAcross(pilot preset.Pilot, passes []preset.Across) preset.Steps {
	if r.Stride == 0 && r.Preset != preset.Best { // the passes need little from the pilot
		pilot.Stride = max(pilot.Stride, pilot.Size/2)
	}
	steps := preset.Steps{pilot}
	for _, pass := range passes {
		pass.Frames = min(pass.Frames, r.Neighbours.Frames)
		steps = append(steps, pass)
	}
	return steps
}

// units returns what relates each filtered plane to those of the neighbours.
func (r Request) units(plan Plan) (units []frame.Units) {
	zeros := r.zeros(plan.Stabilisers)
	axes := opponentAxes(len(zeros))
	for i, s := range plan.Spectra {
		units = append(units, frame.Units{
			Zero: floats.Dot(axes[i], zeros),
			Unit: r.Picture.Scale.Unit * math.Sqrt(s.Variance()),
		})
	}
	return units
}

// zeros returns what a stabilised sample of 0 stands for in each channel, if the anchor
// is to stand for itself.
func (r Request) zeros(stabilisers []*noise.Stabiliser) []float64 {
	scale, anchor := r.Picture.Scale, r.Neighbours.Anchor
	shift := func(s *noise.Stabiliser, fromOrigin float64) float64 {
		sample := fromOrigin / scale.Unit
		return scale.Unit * (sample - s.Forward(sample) + s.Forward(0))
	}
	zeros := slices.Clone(scale.Origin)
	for c := range zeros {
		switch len(stabilisers) {
		case len(zeros):
			zeros[c] += shift(stabilisers[c], anchor[c]-scale.Origin[c])
		case 1: // for the mean of the channels
			zeros[c] += shift(stabilisers[0], stat.Mean(anchor, nil)-stat.Mean(scale.Origin, nil))
		}
	}
	return zeros
}

// adaptPasses is adaptGroups for passes across frames. Only the patches of one frame
// share their noise, so half of the adaptation applies.
func adaptPasses(c preset.Correlated, passes preset.Steps, luma noise.Spectrum) (adapted []preset.Across) {
	for _, step := range passes {
		pass := step.(preset.Across)
		pass.Noise *= math.Pow(luma.Crowding(), c.Group/2)
		adapted = append(adapted, pass)
	}
	return adapted
}

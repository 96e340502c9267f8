// Package planner decides what is done to a picture, given the model of its noise.
//
// [New] takes every decision, for pictures, for the frames of a sequence and for the
// examples that the network learns from. [Plan.List] then only builds the stages.
package planner

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/raster"
)

const (
	// In samples, a sigma above this removes no more. Up to it, the stages stay within float32.
	largestSigma = 1e15

	// leastChroma is the factor below which chroma counts as free of noise.
	leastChroma = 1e-3

	// After a camera's processing the mean of the values is not the mean of the light, and
	// the filters' own drift is mostly towards the truth. They may drift by this share.
	processedDrift = 0.015
)

// New returns the plan for a request. The model's sigma must be above 0.
func New(r Request) Plan {
	scale := r.Picture.Scale
	correlated := *cmp.Or(r.Overrides.Correlated, &preset.TunedCorrelated)
	if r.Neighbours != nil {
		correlated = forNeighbours(correlated)
	}
	correlated = forTexture(correlated, r.Noise)
	survey := surveyOf(r.Picture)
	contrast := contrastGain(survey.spread()/scale.Step(), r.Estimated)
	strength := r.Strength * (1 - r.Dilution)
	sigma := r.Noise.Sigma() * strength

	plan := Plan{
		Stabilisers: r.stabilisers(strength),
		Levels:      r.Noise.Levels,
		Penalty:     r.Penalty,
		Conserve:    r.Estimated,
	}
	if r.isProcessed() {
		plan.Drift = processedDrift
	}
	if r.Preset != preset.Paper && scale.Integer && r.Noise.IsPlain() {
		plan.Clipping = noise.FindClipping(survey.blocks, scale.Black, scale.White, sigma*scale.Step())
	}
	if plan.Clipping != nil {
		strength *= plan.Clipping.Remaining
	}

	factors := r.varianceFactors(strength)
	plan.Spectra = scaled(assumedSpectra(correlated, r.Noise), factors)
	// Neighbours keep texture from being taken for noise, so fast spares itself that check.
	if r.Estimated && r.Preset != preset.Paper && (r.Preset != preset.Fast || r.Neighbours == nil) {
		plan.Bounds = scaled(removalBounds(correlated, r.Noise.Spectra), factors)
	}

	steps := r.tunedSteps(r.Noise.Sigma() * strength * contrast)
	pilot := r.chosenPilot(steps.Pilot(), sigma)
	if r.Neighbours == nil {
		plan.Steps = adaptGroups(correlated, steps.WithPilot(pilot), r.Noise.Spectra[0])
	} else {
		plan.Steps = r.stepsAcross(correlated, pilot, r.Noise.Sigma()*r.Strength*contrast, plan.Spectra[0])
		plan.Units = r.units(plan)
		plan.Odd = r.Neighbours.Odd
	}
	plan.Coarse = coarseChroma(correlated, plan)
	plan.Relight = r.relight()
	step, learned := plan.Steps[len(plan.Steps)-1].(preset.Network)
	switch {
	case learned && r.Neighbours != nil:
		plan.Network = r.networkAcross(plan, step)
	case learned && isCorrelated(plan.Spectra[0]):
		plan.Cameras = r.cameras(plan, step)
		plan.Conserve = true // the network alone does not keep the light
	case learned && step.Share > 0:
		plan.Network = r.network(plan, step)
	}
	if r.isCoded() && (plan.Relight > 0 || plan.Cameras != nil) {
		plan.Fall = mostFall * r.sigmaInSamples()
		plan.Rise = mostRise * r.sigmaInSamples()
	}
	return plan
}

// isProcessed reports whether the picture has been through a camera's processing, of
// which integers with correlated noise are the sign, unless they are known to be linear.
func (r Request) isProcessed() bool {
	return r.Picture.Light != raster.Linear && r.Picture.Scale.Integer && !r.Noise.IsWhite()
}

// stabilisers returns one for each of the model's curves, in the picture's samples.
func (r Request) stabilisers(strength float64) (list []*noise.Stabiliser) {
	scale := r.Picture.Scale
	removed := min(strength*strength, 1) // the share of the noise
	for c, curve := range r.Noise.Curves {
		origin := scale.Origin[c]
		if r.Noise.LumaOnly() {
			origin = stat.Mean(scale.Origin, nil)
		}
		curve = curve.InUnits((scale.Black-origin)/scale.Unit, scale.Step()/scale.Unit)
		list = append(list, curve.Stabiliser(removed))
	}
	return list
}

// varianceFactors returns, for each plane that is filtered, what takes the model's
// variance to the one assumed in the picture's samples.
func (r Request) varianceFactors(strength float64) []float64 {
	scale := r.Picture.Scale
	gain := min(strength*scale.Step()/scale.Unit, largestSigma/r.Noise.Sigma())
	luma, chroma := gain, gain*r.Chroma
	factors := slices.Repeat([]float64{chroma * chroma}, len(r.Noise.Spectra))
	factors[0] = luma * luma
	if r.Chroma < leastChroma {
		return factors[:1]
	}
	return factors
}

// scaled returns a spectrum for each factor.
func scaled(spectra []noise.Spectrum, factors []float64) (list []noise.Spectrum) {
	for i, factor := range factors {
		list = append(list, spectra[i].Scaled(factor))
	}
	return list
}

// tunedSteps returns the steps for noise of this sigma, in a picture of typical contrast.
func (r Request) tunedSteps(sigma float64) preset.Steps {
	steps := r.Overrides.Steps
	if steps == nil {
		steps = r.Method.Steps(whiteSigma(sigma, r.Noise.Spectra[0]))
	}
	if r.Classic {
		return steps.Classic()
	}
	if r.Overrides.Network != nil {
		return append(steps.Classic(), *r.Overrides.Network)
	}
	return steps
}

// chosenPilot returns the pilot with what the user has set. sigma is on the 0-255 scale.
func (c Choices) chosenPilot(p preset.Pilot, sigma float64) preset.Pilot {
	if c.Patch > 0 {
		p.Size = c.Patch
		p.Stride = min(p.Stride, c.Patch/2)
	}
	if c.Stride > 0 {
		p.Size = max(p.Size, c.Stride)
		p.Stride = c.Stride
	}
	if c.Lambda != nil {
		p.Lambda = 0
		if *c.Lambda > 0 {
			p.Lambda = *c.Lambda / c.Penalty.LambdaUnit(sigma)
		}
	}
	return p
}

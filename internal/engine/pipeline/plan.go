package pipeline

import (
	"cmp"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

const (
	// In samples, a sigma below the least would change nothing, and one above the
	// largest removes no more. Between them, the stages stay within float32.
	leastSigma, largestSigma = 1e-15, 1e15

	// leastChroma is the factor below which chroma counts as free of noise.
	leastChroma = 1e-3

	// Integers with correlated noise have been through a camera's processing. Their mean
	// is not the mean of the light, and the filters' own drift is mostly towards the
	// truth. They may drift by this share.
	processedDrift = 0.015
)

// plan returns the plan for a picture whose noise is as the model says, but for o's
// factors and one on the sigma of luma.
func (g Given) plan(p *frame.Picture, model *noise.Model, survey survey, o Options, weakened float64) preset.Plan {
	plan := preset.Plan{Penalty: o.Penalty, Correlated: *cmp.Or(g.Correlated, &preset.TunedCorrelated), Workers: o.Workers, Levels: model.Levels}
	step := p.Scale.Step()
	if plan.Calibration = *cmp.Or(g.Calibration, &preset.Calibrated); model.Compression {
		plan.Calibration = preset.Uncalibrated
	}
	sigma, strength := model.Sigma()*o.Strength, o.Strength
	if o.Preset != preset.Paper && p.Scale.Integer && model.IsPlain() {
		if plan.Clipping = noise.FindClipping(survey.blocks, p.Scale.Black, p.Scale.White, sigma*step); plan.Clipping != nil {
			strength *= plan.Clipping.Remaining
		}
	}

	luma, steps := model.Spectra[0], g.Steps
	if steps == nil {
		steps = o.Steps(plan.Correlated.Sigma(model.Sigma()*strength*contrastGain(survey.spread()/step, o.Sigma.Auto), luma))
	}
	if o.Classic {
		steps = steps.Classic()
	}
	plan.Steps = plan.Correlated.Adapt(steps.WithPilot(o.override(steps.Pilot(), sigma)), luma)

	gain := min(strength*step/p.Scale.Unit, largestSigma/model.Sigma())
	assumed, bounds := plan.Correlated.Assume(model.Spectra), plan.Correlated.Bounds(model.Spectra)
	for i := range assumed {
		factor := weakened
		if i > 0 {
			if factor = o.Chroma; factor < leastChroma {
				break
			}
		}
		plan.Spectra = append(plan.Spectra, assumed[i].Scaled(square(gain*factor)))
		if o.Sigma.Auto && o.Preset != preset.Paper {
			plan.Bounds = append(plan.Bounds, bounds[i].Scaled(square(gain*factor)))
		}
	}
	if plan.Conserve = o.Sigma.Auto; p.Scale.Integer && !model.IsWhite() {
		plan.Drift = processedDrift
	}
	for c, curve := range model.Curves {
		origin := p.Scale.Origin[c]
		if model.LumaOnly() {
			origin = stat.Mean(p.Scale.Origin, nil)
		}
		curve = curve.InUnits((p.Scale.Black-origin)/p.Scale.Unit, step/p.Scale.Unit)
		plan.Stabilisers = append(plan.Stabilisers, curve.Stabiliser(min(o.Strength*o.Strength, 1)))
	}
	return plan
}

func square(x float64) float64 { return x * x }

// contrastGain returns the factor that brings a picture with this spread of
// values to that of the pictures that the parameters were tuned on. It is 1 for
// a given sigma in an ordinary picture, and matters for 12 bits in a 16-bit file or
// for floats. With estimated noise it is free of units.
func contrastGain(spread float64, estimated bool) float64 {
	const least, typical, most = 128, 210, 768
	switch {
	case spread == 0:
		return 1
	case estimated:
		return typical / spread
	}
	return min(max(spread, least), most) / spread
}

package pipeline

import (
	"cmp"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/frame"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/preset"
)

const (
	// In samples, a sigma below the least would change nothing, and one above the
	// largest removes no more. Between them, the stages stay within float32.
	leastSigma, largestSigma = 1e-15, 1e15

	// leastChroma is the factor below which chroma counts as free of noise.
	leastChroma = 1e-3
)

// plan surveys a picture whose noise is as the model says but for o's factors.
func (g Given) plan(p *frame.Picture, model *noise.Model, o Options) preset.Plan {
	plan := preset.Plan{Penalty: o.Penalty, Correlated: *cmp.Or(g.Correlated, &preset.TunedCorrelated), Workers: o.Workers, Levels: model.Levels}
	survey, step := surveyOf(p), p.Scale.Step()
	sigma, strength := model.Sigma()*o.Strength, o.Strength
	if o.Preset != preset.Paper && p.Scale.Integer && model.IsPlain() {
		if plan.Clipping = noise.FindClipping(survey.blocks, p.Scale.Black, p.Scale.White, sigma*step); plan.Clipping != nil {
			strength *= plan.Clipping.Remaining
		}
	}

	luma, steps := model.Spectra[0], g.Steps
	if steps == nil {
		steps = o.Steps(plan.Correlated.Sigma(model.Sigma()*strength*contrastGain(survey.spread()/step), luma))
	}
	plan.Steps = plan.Correlated.Adapt(steps.WithPilot(o.override(steps.Pilot(), sigma)), luma)

	gain := min(strength*step/p.Scale.Unit, largestSigma/model.Sigma())
	for i, s := range plan.Correlated.Assume(model.Spectra) {
		if i == 0 {
			plan.Spectra = append(plan.Spectra, s.Scaled(gain*gain))
		} else if o.Chroma >= leastChroma {
			plan.Spectra = append(plan.Spectra, s.Scaled(gain*gain*o.Chroma*o.Chroma))
		}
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

// contrastGain returns the factor that brings a picture with this spread of
// values to that of the pictures that the parameters were tuned on. It is 1 for
// an ordinary picture, and matters for 12 bits in a 16-bit file or for floats.
func contrastGain(spread float64) float64 {
	const least, most = 128, 768
	if spread == 0 {
		return 1
	}
	return min(max(spread, least), most) / spread
}

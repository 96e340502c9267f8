package pipeline

import (
	"slices"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/noise/compare"
)

const (
	// estimateLife is the most frames that one estimate serves. New ones are made at fixed
	// numbers, so that a stretch of a sequence need not read all that came before.
	estimateLife = 48

	// differenceReach is how many differences each way have a say in a frame's sigma. They
	// give their median, which is steady, and yet takes a step at once.
	differenceReach = 3

	// jumpRatio is the ratio between two sigmas from which they are different noises.
	jumpRatio = 1.5

	// doubtedFactor is the factor on its sigma below which an estimate has taken texture
	// for noise, and its spectrum is in doubt too.
	doubtedFactor = 0.85
)

func isJump(a, b float64) bool { return a > jumpRatio*b || b > jumpRatio*a }

// A settledNoise is the noise that was settled on one frame, and serves those after it.
type settledNoise struct {
	model  *noise.Model
	factor float64   // on its sigma, that the differences bore out then; 0 if they told nothing
	excess float64   // how much of that was motion and texture, as a factor from 1 up
	anchor []float64 // the median of each channel
}

// at returns the model for a frame whose differences bear out the given factor. One from 1
// up to the excess is no evidence against the model.
func (n *settledNoise) at(factor float64) *noise.Model {
	if factor == 0 {
		return n.model
	}
	return n.model.Scaled(max(factor/n.excess, min(factor, 1)))
}

// differencesAround returns those on both sides of the next frame to start, up to a cut. It
// takes as many from each side, so that their median does not lag behind a trend.
func (s *partSequence) differencesAround(f *partFrame) []compare.Differences {
	s.recent = append(lastOf(s.recent, differenceReach-1), f.differences)
	if f.cut {
		s.recent = nil
	}
	var next []compare.Differences
	for _, after := range s.waiting[:min(len(s.waiting), differenceReach)] {
		if after.cut {
			break
		}
		next = append(next, after.differences)
	}
	n := max(min(len(s.recent), len(next)), 1)
	return slices.Concat(lastOf(s.recent, n), next[:min(n, len(next))])
}

// lastOf returns the end of a list, of at most the given length.
func lastOf(list []compare.Differences, most int) []compare.Differences {
	return list[max(len(list)-most, 0):]
}

// noiseOf returns the noise of a frame: the settled model, with the sigma that the
// differences around the frame bear out. It settles a new one where the old will not do.
func (s *partSequence) noiseOf(f *partFrame) *noise.Model {
	differences := s.differencesAround(f)
	renew := f.cut || f.page.number%estimateLife == 0 || s.settled.model.Doubt != ""
	var factor float64
	if !renew {
		factor = compare.Judge(s.settled.model, differences...).Factor
		jumps := factor > 0 && isJump(factor, s.settled.factor)
		renew = s.Sigma.Auto && (jumps || s.settled.model.Sigma() == 0)
	}
	if renew {
		s.settle(f, differences)
	}
	if renew || factor == 0 {
		factor = s.settled.factor
	}
	model := s.settled.at(factor)
	if s.Sigma.Auto {
		f.report.Noise = model
	}
	return model
}

// settle settles the noise on a frame, and the differences around it.
func (s *partSequence) settle(f *partFrame, differences []compare.Differences) {
	o := s.Options
	o.CheckSigma = o.CheckSigma && f.page.number == 0
	model, verdict := withoutTexture(o.settleNoise(f.picture, &f.report), differences)
	s.settled = &settledNoise{model: model, factor: verdict.Factor, excess: 1, anchor: f.picture.Scale.Origin}
	if !verdict.Sure {
		s.settled.excess = max(verdict.Factor, 1)
	}
}

// withoutTexture returns the model without a spectrum or a map that the differences show
// to be one of texture, and what they say of the rest.
func withoutTexture(model *noise.Model, differences []compare.Differences) (*noise.Model, compare.Verdict) {
	verdict := compare.Judge(model, differences...)
	if verdict.Factor > 0 && verdict.White && (verdict.Sure || verdict.Factor < doubtedFactor) {
		model = model.Whitened()
		verdict = compare.Judge(model, differences...)
	}
	if len(model.Levels) == 0 {
		return model, verdict
	}
	even := *model
	even.Levels = nil
	evenVerdict := compare.Judge(&even, differences...)
	if evenVerdict.Misfit < verdict.Misfit {
		return &even, evenVerdict
	}
	return model, verdict
}

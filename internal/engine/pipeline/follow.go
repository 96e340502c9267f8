package pipeline

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/noise/compare"
)

const (
	// stretch is the most frames that one estimate serves. Stretches start at fixed
	// numbers, so that a part of a sequence need not read all that came before.
	stretch = 48

	// levelReach is how many differences each way have a say in a frame's level. It is
	// their median, which is steady, and yet follows a step at once.
	levelReach = 3

	// levelJump is the factor between two levels from which they are different noises.
	levelJump = 1.5

	// doubtedLevel is the level below which an estimate has taken texture for noise,
	// and its spectrum is in doubt too.
	doubtedLevel = 0.85
)

// A key is the noise that was settled on one frame, and serves those after it.
type key struct {
	model    *noise.Model
	level    float64 // what the differences said of the model then; 0 if nothing
	excess   float64 // how much of that was motion and texture, as a factor from 1 up
	weakened float64
	anchor   []float64 // the median of each channel
}

// at returns the model for a frame whose differences have the given level. A level from 1
// up to the excess is no evidence against the model.
func (k *key) at(level float64) *noise.Model {
	if level == 0 {
		return k.model
	}
	return k.model.Scaled(max(level/k.excess, min(level, 1)))
}

// around returns the differences on both sides of the next frame to start, up to a cut. It
// takes as many from each side, so that their median does not lag behind a trend.
func (s *Sequence) around(m *member) []compare.Differences {
	if s.recent = append(s.recent[max(len(s.recent)+1-levelReach, 0):], m.differences); m.cut {
		s.recent = nil
	}
	var next []compare.Differences
	for _, after := range s.waiting[:min(len(s.waiting), levelReach)] {
		if after.cut {
			break
		}
		next = append(next, after.differences)
	}
	n := max(min(len(s.recent), len(next)), 1)
	return slices.Concat(s.recent[max(len(s.recent)-n, 0):], next[:min(n, len(next))])
}

// follow returns the noise of a frame: that of the key, at the level which the
// differences around the frame bear out. It settles a new key where the old will not do.
func (s *Sequence) follow(ctx context.Context, m *member) (*noise.Model, error) {
	around := s.around(m)
	renew := m.cut || m.number%stretch == 0 || s.key.model.Doubt != ""
	var level float64
	if !renew {
		level = compare.Judge(s.key.model, around...).Factor
		renew = s.Sigma.Auto && (s.key.model.Sigma() == 0 || level > 0 && (level > levelJump*s.key.level || s.key.level > levelJump*level))
	}
	if renew {
		if err := s.settle(ctx, m, around); err != nil {
			return nil, err
		}
		level = s.key.level
	}
	model := s.key.at(cmp.Or(level, s.key.level))
	if s.Sigma.Auto {
		m.report.Noise = model
	}
	return model, nil
}

// settle makes the key from a frame, and the differences around it.
func (s *Sequence) settle(ctx context.Context, m *member, around []compare.Differences) (err error) {
	p, o := m.picture, s.Options
	o.CheckSigma = o.CheckSigma && m.number == 0
	k := &key{model: Given{}.settleNoise(p, o, &m.report), weakened: 1, anchor: p.Scale.Origin}
	s.key = k
	verdict := compare.Judge(k.model, around...)
	if verdict.Factor > 0 && verdict.White && (verdict.Sure || verdict.Factor < doubtedLevel) {
		k.model = k.model.Whitened()
		verdict = compare.Judge(k.model, around...)
	}
	if even := *k.model; len(even.Levels) > 0 { // a map of the noise may be one of texture
		even.Levels = nil
		if other := compare.Judge(&even, around...); other.Misfit < verdict.Misfit {
			k.model, verdict = &even, other
		}
	}
	if k.level, k.excess = verdict.Factor, max(verdict.Factor, 1); verdict.Sure {
		k.excess = 1
		return nil
	}
	model := k.at(k.level)
	if sigma := model.Sigma() * o.Strength; o.Sigma.Auto && sigma*p.Scale.Step()/p.Scale.Unit >= leastSigma {
		defer m.report.time("trial", time.Now())
		k.weakened, err = Given{}.try(ctx, withoutFarPixels(p, sigma), model, surveyOf(p), o.Workers)
	}
	return err
}

package pipeline

import (
	"math"
	"slices"
	"time"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/noise/compare"
	"github.com/denoise/denoise/internal/noise/estimate"
	"github.com/denoise/denoise/internal/picture/frame"
)

const (
	// lookahead is how many frames after one have a say in its noise.
	lookahead = 3

	// witnesses is how many frames give an estimate: the fewest that have a median.
	witnesses = 3

	// estimateLife is the most pages that one estimate serves. New ones are made at fixed
	// numbers, so that a stretch of a sequence need not read all that came before.
	estimateLife = 24

	// driftRatio is the change in the roughness of the frames that calls for a new estimate.
	driftRatio = 1.08

	// jumpRatio is the ratio between two sigmas from which they are different noises.
	jumpRatio = 1.5

	// verdictFrames is how many frames give the median of what their differences say. That
	// passes over a codec's key frames.
	verdictFrames = 3
)

func isJump(a, b float64) bool { return a > jumpRatio*b || b > jumpRatio*a }

// A settledNoise is the noise that was settled on one frame, and serves those after it.
type settledNoise struct {
	model     *noise.Model
	number    int       // of its page
	served    int       // frames, up to the one that is being started
	roughness float64   // of the frames that it was found in
	anchor    []float64 // the median of each channel
}

// scene returns the next frame to start, and those that wait behind it up to a cut.
func (s *partSequence) scene(f *partFrame) []*partFrame {
	frames := []*partFrame{f}
	for _, next := range s.waiting {
		if next.cut {
			break
		}
		frames = append(frames, next)
	}
	return frames
}

// noiseOf returns the noise of the first of some frames of a scene. It settles a new one
// where the old will not do.
func (s *partSequence) noiseOf(scene []*partFrame) *noise.Model {
	f := scene[0]
	if f.cut || s.settled.isStale(scene) {
		s.settle(scene)
	}
	s.settled.served++
	if s.Sigma.Auto {
		f.report.Noise = s.settled.model
	}
	return s.settled.model
}

// isStale reports whether the noise is unknown or old, or all the frames are rougher or
// smoother than those that it was found in.
func (n *settledNoise) isStale(scene []*partFrame) bool {
	least, most := scene[0].roughness, scene[0].roughness
	for _, f := range scene {
		least = min(least, f.roughness)
		most = max(most, f.roughness)
	}
	isOld := scene[0].page.number/estimateLife != n.number/estimateLife
	return isOld || n.model.Doubt != "" || least > driftRatio*n.roughness || n.roughness > driftRatio*most
}

// settle settles the noise on the first frames of a scene.
func (s *partSequence) settle(scene []*partFrame) {
	f := scene[0]
	var pictures []*frame.Picture
	var roughnesses []float64
	for _, other := range scene[:min(len(scene), witnesses)] {
		if isJump(f.roughness, other.roughness) && len(pictures) > 0 {
			break
		}
		pictures = append(pictures, other.picture)
		roughnesses = append(roughnesses, other.roughness)
	}

	o := s.Options
	o.CheckSigma = o.CheckSigma && f.page.number == 0
	if o.Sigma.Auto && o.Noise == nil {
		defer f.report.time("noise estimate", time.Now())
		o.Noise = estimate.Typical(pictures, o.Workers)
	}
	s.settled = &settledNoise{
		model: o.settleNoise(f.picture, &f.report), number: f.page.number,
		roughness: median(roughnesses), anchor: f.picture.Scale.Origin,
	}
}

// judge holds the model of a scene's first frame against its differences from a neighbour. The
// farthest that is at hand is the most like a typical one.
func (s *partSequence) judge(scene []*partFrame, model *noise.Model) compare.Verdict {
	f, farthest := scene[0], scene[len(scene)-1]
	if f.cut {
		s.verdicts = nil
	}
	if farthest != f {
		defer f.report.time(comparingName, time.Now())
		s.verdicts = append(s.verdicts, farthest.thumbnail.Since(f.thumbnail).Judge(model))
		s.verdicts = s.verdicts[max(len(s.verdicts)-verdictFrames, 0):]
	}
	var shares, leasts []float64
	for _, v := range s.verdicts {
		shares = append(shares, v.Shared)
		leasts = append(leasts, v.Least)
	}
	return compare.Verdict{Shared: median(shares), Least: median(leasts)}
}

// raised returns the estimate for a frame of video, raised towards what the differences prove.
// One frame cannot tell a codec's blotches from dense texture, and the estimator then errs low.
func raised(model *noise.Model, v compare.Verdict) *noise.Model {
	const mostRaise = 1.3 // of sigma; motion that is not matched adds to the differences too
	if v.Least <= 1 || model.IsWhite() {
		return model
	}
	return model.Scaled(min(math.Sqrt(v.Least), mostRaise))
}

// median returns the middle value, the lower of two, or 0 if there is none.
func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(values))[(len(values)-1)/2]
}

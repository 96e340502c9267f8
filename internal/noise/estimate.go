package noise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/internal/frame"
)

// The size of a sample, in blocks.
const (
	leastBlocks  = 12 // independent ones; fewer tell nothing
	smallSample  = 1024
	largeSample  = 8192
	quickSample  = 384
	pixelsABlock = 64
)

// Estimate returns the noise of m. It ignores holes.
// Its cost is bounded, however large m is.
func Estimate(m *frame.Picture) *Model { return Tuned.Estimate(m) }

// Estimate is the function [Estimate] with other parameters.
func (t Tuning) Estimate(m *frame.Picture) *Model {
	return t.estimate(m, min(max(m.Width*m.Height/pixelsABlock, smallSample), largeSample))
}

// RoughEstimate is an Estimate from a small sample, at a small part of the cost.
func RoughEstimate(m *frame.Picture) *Model {
	return Tuned.estimate(m, min(max(m.Width*m.Height/(32*pixelsABlock), 4*leastBlocks), quickSample))
}

// An estimator holds the state of one estimate.
type estimator struct {
	Tuning
	*reader
	*sample
	floor float64 // a variance too small to matter, which keeps ratios finite
}

func (t Tuning) estimate(m *frame.Picture, blocks int) *Model {
	r := newReader(m)
	e := &estimator{Tuning: t, reader: r, sample: takeSample(r, blocks)}
	if float64(len(e.at)) < leastBlocks*e.overlap {
		return e.withoutBlocks()
	}
	model := &Model{Low: math.Inf(1), High: math.Inf(-1)}
	values := make([][]float64, len(e.planes))
	for c, p := range e.planes {
		values[c] = p.means(1)
		model.Low, model.High = min(model.Low, slices.Min(values[c])), max(model.High, slices.Max(values[c]))
	}
	rough := totalRoughness(e.planes)
	all := upTo(len(e.at))
	flat, next := flattest(all, rough, e.Share, e.atLeast())
	e.floor = max(e.rounding()/10, 1e-9*e.typical, 1e-60)

	var responses []response
	lumaOnly := len(e.planes) == 3 && e.sharesNoise(flat) && e.sharesNoise(next)
	if lumaOnly {
		toOpponent(e.planes)
		values = [][]float64{e.planes[0].means(1 / math.Sqrt(3))}
	}
	for c := range values {
		responses = append(responses, e.respond(c, values[c], rough, flat, len(values) == 3))
	}

	// Take the dependence on brightness out of the blocks, and look again.
	constant, variance := commonConstant(responses)
	if !constant {
		variance = meanVariance(responses, values)
	}
	for c, r := range responses {
		for i := range e.planes[c] {
			floats.Scale(math.Sqrt(variance/r.curve.At(values[c][i])), e.planes[c][i][:])
		}
	}
	if len(responses) > 1 {
		toOpponent(e.planes)
	}
	model.Spectra = e.fitSpectra(e.telling(responses, values, variance), lumaOnly, model.High-model.Low)
	model.poolPlanes()
	if !constant {
		for c, r := range responses {
			model.Curves = append(model.Curves, e.finishCurve(r, c, lumaOnly, variance, square(model.Sigma())))
		}
	}
	return model
}

// atLeast returns the fewest blocks from which a spectrum is worth taking.
func (e *estimator) atLeast() int { return int(64 * e.overlap) }

// means returns the mean of each block, times scale.
func (p plane) means(scale float64) []float64 {
	out := make([]float64, len(p))
	for i := range p {
		out[i] = scale * p[i].mean()
	}
	return out
}

// sharesNoise reports whether red, green and blue have much of their finest
// noise in common, as they do after demosaicing or chroma subsampling.
func (e *estimator) sharesNoise(flat choice) bool {
	for _, ws := range []*weighting{&mids, &highs} {
		var all, own float64
		for c, p := range e.planes {
			all += flat.power(p, ws)
			own += flat.average(func(id, h int) float64 { return e.ownGauge(c)(ws, id, h) })
		}
		if own-3*e.rounding() > 0.65*all {
			return false
		}
	}
	return true
}

func (e *estimator) ownGauge(c int) gauge {
	p, q, r := e.planes[c], e.planes[(c+1)%3], e.planes[(c+2)%3]
	return func(ws *weighting, id, h int) float64 { return ws.ownPower(&p[id], &q[id], &r[id], h) }
}

// respond fits the dependence of plane c's noise on values. If own is set, the
// plane is one of three whose noise is independent.
func (e *estimator) respond(c int, values []float64, rough []halves, flat choice, own bool) response {
	power := func(ws *weighting, id, h int) float64 { return ws.power(&e.planes[c][id], h) }
	if own {
		power = e.ownGauge(c)
	}
	white := flat.average(func(id, h int) float64 { return power(&highs, id, h) - 0.4*power(&mids, id, h) }) > 0
	level := &coarseLevel
	if white {
		level = &fineLevel
	}
	return e.fitResponse(e.measureBins(values, rough, power, level), white)
}

// commonConstant reports whether one variance fits every channel, and which.
func commonConstant(responses []response) (bool, float64) {
	least, most, mean := math.Inf(1), 0.0, 0.0
	for _, r := range responses {
		least, most = min(least, r.constant), max(most, r.constant)
		mean += r.constant / float64(len(responses))
	}
	return least > 0 && most < alike*least, mean
}

// meanVariance returns the mean of the curves over blocks and channels.
func meanVariance(responses []response, values [][]float64) (mean float64) {
	for c, r := range responses {
		for _, v := range values[c] {
			mean += r.curve.At(v) / float64(len(values)*len(values[c]))
		}
	}
	return mean
}

// telling lists the blocks whose noise is strong enough to show its spectrum:
// not those that are nearly black, nearly saturated or down to rounding.
func (e *estimator) telling(responses []response, values [][]float64, variance float64) (ids []int) {
	for i := range e.at {
		var sum float64
		for c, r := range responses {
			sum += r.curve.At(values[c][i])
		}
		if sum > 0.3*variance*float64(len(responses)) {
			ids = append(ids, i)
		}
	}
	if len(ids) < leastBlocks {
		return upTo(len(e.at))
	}
	return ids
}

// alike is the ratio within which two variances count as one.
const alike = 1.4

// poolPlanes gives all planes one white spectrum if most are white and all
// agree at the highest frequency. What luma has beyond that is texture.
func (m *Model) poolPlanes() {
	var white, finest []float64
	for _, s := range m.Spectra {
		if finest = append(finest, s.DCT(side)[area-1]); s.IsWhite() {
			white = append(white, s.Variance())
		}
	}
	if 2*len(white) > len(m.Spectra) && slices.Max(finest) < alike*slices.Min(finest) {
		slices.Sort(white)
		for c := range m.Spectra {
			m.Spectra[c] = White(white[(len(white)-1)/2])
		}
	}
}

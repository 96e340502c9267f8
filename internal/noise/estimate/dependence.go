package estimate

import (
	"math"
	"slices"

	"github.com/denoise/denoise/internal/noise"
)

const (
	// Channels share their noise from this correlation on.
	sharedCorrelation = 0.35

	// Noise reaches the highest frequencies if it has this share of the power there
	// that it has at the middle ones.
	fineShare = 0.4

	// alike is the ratio within which two variances count as one.
	alike = 1.4

	// Below this share of the mean variance, a block shows too little of the
	// spectrum: it is nearly black, nearly saturated or down to rounding.
	strongShare = 0.3

	// Noise scales the channels together if a curve for each leaves this many times
	// less variance in chroma than one curve for luma does.
	scalingGain = 3
)

// A dependence is how the noise follows brightness.
type dependence struct {
	shared    bool        // the channels have their noise in common, as a camera's do
	floorOnly bool        // all but the white floor of the spectrum is picture
	responses []response  // for each channel, or one for luma
	values    [][]float64 // for each response, the brightness of each block
	constant  bool        // one variance fits all, but for clipping
	variance  float64     // that, or the mean of the responses
	whitener  whitener
}

// fitDependence also returns the survey's blocks after the whitener.
func (e *estimator) fitDependence() (dependence, []blocks) {
	all, planes := upTo(len(e.at)), newWhitener(len(e.channels), nil).planes(nil, e.channels)
	flat, next := e.flattest(all, planes)
	e.leaning = leaningOf(e.orientations[0], flat)
	d := dependence{shared: len(e.channels) == 3 && e.sharesNoise(flat) && e.sharesNoise(next)}
	witness := planes[0]
	if !d.shared {
		witness = planes[len(planes)-1] // it has the same noise, and the least picture
	}
	d.floorOnly = e.readSpectrum(witness, flat, next).symmetry(e.Tuning) < leastTrust
	// A curve for each channel suits those that were recorded one by one. A camera's
	// noise is coarse, and in each channel it depends on the others too.
	camera := d.shared || len(planes) == 3 && !isFine(flat, powerOf(planes[1])) || len(planes) == 3 && !isFine(flat, powerOf(planes[2]))
	rough, byLuma := totalRoughness(planes), d
	if camera {
		byLuma.add(e, brightness(e.channels...), rough, flat, powerOf(planes[0]))
		byLuma.settle(len(e.channels))
	}
	for c, b := range e.channels {
		power := powerOf(b)
		if len(e.channels) == 3 && !d.shared {
			power = e.ownPower(c)
		}
		d.add(e, brightness(b), rough, flat, power)
	}
	d.settle(len(e.channels))
	if camera {
		before := chromaShare(planes)
		if after := chromaShare(d.whitener.planes(planes, e.channels)); after*scalingGain > before {
			d = byLuma
		}
	}
	return d, d.whitener.planes(planes, e.channels)
}

// chromaShare returns the geometric mean, over the blocks, of the share of their
// roughness that is not in luma.
func chromaShare(planes []blocks) float64 {
	const least = 1e-4 // a gray block must not decide alone
	luma, sum := planes[0].measure(&roughness), 0.0
	for id, total := range totalRoughness(planes) {
		if total[0]+total[1] > 0 {
			sum += math.Log(max(1-(luma[id][0]+luma[id][1])/(total[0]+total[1]), least))
		}
	}
	return math.Exp(sum / float64(len(luma)))
}

// sharesNoise reports whether two of red, green and blue have much of their finest
// noise in common, as they do after demosaicing, a colour matrix or chroma subsampling.
func (e *estimator) sharesNoise(flat choice) bool {
	for c, a := range e.channels {
		b := e.channels[(c+1)%3]
		correlated := func(ws *weighting) bool {
			common := flat.average(func(id, h int) float64 { return ws.product(&a[id], &b[id], h) })
			powers := max(flat.power(a, ws)-e.rounding, e.floor) * max(flat.power(b, ws)-e.rounding, e.floor)
			return math.Abs(common) > sharedCorrelation*math.Sqrt(powers) && math.Abs(common) > e.floor
		}
		if correlated(&mids) && correlated(&highs) {
			return true
		}
	}
	return false
}

func powerOf(b blocks) gauge {
	return func(ws *weighting, id, h int) float64 { return ws.power(&b[id], h) }
}

// ownPower measures what one of three channels shares with neither of the others.
func (e *estimator) ownPower(c int) gauge {
	p, q, r := e.channels[c], e.channels[(c+1)%3], e.channels[(c+2)%3]
	return func(ws *weighting, id, h int) float64 { return ws.ownPower(&p[id], &q[id], &r[id], h) }
}

// isFine reports whether noise reaches the highest frequencies.
func isFine(flat choice, power gauge) bool {
	return flat.average(func(id, h int) float64 { return power(&highs, id, h) - fineShare*power(&mids, id, h) }) > 0
}

// add fits the dependence on values of the power that a gauge measures.
func (d *dependence) add(e *estimator, values []float64, rough []halves, flat choice, power gauge) {
	white, level := isFine(flat, power), &coarseLevel
	if d.floorOnly {
		level, white = &corner, true
	} else if white {
		level = &fineLevel
	}
	d.responses, d.values = append(d.responses, e.fitResponse(e.measureBins(values, rough, power, level, white), white)), append(d.values, values)
}

// settle finds the variance that the responses are relative to, and the whitener.
func (d *dependence) settle(channels int) {
	least, most, n := math.Inf(1), 0.0, float64(len(d.responses))
	for _, r := range d.responses {
		least, most = min(least, r.constant), max(most, r.constant)
		d.variance += r.constant / n
	}
	if d.constant = least > 0 && most < alike*least; !d.constant {
		d.variance = 0
		for c, r := range d.responses {
			for _, v := range d.values[c] {
				d.variance += r.curve.At(v) / n / float64(len(d.values[c]))
			}
		}
	}
	var curves []noise.Curve
	for _, r := range d.responses {
		least := 0.0
		if !d.constant && (!r.law.holds() || len(d.responses) < channels) {
			least = leastCurve
		}
		curve := slices.Clone(r.curve)
		for i := range curve {
			curve[i].Variance = max(curve[i].Variance/d.variance, least)
		}
		curves = append(curves, curve)
	}
	d.whitener = newWhitener(channels, curves)
}

// leastCurve bounds from below a curve that follows no law. Where clipping or a
// camera leaves less noise than that, stretching the samples to even it out would
// only make edges; the Levels take care of it.
const leastCurve = 0.15

// isLaw reports whether the noise follows a law of physics in every channel.
func (d dependence) isLaw() bool {
	return len(d.responses) == d.whitener.channels() && !slices.ContainsFunc(d.responses, func(r response) bool { return !r.law.holds() })
}

// strongBlocks lists the blocks whose noise is strong enough to show its spectrum.
func (d dependence) strongBlocks() (ids []int) {
	for id := range d.values[0] {
		var sum float64
		for c, r := range d.responses {
			sum += r.curve.At(d.values[c][id])
		}
		if sum > strongShare*d.variance*float64(len(d.responses)) {
			ids = append(ids, id)
		}
	}
	if len(ids) < leastBlocks {
		return upTo(len(d.values[0]))
	}
	return ids
}

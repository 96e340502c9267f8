package estimate

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/noise/survey"
)

const (
	// A law is taken if it lowers the misfit of a constant to this share, and by this much.
	lawShare, lawGain = 0.75, 0.035
	// One that rises and lowers it to this share is a law of physics, which each channel obeys.
	physicalShare = 0.4

	// unlikeNoise is the ratio of their variances from which channels get a scale each. Below
	// it, the opponent planes gain more from channels in their own units.
	unlikeNoise = 9
	// leastRelative is the variance of a channel without noise, beside that of the others.
	leastRelative = 1e-8

	// A picture is dark if its brightest cell is within so many standard deviations of
	// black, and in this part of the 0-255 scale.
	darkSigmas, darkValues = 2.5, 64
)

// A dependence says how the noise depends on the values.
type dependence struct {
	// curves, in samples, has none, one for each channel, or one for their mean.
	curves []noise.Curve
	// unlike says that the channels differ widely in the strength of their noise.
	unlike bool
	// left, if set, has for each cell the share of the variance that clipping has left.
	left map[image.Point]float64
}

// A response is how the noise of one channel depends on its brightness.
type response struct {
	survey.Measurement
	constant float64 // the variance before any clipping
	misfit   float64 // of that
	clipped  bool    // the constant is one that clipping has lessened
	law      law
	dark     bool
}

// fitDependence picks the plainest dependence that holds the readings.
func (e estimator) fitDependence(seen sight) dependence {
	var responses []response
	var constants []float64
	var ofConstants, ofLaws float64 // the mean misfits
	for c, channel := range seen.channels {
		r := e.fitResponse(channel, c)
		responses, constants = append(responses, r), append(constants, r.constant)
		ofConstants += r.misfit / float64(len(seen.channels))
		ofLaws += r.law.misfit / float64(len(seen.channels))
	}
	dark := !slices.ContainsFunc(responses, func(r response) bool { return !r.dark })
	lawful := isBetter(ofLaws, ofConstants) || dark
	unlike := slices.Max(constants) > unlikeNoise*slices.Min(constants)

	physical := ofLaws < physicalShare*ofConstants && !slices.ContainsFunc(responses, func(r response) bool { return !r.law.rises() })
	if len(seen.planes) == survey.Colours && !unlike && !physical && !isNearlyWhite(seen.planes[0].Shape) {
		// A camera's channels share their noise, and only luma's is worth a curve.
		luma := e.fitResponse(seen.planes[0], 0)
		if !isBetter(luma.law.misfit, luma.misfit) {
			return dependence{}
		}
		mean := e.Mapped(1, meanOfColours)
		return dependence{curves: []noise.Curve{luma.curve(mean, luma.meanVariance(), 1.0/survey.Colours)}}
	}
	if !lawful && !unlike {
		return dependence{left: e.leftByClipping(responses)}
	}
	var typical float64
	for _, r := range responses {
		typical += r.meanVariance() / float64(len(responses))
	}
	d := dependence{unlike: unlike}
	for c, r := range responses {
		curve := noise.Curve{{Variance: max(r.constant/typical, leastRelative)}}
		if lawful && len(r.Readings) > 0 {
			curve = r.curve(e.Channel(c), typical, 1)
		}
		d.curves = append(d.curves, curve)
	}
	return d
}

// areUnrelated reports whether the channels change independently from one cell to the next.
// Those of a colour picture mostly correlate by more than 0.7.
func areUnrelated(channels []survey.Measurement) bool {
	const related = 0.4
	means := make([]map[image.Point]float64, len(channels))
	for c, channel := range channels {
		means[c] = map[image.Point]float64{}
		for _, r := range channel.Readings {
			means[c][r.At] = r.Mean
		}
	}
	for c := 1; c < len(channels); c++ {
		var own, previous []float64
		for _, r := range channels[c].Readings {
			next := r.At.Add(image.Pt(survey.CellSide, 0))
			if mean, ok := means[c][next]; ok {
				own = append(own, mean-r.Mean)
				previous = append(previous, means[c-1][next]-means[c-1][r.At])
			}
		}
		if len(own) > 1 && math.Abs(stat.Correlation(own, previous, nil)) > related {
			return false
		}
	}
	return true
}

func isBetter(ofLaw, ofConstant float64) bool {
	return ofLaw < min(lawShare*ofConstant, ofConstant-lawGain)
}

func meanOfColours(to, from [][]float32) {
	for i := range to[0] {
		to[0][i] = (from[0][i] + from[1][i] + from[2][i]) / survey.Colours
	}
}

func (r response) meanVariance() (mean float64) {
	for _, reading := range r.Readings {
		mean += reading.Variance / float64(len(r.Readings))
	}
	return mean
}

func (e estimator) fitResponse(m survey.Measurement, c int) response {
	r := response{Measurement: m}
	if len(m.Readings) == 0 {
		return r
	}
	r.law = bestLaw(m.Readings)
	r.constant = medianOf(m.Readings, varianceOf)
	r.misfit = misfit(m.Readings, func(survey.Reading) float64 { return r.constant })
	if !e.scale.Integer || !isNearlyWhite(m.Shape) {
		return r
	}
	unclipped := e.beforeClipping(m.Readings, c, r.constant)
	off := misfit(m.Readings, func(cell survey.Reading) float64 { return e.afterClipping(c, cell.Mean, unclipped) })
	if off < r.misfit+leastGain {
		r.constant, r.misfit, r.clipped = unclipped, off, true
	}
	// Where everything is near black, clipped noise looks like sparse photons,
	// and undoing the clipping would wipe those out.
	brightest := e.brightness(c, r.law.to)
	r.dark = brightest < min(darkSigmas*math.Sqrt(unclipped)*e.perSample(), darkValues)
	return r
}

// afterClipping returns what clipping at black and white leaves of a variance, in samples
// whose mean it has brought to the one given.
func (e estimator) afterClipping(c int, mean, variance float64) float64 {
	squared := square(e.perSample())
	return noise.ClippedVariance(e.brightness(c, mean), variance*squared) / squared
}

// beforeClipping returns the one variance that clipping would bring nearest to those of the
// cells, from a first guess.
func (e estimator) beforeClipping(readings []survey.Reading, c int, variance float64) float64 {
	const enough = 512 // cells for a median
	var some []survey.Reading
	for i := 0; i < len(readings); i += 1 + len(readings)/enough {
		some = append(some, readings[i])
	}
	for range refits {
		variance *= medianOf(some, func(r survey.Reading) float64 { return r.Variance / e.afterClipping(c, r.Mean, variance) })
		variance = min(variance, square(255/e.perSample()))
	}
	return variance
}

// leftByClipping returns the share of the variance that is left in each cell, over all channels.
func (e estimator) leftByClipping(responses []response) map[image.Point]float64 {
	left := map[image.Point]float64{}
	for c, r := range responses {
		if !r.clipped {
			return nil
		}
		for _, cell := range r.Readings {
			left[cell.At] += e.afterClipping(c, cell.Mean, r.constant) / r.constant / float64(len(responses))
		}
	}
	return left
}

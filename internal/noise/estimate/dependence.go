package estimate

import (
	"image"
	"math"
	"slices"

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
		return e.onLuma(seen.planes[0])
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

// onLuma returns the dependence of a camera's noise. Its channels share that, and only luma's
// is worth a curve.
func (e estimator) onLuma(plane survey.Measurement) dependence {
	luma := e.fitResponse(plane, 0)
	if !isBetter(luma.law.misfit, luma.misfit) {
		return dependence{}
	}
	mean := e.Mapped(1, meanOfColours)
	return dependence{curves: []noise.Curve{luma.curve(mean, luma.meanVariance(), 1.0/survey.Colours)}}
}

// isBetter reports whether a law with its misfit is to be taken, and not a constant with its own.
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
	before := e.beforeClipping(m.Readings, c, r.constant)
	off := misfit(m.Readings, func(cell survey.Reading) float64 { return e.afterClipping(c, cell.Mean, before) })
	if off < r.misfit+leastGain {
		r.constant, r.misfit, r.clipped = before, off, true
	}
	// Where everything is near black, clipped noise looks like sparse photons,
	// and undoing the clipping would wipe those out.
	brightest := e.brightness(c, r.law.to)
	r.dark = brightest < min(darkSigmas*math.Sqrt(before)*e.perSample(), darkValues)
	return r
}

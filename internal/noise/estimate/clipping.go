package estimate

import (
	"image"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/noise/survey"
)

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

// unclipped returns the readings over the share of the noise that clipping has left.
func unclipped(readings []survey.Reading, left map[image.Point]float64) []survey.Reading {
	const leastLeft = 0.1 // a cell that is clipped more tells nothing of the noise before
	if left == nil {
		return readings
	}
	var kept []survey.Reading
	for _, r := range readings {
		if share := left[r.At]; share > leastLeft {
			r.Variance /= share
			r.Detail /= share
			kept = append(kept, r)
		}
	}
	if kept == nil {
		return readings
	}
	return kept
}

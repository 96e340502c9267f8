package estimate

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/noise/survey"
	"github.com/denoise/denoise/internal/picture/frame"
)

const (
	// A spectrum is white if the log of its power at a frequency differs by less than this from
	// that of the mean, as a root mean square.
	flatSpectrum = 0.22
	// White planes whose variances lie within this ratio have the same noise.
	sameVariance = 1.25
)

func isNearlyWhite(shape noise.Spectrum) bool {
	var squares float64
	powers := shape.DCT(side)[1:]
	for _, power := range powers {
		squares += square(math.Log(power / shape.Detail()))
	}
	return squares < square(flatSpectrum)*float64(len(powers))
}

// addPlanes gives a model the spectrum of each plane, and maps if its noise is uneven.
func (e estimator) addPlanes(model *noise.Model, planes []survey.Measurement, left map[image.Point]float64) {
	var variances []float64
	var maps []*frame.Map
	uneven := false
	model.Tails = tailsOf(planes[0].Readings)
	model.Sparsity = sparsityOf(planes[0])
	model.Unsure = e.lowerByDoubt(planes[0].Readings)
	model.Texture = textureOf(planes[0].Readings)
	for c, plane := range planes {
		variance, levels, unevenness := e.levelsOf(unclipped(plane.Readings, left))
		if c == 0 {
			model.Unevenness = unevenness
		}
		variances, maps = append(variances, variance), append(maps, levels)
		uneven = uneven || levels != nil
	}
	least := max(leastRelative*slices.Max(variances), math.SmallestNonzeroFloat32)
	white := !slices.ContainsFunc(planes, func(m survey.Measurement) bool { return len(m.Readings) > 0 && !isNearlyWhite(m.Shape) })
	if white && slices.Max(variances) < sameVariance*slices.Min(variances) {
		variances = slices.Repeat([]float64{stat.Mean(variances, nil)}, len(planes))
	}
	for c, plane := range planes {
		shape := plane.Shape
		if len(plane.Readings) == 0 || isNearlyWhite(shape) {
			shape = noise.White(1)
		}
		model.Spectra = append(model.Spectra, shape.Scaled(max(variances[c], least)*square(e.perSample())))
	}
	if uneven {
		model.Levels = maps
	}
}

// lowerByDoubt lowers the variances that may be far too high. It reports whether that may
// leave much noise: most of it, where it would be a good part of the detail.
func (e estimator) lowerByDoubt(readings []survey.Reading) (leavesMuch bool) {
	const mostLeft, goodPart = 0.7, 0.15 // shares of a variance
	var likeliest, left float64
	for i := range readings {
		r := &readings[i]
		// No cell counts for more than its own detail, or a few would decide.
		share := min(r.Variance/r.Detail, 1)
		kept := math.Exp(-e.Caution * max(r.Doubt-e.SafeDoubt, 0))
		likeliest += share
		left += share * (1 - kept)
		r.Variance *= kept
	}
	return left > mostLeft*likeliest && likeliest > goodPart*float64(len(readings))
}

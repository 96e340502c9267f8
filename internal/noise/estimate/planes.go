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
	// leastLevel keeps the filters, which divide by the level, within float32.
	leastLevel = 0.01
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
		variance, levels, unevenness := e.levelsOf(beforeClipping(plane.Readings, left))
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

// textureOf returns the share of a cell's detail that is no noise, as a mean over the cells.
func textureOf(readings []survey.Reading) (share float64) {
	for _, r := range readings {
		if r.Detail > r.Variance {
			share += (1 - r.Variance/r.Detail) / float64(len(readings))
		}
	}
	return share
}

// sparsityOf returns the share of the cells whose detail is far stronger than white noise, and
// yet lies in a few frequencies or pixels, with nothing but noise between them.
func sparsityOf(plane survey.Measurement) (share float64) {
	const strong, quiet = 10, 1.8 // times the noise
	for _, r := range plane.Readings {
		if r.Detail > strong*r.Variance && r.Floor < quiet*r.Variance {
			share += 1 / float64(len(plane.Readings))
		}
	}
	if share == 0 || plane.Shape.Crowding() >= noise.Coarse {
		return 0
	}
	return share
}

// tailsOf returns the excess kurtosis of the cells that hold little but noise, or 0 if there
// are too few of them.
func tailsOf(readings []survey.Reading) float64 {
	const gaussian, mostDetail, leastShare = 3, 1.4, 0.1
	flat := slices.DeleteFunc(slices.Clone(readings), func(r survey.Reading) bool { return r.Detail > mostDetail*r.Variance || r.Valid < 1 })
	if float64(len(flat)) <= leastShare*float64(len(readings)) {
		return 0
	}
	return max(medianOf(flat, func(r survey.Reading) float64 { return r.Kurtosis })-gaussian, 0)
}

// beforeClipping returns the readings over the share of the noise that clipping has left.
func beforeClipping(readings []survey.Reading, left map[image.Point]float64) []survey.Reading {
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

// levelsOf returns the variance of a plane, its map, which is nil if it is even, and the misfit
// of a constant.
func (e estimator) levelsOf(readings []survey.Reading) (variance float64, levels *frame.Map, unevenness float64) {
	if len(readings) == 0 {
		return 0, nil, 0
	}
	variance = medianOf(readings, varianceOf)
	unevenness = misfit(readings, func(survey.Reading) float64 { return variance })
	if unevenness < e.Even {
		return variance, nil, unevenness
	}

	variance = dominantVariance(readings)
	grid := e.Grid
	sums, counts := make([]float64, grid.Columns*grid.Rows), make([]float64, grid.Columns*grid.Rows)
	for _, r := range readings {
		sums[r.Place] += math.Log(r.Variance / variance)
		counts[r.Place]++
	}
	grid.Levels = make([]float32, len(sums))
	for i := range sums {
		grid.Levels[i] = float32(max(math.Exp(meanAt(grid, i, sums, counts)/2), leastLevel))
	}
	return variance, &grid, unevenness
}

// dominantVariance returns a mean in which each cell counts by its own sigma. The filters' steps
// should suit the parts that have most to gain.
func dominantVariance(readings []survey.Reading) float64 {
	var sum, total float64
	for _, r := range readings {
		sum += r.Variance * math.Sqrt(r.Variance)
		total += math.Sqrt(r.Variance)
	}
	return sum / total
}

// meanAt returns the mean at a place of a grid. One without readings, being blank or a
// hole, takes that of its neighbours, or else 0.
func meanAt(grid frame.Map, place int, sums, counts []float64) float64 {
	if counts[place] > 0 {
		return sums[place] / counts[place]
	}
	var sum, count float64
	for k := range 9 {
		at := image.Pt(place%grid.Columns+k%3-1, place/grid.Columns+k/3-1)
		if at.In(image.Rect(0, 0, grid.Columns, grid.Rows)) {
			sum += sums[at.Y*grid.Columns+at.X]
			count += counts[at.Y*grid.Columns+at.X]
		}
	}
	return sum / max(count, 1)
}

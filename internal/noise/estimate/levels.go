package estimate

import (
	"image"
	"math"

	"github.com/denoise/denoise/internal/noise/survey"
	"github.com/denoise/denoise/internal/picture/frame"
)

// leastLevel keeps the filters, which divide by the level, within float32.
const leastLevel = 0.01

// levelsOf returns the variance of a plane, its map, which is nil if it is even, and the misfit
// of a constant.
func (e estimator) levelsOf(readings []survey.Reading) (variance float64, levels *frame.Map, unevenness float64) {
	if len(readings) == 0 {
		return 0, nil, 0
	}
	variance = medianOf(readings, varianceOf)
	unevenness = misfit(readings, func(survey.Reading) float64 { return variance })
	if unevenness < e.Even && !hasQuietPart(readings, variance) {
		return variance, nil, unevenness
	}

	variance = dominantVariance(readings)
	grid := e.Grid
	sums, counts := make([]float64, grid.Columns*grid.Rows), make([]float64, grid.Columns*grid.Rows)
	for _, r := range readings {
		sums[r.Place] += r.Variance / variance
		counts[r.Place]++
	}
	grid.Levels = make([]float32, len(sums))
	for i := range sums {
		grid.Levels[i] = float32(max(math.Sqrt(meanAt(grid, i, sums, counts)), leastLevel))
	}
	return variance, &grid, unevenness
}

// hasQuietPart reports whether a part of the picture has far less noise than the typical
// variance. Its cells count little for a misfit, being mostly texture, but would be harmed most.
func hasQuietPart(readings []survey.Reading, typical float64) bool {
	const quieter, leastShare = 4, 0.05
	quiet := 0
	for _, r := range readings {
		if quieter*r.Variance < typical {
			quiet++
		}
	}
	return float64(quiet) > leastShare*float64(len(readings))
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
// hole, takes that of its neighbours, or else 1.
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
	if count == 0 {
		return 1
	}
	return sum / count
}

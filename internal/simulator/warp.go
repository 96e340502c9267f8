package simulator

import (
	"math"

	"github.com/denoise/denoise/internal/compute/taper"
)

// Between returns channel c at a place between pixels, by Catmull and Rom's spline. Past
// its borders the picture is mirrored.
func (p Picture) Between(x, y float64, c int) (sum float64) {
	left, across := cubicWeights(x)
	top, down := cubicWeights(y)
	for j, rowWeight := range down {
		row := p.Row(c, taper.Mirror(top+j, 0, p.Height))
		var along float64
		for i, weight := range across {
			along += weight * row[taper.Mirror(left+i, 0, p.Width)]
		}
		sum += rowWeight * along
	}
	return sum
}

// cubicWeights returns the first of the four pixels around a coordinate, and their weights.
func cubicWeights(at float64) (first int, weights [4]float64) {
	whole := math.Floor(at)
	near := func(d float64) float64 { return (1.5*d-2.5)*d*d + 1 }
	far := func(d float64) float64 { return ((2.5-0.5*d)*d-4)*d + 2 }
	d := at - whole
	return int(whole) - 1, [4]float64{far(1 + d), near(d), near(1 - d), far(2 - d)}
}

package survey

import (
	"math"

	"github.com/denoise/denoise/internal/compute/kernel"
)

// quantiles are those at which a cell's finest detail is taken. The low ones see noise
// between specks and strokes, and the high ones see its tails.
var quantiles = [...]float32{0.1, 0.25, 0.5, 0.75, 0.9, 0.99}

const median = 2 // its index

// A texture sums up one plane of a cell, apart from its spectrum.
type texture struct {
	mean   float32
	detail float32 // the variance about the means of its blocks

	finest [len(quantiles)]float32 // the logarithms of the squares of its diagonal differences

	// relief is each pixel less the mean of its four neighbours, scaled to a mean square of 1.
	relief               [cellPixels]float32
	skew, kurtosis, rise float32 // of that; rise is the share above 0 less the share below

	blockiness float32 // the log of how much more it steps between blocks than within them
}

// measure describes the cell that starts at an index of a plane.
func (t *texture) measure(w *workspace, plane []float32, first, stride int) {
	t.mean, t.detail = moments(plane, first, stride)
	w.gather(plane, first, stride)
	w.subtract(&w.across, centre, left)
	w.subtract(&w.down, centre, above)

	diagonals := w.work[:]
	w.subtract(&w.work, above, aboveLeft)
	kernel.Blend(diagonals, w.across[:], -0.5, 0.5)
	kernel.Multiply(diagonals, diagonals, diagonals)
	t.rank(&w.work)

	kernel.Combine(t.relief[:], w.across[:], w.down[:], 1, 1)
	for _, side := range [...]int{right, below} {
		w.subtract(&w.work, centre, side)
		kernel.Blend(t.relief[:], w.work[:], 1, 1)
	}
	t.shape(w)
	t.blockiness = w.blockiness()
}

// moments returns the mean of a cell, and its variance about the means of its blocks.
func moments(plane []float32, first, stride int) (mean, detail float32) {
	const size = blockSide * blockSide
	for _, corner := range blockCorners {
		start := first + corner.Y*stride + corner.X
		origin := plane[start] // so that a plain block has no rounding error
		var sum, squares float32
		for y := range blockSide {
			for _, v := range plane[start+y*stride:][:blockSide] {
				sum += v - origin
				squares += (v - origin) * (v - origin)
			}
		}
		mean += (origin + sum/size) / 4
		detail += max(squares-sum*sum/size, 0) / (size - 1) / 4
	}
	return mean, detail
}

// rank finds the quantiles from a histogram of logarithms, which is quicker than sorting.
// It overwrites the squares.
func (t *texture) rank(squares *[cellPixels]float32) {
	const bins, perUnit = 80, 3 // so it spans a factor of 600,000 in amplitude
	var largest uint32          // the bits of positive floats have their order, and need no branch
	for _, v := range squares {
		largest = max(largest, math.Float32bits(v))
	}
	bottom := log(math.Float32frombits(largest)) - (bins-0.5)/perUnit
	places := squares[:]
	kernel.Log(places, places, tiny)
	kernel.Ramp(places, places, perUnit, -bottom*perUnit, 0, bins-1)
	var counts [bins]int32
	for _, place := range places {
		counts[int(place)]++
	}
	var lower int32
	bin := 0
	for i, share := range quantiles {
		wanted := share * cellPixels
		for ; float32(lower+counts[bin]) < wanted; bin++ {
			lower += counts[bin]
		}
		t.finest[i] = bottom + (float32(bin)+(wanted-float32(lower))/float32(counts[bin]))/perUnit
	}
}

// shape scales the relief, and takes its higher moments.
func (t *texture) shape(w *workspace) {
	const soft = 0.01 // so that rounding errors have no sign
	relief, work := t.relief[:], w.work[:]
	energy := w.energy(&t.relief)
	t.skew, t.kurtosis, t.rise = 0, 1, 0
	if energy < tiny {
		clear(relief)
		return
	}
	kernel.Blend(relief, relief, float32(math.Sqrt(cellPixels/float64(energy))), 0)
	kernel.Multiply(work, relief, relief)
	t.kurtosis = w.energy(&w.work) / cellPixels

	kernel.Root(work, work)
	kernel.Ramp(work, work, 1, soft, 0, kernel.Unbounded)
	kernel.Divide(work, relief, work)
	t.rise = w.meanOf(&w.work)

	kernel.Multiply(work, relief, relief)
	kernel.Multiply(work, work, relief)
	t.skew = w.meanOf(&w.work)
}

// correlation returns that of the reliefs of two planes.
func (t *texture) correlation(w *workspace, other *texture) float32 {
	kernel.Multiply(w.work[:], t.relief[:], other.relief[:])
	return w.meanOf(&w.work)
}

// tiny is a power that stands for none. Samples are near 1.
const tiny = 1e-30

// log returns the natural logarithm of a power.
func log(power float32) float32 { return kernel.LogOf(power + tiny) }

package survey

import "math"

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
	relief               [CellSide * CellSide]float32
	skew, kurtosis, rise float32 // of that; rise is the share above 0 less the share below

	blockiness float32 // the log of how much more it steps between blocks than within them
}

// measure describes the cell that starts at an index of a plane.
func (t *texture) measure(plane []float32, first, stride int) {
	t.mean, t.detail = moments(plane, first, stride)
	var diagonals [CellSide * CellSide]float32
	var steps [blockSide]float32 // by their place in a block
	for y := range CellSide {
		start := first + y*stride
		above, below := plane[start-stride-1:][:CellSide+1], plane[start+stride:][:CellSide]
		row := plane[start-1:][:CellSide+2]
		for x := range CellSide {
			across, down := row[x+1]-row[x], row[x+1]-above[x+1]
			diagonal := (across - (above[x+1] - above[x])) / 2
			diagonals[y*CellSide+x] = diagonal * diagonal
			t.relief[y*CellSide+x] = across + down + (row[x+1] - row[x+2]) + (row[x+1] - below[x])
			steps[x%blockSide] += across * across
			steps[y%blockSide] += down * down
		}
	}
	t.rank(&diagonals)
	t.shape()
	var within float32
	for _, step := range steps[1:] {
		within += step / (blockSide - 1)
	}
	const mostRatio = 50
	least := (steps[0] + within) / mostRatio
	t.blockiness = log(steps[0]+least) - log(within+least)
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
func (t *texture) rank(squares *[CellSide * CellSide]float32) {
	const bins, perUnit = 80, 3 // so it spans a factor of 600,000 in amplitude
	var largest float32
	for _, v := range squares {
		if v > largest {
			largest = v
		}
	}
	bottom := log(largest) - (bins-0.5)/perUnit
	var counts [bins]float32
	for _, v := range squares {
		counts[min(max(int((log(v)-bottom)*perUnit), 0), bins-1)]++
	}
	var below float32
	bin := 0
	for i, share := range quantiles {
		wanted := share * float32(len(squares))
		for ; below+counts[bin] < wanted; bin++ {
			below += counts[bin]
		}
		t.finest[i] = bottom + (float32(bin)+(wanted-below)/counts[bin])/perUnit
	}
}

// shape scales the relief, and takes its higher moments.
func (t *texture) shape() {
	const size = CellSide * CellSide
	var squares float32
	for _, v := range &t.relief {
		squares += v * v
	}
	t.skew, t.kurtosis, t.rise = 0, 1, 0
	if squares < tiny {
		clear(t.relief[:])
		return
	}
	scale := float32(math.Sqrt(size / float64(squares)))
	var cubes, fourths, signs float32
	for i, v := range &t.relief {
		v *= scale
		t.relief[i] = v
		cubes += v * v * v
		fourths += v * v * v * v
		const soft = 0.01 // so that rounding errors have no sign
		signs += v / (math.Float32frombits(math.Float32bits(v)&math.MaxInt32) + soft)
	}
	t.skew, t.kurtosis, t.rise = cubes/size, fourths/size, signs/size
}

// correlation returns that of the reliefs of two planes.
func (t *texture) correlation(other *texture) (mean float32) {
	for i, v := range &t.relief {
		mean += v * other.relief[i]
	}
	return mean / (CellSide * CellSide)
}

// tiny is a power that stands for none. Samples are near 1.
const tiny = 1e-30

// log returns the natural logarithm of a power to within 0.002, from its bits.
func log(power float32) float32 {
	const fractionBits, bias = 23, 127
	bits := math.Float32bits(power + tiny)
	return float32(int32(bits>>fractionBits)-bias)*math.Ln2 + fractionLogs[uint8(bits>>(fractionBits-8))]
}

var fractionLogs = func() (logs [256]float32) {
	for i := range logs {
		logs[i] = float32(math.Log1p((float64(i) + 0.5) / float64(len(logs))))
	}
	return logs
}()

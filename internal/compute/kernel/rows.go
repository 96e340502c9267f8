package kernel

import "math"

// These kernels take rows of any length. Their twins do what is left after the last
// multiple of Pivot, so a value's rounding may depend on its place in the row.

func wholeVectors(row []float32) int { return len(row) &^ (Pivot - 1) }

// Combine sets dst to ofA*a + ofB*b. It may be either of them.
func Combine(dst, a, b []float32, ofA, ofB float32) {
	require(len(a) >= len(dst) && len(b) >= len(dst), "kernel: bad arguments to Combine")
	whole := wholeVectors(dst)
	active.combine(dst[:whole], a, b, ofA, ofB)
	combineGo(dst[whole:], a[whole:], b[whole:], ofA, ofB)
}

func combineGo(dst, a, b []float32, ofA, ofB float32) {
	for i := range dst {
		dst[i] = ofA*a[i] + ofB*b[i]
	}
}

// Blend sets dst to keep*dst + take*src.
func Blend(dst, src []float32, keep, take float32) { Combine(dst, dst, src, keep, take) }

// Mix sets dst to the sum of the rows, each times its weight. It is none of them.
func Mix(dst []float32, rows [][]float32, weights []float64) {
	if len(rows) == 1 {
		Combine(dst, rows[0], rows[0], float32(weights[0]), 0)
		return
	}
	Combine(dst, rows[0], rows[1], float32(weights[0]), float32(weights[1]))
	for i := 2; i < len(rows); i++ {
		Blend(dst, rows[i], 1, float32(weights[i]))
	}
}

// Multiply sets dst to a*b. It may be either of them.
func Multiply(dst, a, b []float32) {
	require(len(a) >= len(dst) && len(b) >= len(dst), "kernel: bad arguments to Multiply")
	whole := wholeVectors(dst)
	active.multiply(dst[:whole], a, b)
	multiplyGo(dst[whole:], a[whole:], b[whole:])
}

func multiplyGo(dst, a, b []float32) {
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
}

// Divide sets dst to a/b. It may be either of them.
func Divide(dst, a, b []float32) {
	require(len(a) >= len(dst) && len(b) >= len(dst), "kernel: bad arguments to Divide")
	whole := wholeVectors(dst)
	active.divide(dst[:whole], a, b)
	divideGo(dst[whole:], a[whole:], b[whole:])
}

func divideGo(dst, a, b []float32) {
	for i := range dst {
		dst[i] = a[i] / b[i]
	}
}

// AddRuns adds to dst the sum of count runs of src, which start step apart, times scale.
// count is positive.
func AddRuns(dst, src []float32, count, step int, scale float32) {
	require(small((count-1)|step) && (count-1)*step+len(dst) <= len(src), "kernel: bad arguments to AddRuns")
	whole := wholeVectors(dst)
	active.addRuns(dst[:whole], src, count, step, scale)
	addRunsGo(dst[whole:], src[whole:], count, step, scale)
}

func addRunsGo(dst, src []float32, count, step int, scale float32) {
	for i := range dst {
		var sum float32
		for k := range count {
			sum += src[i+k*step]
		}
		dst[i] += scale * sum
	}
}

// Sum adds up a short row. It is plain Go on every path, in four chains that do not wait for
// each other.
func Sum(row []float32) float32 {
	var a, b, c, d float32
	for ; len(row) >= 4; row = row[4:] {
		a, b, c, d = a+row[0], b+row[1], c+row[2], d+row[3]
	}
	for _, v := range row {
		a += v
	}
	return a + b + c + d
}

// Widen lowers least and raises most as far as src goes beyond them.
func Widen(least, most, src []float32) {
	require(len(most) >= len(least) && len(src) >= len(least), "kernel: bad arguments to Widen")
	whole := wholeVectors(least)
	active.widen(least[:whole], most, src)
	widenGo(least[whole:], most[whole:], src[whole:])
}

func widenGo(least, most, src []float32) {
	for i, v := range src[:len(least)] {
		if v < least[i] {
			least[i] = v
		}
		if v > most[i] {
			most[i] = v
		}
	}
}

// Soften leaves small values of u as they are, and takes large ones towards ±limit. It
// adds the square of each result to squares.
func Soften(u, squares []float32, limit float32) {
	require(len(squares) >= len(u), "kernel: bad arguments to Soften")
	whole, bend := wholeVectors(u), 1/(limit*limit)
	active.soften(u[:whole], squares, bend)
	softenGo(u[whole:], squares[whole:], bend)
}

func softenGo(u, squares []float32, bend float32) {
	for i, v := range u {
		v /= float32(math.Sqrt(float64(1 + v*v*bend)))
		u[i], squares[i] = v, squares[i]+v*v
	}
}

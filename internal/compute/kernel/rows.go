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

// Widen lowers least and raises most as far as count runs of src, which start step apart,
// go beyond them. count is positive.
func Widen(least, most, src []float32, count, step int) {
	require(small((count-1)|step) && (count-1)*step+len(least) <= len(src) && len(most) >= len(least), "kernel: bad arguments to Widen")
	whole := wholeVectors(least)
	active.widen(least[:whole], most, src, count, step)
	widenGo(least[whole:], most[whole:], src[whole:], count, step)
}

func widenGo(least, most, src []float32, count, step int) {
	for k := range count {
		for i, v := range src[k*step:][:len(least)] {
			if v < least[i] {
				least[i] = v
			}
			if v > most[i] {
				most[i] = v
			}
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

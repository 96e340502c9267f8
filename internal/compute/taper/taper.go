// Package taper says how patches meet their edges: the window that fades a
// patch out, and the mirror that continues an image past its border.
package taper

import "math"

// Kaiser returns the n-point Kaiser window of shape beta; 0 is flat.
func Kaiser(n int, beta float64) []float32 {
	w := make([]float32, n)
	for i := range w {
		x := 2*float64(i)/float64(n-1) - 1
		w[i] = float32(besselI0(beta*math.Sqrt(1-x*x)) / besselI0(beta))
	}
	return w
}

func besselI0(x float64) float64 {
	sum := 1.0
	for k, term := 1.0, 1.0; term > 1e-17*sum; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum
}

// Mirror folds i into the range from lo up to hi, repeating the edge sample.
func Mirror(i, lo, hi int) int {
	if i >= lo && i < hi {
		return i
	}
	n := hi - lo
	i = ((i-lo)%(2*n) + 2*n) % (2 * n)
	return lo + min(i, 2*n-1-i)
}

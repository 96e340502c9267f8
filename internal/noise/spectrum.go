package noise

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A spectrum is summed up by the DCT of blocks of this size.
const (
	side = 8
	area = side * side
)

// A Spectrum describes stationary noise as a sum of independent components.
type Spectrum []Component

// A Component is white noise after a Gaussian blur: its autocovariance at an
// offset (x, y) is Variance * exp(-(x/GrainX)^2/4 - (y/GrainY)^2/4). The grains
// are the standard deviations of the blur in pixels, and 0 means none.
type Component struct {
	Variance       float64
	GrainX, GrainY float64
}

// White returns the spectrum of white noise.
func White(variance float64) Spectrum { return Spectrum{{Variance: variance}} }

// Variance returns the variance of one pixel.
func (s Spectrum) Variance() float64 { return s.Covariance(0, 0) }

// IsWhite reports whether pixels are uncorrelated.
func (s Spectrum) IsWhite() bool {
	for _, c := range s {
		if c.GrainX != 0 || c.GrainY != 0 {
			return false
		}
	}
	return true
}

// Scaled returns the spectrum with every variance multiplied by factor.
func (s Spectrum) Scaled(factor float64) Spectrum {
	out := make(Spectrum, len(s))
	for i, c := range s {
		c.Variance *= factor
		out[i] = c
	}
	return out
}

// Covariance returns the covariance of two pixels that are (x, y) apart.
func (s Spectrum) Covariance(x, y int) (sum float64) {
	for _, c := range s {
		sum += c.Variance * correlation(c.GrainX, x) * correlation(c.GrainY, y)
	}
	return sum
}

// DCT returns the variance of each coefficient of the orthonormal e x e DCT,
// row by row.
func (s Spectrum) DCT(e int) []float64 {
	out := make([]float64, e*e)
	for _, c := range s {
		alongX, alongY := dctVariances(c.GrainX, e), dctVariances(c.GrainY, e)
		for k := range out {
			out[k] += c.Variance * alongY[k/e] * alongX[k%e]
		}
	}
	return out
}

// Crowding returns how unevenly the noise is spread over the frequencies: 1 for
// white noise, and n if it fills one nth of them.
func (s Spectrum) Crowding() float64 {
	if s.IsWhite() {
		return 1
	}
	v := s.DCT(side)
	floats.Scale(1/floats.Sum(v), v)
	return area * floats.Dot(v, v)
}

// Coarse is the Crowding from which noise is more like a camera's than like
// white noise.
const Coarse = 1.5

// Binned returns the spectrum of the means of n x n pixels. Variances and the
// covariances of neighbours are exact.
func (s Spectrum) Binned(n int) Spectrum {
	along := func(grain float64) (variance, binnedGrain float64) {
		var neighbour float64
		for d := 1 - n; d < n; d++ {
			pairs := float64(n-max(d, -d)) / float64(n*n)
			variance += pairs * correlation(grain, d)
			neighbour += pairs * correlation(grain, n+d)
		}
		return variance, 0.5 / math.Sqrt(math.Log(variance/neighbour))
	}
	out := make(Spectrum, len(s))
	for i, c := range s {
		x, grainX := along(c.GrainX)
		y, grainY := along(c.GrainY)
		out[i] = Component{c.Variance * x * y, grainX, grainY}
	}
	return out
}

func correlation(grain float64, lag int) float64 {
	switch {
	case lag == 0:
		return 1
	case grain == 0:
		return 0
	}
	return math.Exp(-square(float64(lag)/grain) / 4)
}

// dctVariances returns the variances of the DCT of e samples of unit variance.
func dctVariances(grain float64, e int) []float64 {
	out, n := make([]float64, e), float64(e)
	for k := range out {
		out[k] = 1
	}
	for lag := 1; lag < e && float64(lag) < 10*grain; lag++ {
		// Each lag counts with the autocorrelation of the basis vector.
		r, d := 2*correlation(grain, lag)/n, float64(lag)
		out[0] += r * (n - d)
		for k := 1; k < e; k++ {
			w := math.Pi * float64(k) / n
			sin, cos := math.Sincos(w * d)
			out[k] += r * ((n-d)*cos - sin/math.Sin(w))
		}
	}
	for k, v := range out {
		out[k] = max(v, 0)
	}
	return out
}

func square(x float64) float64 { return x * x }

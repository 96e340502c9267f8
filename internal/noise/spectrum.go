package noise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A spectrum is summed up by the DCT of blocks of this size.
const (
	side = 8
	area = side * side
)

// A Spectrum describes stationary noise by the covariance of two pixels at each offset,
// so it can be of any shape: falling, rising or slanted.
type Spectrum struct {
	reach int       // pixels that are farther apart along either axis are uncorrelated
	lags  []float64 // for x from -reach to reach, in rows for y from 0 to reach
}

// NewSpectrum tabulates a covariance as far as the given reach. It must be positive
// semi-definite, and the same at opposite offsets.
func NewSpectrum(reach int, covariance func(x, y int) float64) Spectrum {
	s := Spectrum{reach: reach, lags: make([]float64, 0, (reach+1)*(2*reach+1))}
	for y := 0; y <= reach; y++ {
		for x := -reach; x <= reach; x++ {
			s.lags = append(s.lags, covariance(x, y))
		}
	}
	return s
}

// White returns the spectrum of white noise.
func White(variance float64) Spectrum { return Spectrum{lags: []float64{variance}} }

// Grain returns the spectrum of white noise after a Gaussian blur with these standard
// deviations in pixels.
func Grain(variance, alongX, alongY float64) Spectrum {
	const reachInRadii = 6.5 // the correlation there is 3e-5
	correlation := func(radius float64, lag int) float64 {
		if lag == 0 {
			return 1
		}
		return math.Exp(-square(float64(lag)/radius) / 4)
	}
	return NewSpectrum(int(reachInRadii*max(alongX, alongY)), func(x, y int) float64 {
		return variance * correlation(alongX, x) * correlation(alongY, y)
	})
}

// Covariance returns the covariance of two pixels that are (x, y) apart.
func (s Spectrum) Covariance(x, y int) float64 {
	if y < 0 {
		x, y = -x, -y
	}
	if y > s.reach || x > s.reach || x < -s.reach {
		return 0
	}
	return s.lags[y*(2*s.reach+1)+s.reach+x]
}

// Variance returns the variance of one pixel.
func (s Spectrum) Variance() float64 { return s.Covariance(0, 0) }

// IsWhite reports whether pixels are uncorrelated.
func (s Spectrum) IsWhite() bool { return s.reach == 0 }

// Scaled returns the spectrum with its variance multiplied by factor.
func (s Spectrum) Scaled(factor float64) Spectrum {
	s.lags = floats.ScaleTo(make([]float64, len(s.lags)), factor, s.lags)
	return s
}

// Plus returns the spectrum of the sum of two independent noises.
func (s Spectrum) Plus(other Spectrum) Spectrum {
	return NewSpectrum(max(s.reach, other.reach), func(x, y int) float64 { return s.Covariance(x, y) + other.Covariance(x, y) })
}

// Binned returns the spectrum of the means of n x n pixels.
func (s Spectrum) Binned(n int) Spectrum {
	pairs := func(d int) float64 { return float64(n-max(d, -d)) / float64(n*n) }
	return NewSpectrum((s.reach+n-1)/n, func(x, y int) (sum float64) {
		for dy := 1 - n; dy < n; dy++ {
			for dx := 1 - n; dx < n; dx++ {
				sum += pairs(dx) * pairs(dy) * s.Covariance(n*x+dx, n*y+dy)
			}
		}
		return sum
	})
}

// Detail returns the variance of a pixel about the mean of its 8x8 block, counted so
// that white noise has all of its variance there.
func (s Spectrum) Detail() float64 {
	return floats.Sum(s.DCT(side)[1:]) / (area - 1)
}

// DCT returns the variance of each coefficient of the orthonormal e x e DCT, row by row.
func (s Spectrum) DCT(e int) []float64 {
	reach := min(s.reach, e-1)
	weights := lagWeights(e, reach)
	out, alongX := make([]float64, e*e), make([]float64, e)
	for y := 0; y <= reach; y++ {
		clear(alongX)
		for x := 0; x <= reach; x++ {
			// The DCT cannot tell a slant from its mirror image.
			floats.AddScaled(alongX, (s.Covariance(x, y)+s.Covariance(-x, y))/2, weights[x])
		}
		for k, weight := range weights[y] {
			floats.AddScaled(out[k*e:][:e], weight, alongX)
		}
	}
	for k, v := range out {
		out[k] = max(v, 0)
	}
	return out
}

// lagWeights returns how much each lag counts for each frequency of the DCT of e samples:
// the autocorrelation of its basis vector, for the lag and its opposite together.
func lagWeights(e, reach int) [][]float64 {
	n := float64(e)
	weights := [][]float64{slices.Repeat([]float64{1}, e)}
	for lag := 1; lag <= reach; lag++ {
		d, row := float64(lag), make([]float64, e)
		row[0] = 2 * (n - d) / n
		for k := 1; k < e; k++ {
			w := math.Pi * float64(k) / n
			sin, cos := math.Sincos(w * d)
			row[k] = 2 * ((n-d)*cos - sin/math.Sin(w)) / n
		}
		weights = append(weights, row)
	}
	return weights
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

func square(x float64) float64 { return x * x }

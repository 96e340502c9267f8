package estimate

import (
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/internal/noise"
)

// coarsestGrain is the widest blur of noise that a block can tell from shading.
const coarsestGrain = 2

// shapes lists the components that spectra are made of: round ones, and those
// of noise that is smeared along or across the scan lines.
var shapes = noise.Spectrum{
	{Variance: 1}, {Variance: 1, GrainX: 0.4, GrainY: 0.4}, {Variance: 1, GrainX: 0.55, GrainY: 0.55}, {Variance: 1, GrainX: 0.75, GrainY: 0.75}, {Variance: 1, GrainX: 1, GrainY: 1}, {Variance: 1, GrainX: 1.4, GrainY: 1.4}, {Variance: 1, GrainX: coarsestGrain, GrainY: coarsestGrain},
	{Variance: 1, GrainX: 0.6}, {Variance: 1, GrainY: 0.6}, {Variance: 1, GrainX: 1.2}, {Variance: 1, GrainY: 1.2},
}

var shapeVariances = sync.OnceValue(func() (vs [][]float64) {
	for _, c := range shapes {
		vs = append(vs, noise.Spectrum{c}.DCT(side))
	}
	return vs
})

// fitComponents returns the mix of shapes that best explains the variances of
// the coefficients but DC. It maximises the Gaussian likelihood by
// multiplicative updates, which keep every share positive.
func fitComponents(v *block) noise.Spectrum {
	basis := shapeVariances()
	shares := make([]float64, len(basis))
	for i := range shares {
		shares[i] = floats.Sum(v[1:]) / float64(area*len(basis))
	}
	var fit, inverse, ratio block
	const updates = 150 // the fit then changes by less than its error
	for range updates {
		clear(fit[:])
		for i, b := range basis {
			floats.AddScaled(fit[:], shares[i], b)
		}
		for k := 1; k < area; k++ {
			inverse[k] = 1 / fit[k]
			ratio[k] = v[k] * inverse[k] * inverse[k]
		}
		for i, b := range basis {
			shares[i] *= floats.Dot(b, ratio[:]) / floats.Dot(b, inverse[:])
		}
	}
	const negligible = 0.01 // of any coefficient
	var s noise.Spectrum
	for i, c := range shapes {
		if floats.Dot(basis[i], inverse[:])*shares[i] > negligible {
			c.Variance = shares[i]
			s = append(s, c)
		}
	}
	return s
}

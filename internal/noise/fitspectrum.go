package noise

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
)

// bandEdges divides the coefficients into rings.
var bandEdges = [...]float64{0.5, 1.2, 2.5, 3.7, 5.2, 6.8, 10}

const bands = len(bandEdges) - 1

// bandOf gives the ring of each coefficient but DC.
var bandOf = func() (of [area]int) {
	for k := 1; k < area; k++ {
		i, _ := slices.BinarySearch(bandEdges[:], radius(k))
		of[k] = i - 1
	}
	return of
}()

// variances returns the variance of each coefficient in the listed blocks.
func (r choice) variances(p plane) (v block) {
	for h := range r {
		for _, id := range r[h] {
			for _, w := range roughness[h] {
				v[w.k] += square(p[id][w.k]) / float64(len(r[h]))
			}
		}
	}
	return v
}

// medianVariances replaces the variances of the two lowest frequencies with
// ones taken from the median. Smooth shading shows in no other coefficient, so
// it is as common in the flattest blocks as in any.
func (r choice) medianVariances(p plane, v *block) {
	const medianSquare = 0.4549 // of a unit Gaussian
	for _, k := range []int{1, side} {
		ids := sortedBy(r[half(k)], func(id int) float64 { return square(p[id][k]) })
		v[k] = min(v[k], square(p[ids[len(ids)/2]][k])/medianSquare)
	}
}

// byBand averages variances over each ring, and counts them.
func byBand(v *block) (mean, count [bands]float64) {
	for k := 1; k < area; k++ {
		mean[bandOf[k]] += v[k]
		count[bandOf[k]]++
	}
	floats.Div(mean[:], count[:])
	return mean, count
}

// fitSpectrum returns the plainest spectrum that the flattest blocks of p, and
// the next flattest, allow. Chroma is expected to be coarser than luma.
func (e *estimator) fitSpectrum(p plane, flat, next, all choice, chroma bool) Spectrum {
	v, rougher := flat.variances(p), next.variances(p)
	flat.medianVariances(p, &v)
	upper, count := byBand(&v)
	above, _ := byBand(&rougher)
	var lower [bands]float64
	for b := range upper {
		upper[b] = max(upper[b], e.floor)
		spread := math.Sqrt(2 * e.overlap / (count[b] * flat.size()))
		lower[b] = upper[b] * math.Exp(-2*spread) * math.Pow(upper[b]/max(above[b], upper[b]), e.Texture)
	}

	const top = bands - 1
	level := upper[top]
	if upper[2] > level/2 && slices.Max(lower[1:]) < e.Colouring*level {
		// Whatever holds no more than the top band makes the level more precise.
		limit := level * (1 + 2.5*math.Sqrt(2*e.overlap/(count[top]*flat.size())))
		var sum, total float64
		for b := top; b >= 0 && upper[b] < limit; b-- {
			sum, total = sum+count[b]*upper[b], total+count[b]
			if above[b] < limit {
				sum, total = sum+2*count[b]*above[b], total+2*count[b]
			}
		}
		return White(max(min(sum/total, all.power(p, &highs)), e.floor))
	}

	// From the top down, each band continues the rise so far as closely as its
	// bounds allow. A spectrum that has been flat is expected to stay flat.
	rise := e.LumaRise
	if chroma {
		rise = e.ChromaRise
	}
	target := upper
	for b := top - 2; b >= 0; b-- {
		expected := target[b+1] * math.Pow(max(target[b+1]/level, 1), rise)
		target[b] = min(max(expected, lower[b]), upper[b])
		if b == 0 && !chroma {
			target[b] = min(target[b], target[1]*max(target[1]/target[2], 1))
		}
	}
	for k := 1; k < area; k++ {
		v[k] = max(v[k], e.floor) * target[bandOf[k]] / upper[bandOf[k]]
	}
	return fitComponents(&v)
}

// shapes lists the components that spectra are made of: round ones, and those
// of noise that is smeared along or across the scan lines.
var shapes = Spectrum{
	{1, 0, 0}, {1, 0.4, 0.4}, {1, 0.55, 0.55}, {1, 0.75, 0.75}, {1, 1, 1}, {1, 1.4, 1.4}, {1, 2, 2},
	{1, 0.6, 0}, {1, 0, 0.6}, {1, 1.2, 0}, {1, 0, 1.2},
}

var shapeVariances = sync.OnceValue(func() (vs [][]float64) {
	for _, c := range shapes {
		vs = append(vs, Spectrum{c}.DCT(side))
	}
	return vs
})

// fitComponents returns the mix of shapes that best explains the variances of
// the coefficients but DC. It maximises the Gaussian likelihood by
// multiplicative updates, which keep every share positive.
func fitComponents(v *block) Spectrum {
	basis := shapeVariances()
	shares := make([]float64, len(basis))
	for i := range shares {
		shares[i] = floats.Sum(v[1:]) / float64(area*len(basis))
	}
	var fit, inverse, ratio block
	for range 150 {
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
	var s Spectrum
	for i, c := range shapes {
		if floats.Dot(basis[i], inverse[:])*shares[i] > 0.01 { // else it is under 1% of any coefficient
			c.Variance = shares[i]
			s = append(s, c)
		}
	}
	return s
}

package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// ringEdges divides the coefficients into rings.
var ringEdges = [...]float64{0.5, 1.2, 2.5, 3.7, 5.2, 6.8, 10}

const (
	rings = len(ringEdges) - 1
	top   = rings - 1

	// margin is the number of standard errors between a measurement and its bound.
	margin = 2
)

// ringOf gives the ring of each coefficient but DC.
var ringOf = func() (of [area]int) {
	for k := 1; k < area; k++ {
		i, _ := slices.BinarySearch(ringEdges[:], radius(k))
		of[k] = i - 1
	}
	return of
}()

// variances returns the variance of each coefficient in the listed blocks.
func (r choice) variances(b blocks) (v block) {
	for h := range r {
		for _, id := range r[h] {
			for _, w := range roughness[h] {
				v[w.k] += square(b[id][w.k]) / float64(len(r[h]))
			}
		}
	}
	return v
}

// medianVariances replaces the variances of the two lowest frequencies with
// ones taken from the median. Smooth shading shows in no other coefficient, so
// it is as common in the flattest blocks as in any.
func (r choice) medianVariances(b blocks, v *block) {
	const medianSquare = 0.4549 // of a unit Gaussian
	for _, k := range []int{1, side} {
		ids := sortedBy(r[half(k)], func(id int) float64 { return square(b[id][k]) })
		v[k] = min(v[k], square(b[ids[len(ids)/2]][k])/medianSquare)
	}
}

// byRing averages variances over each ring, and counts them.
func byRing(v *block) (mean, count [rings]float64) {
	for k := 1; k < area; k++ {
		mean[ringOf[k]] += v[k]
		count[ringOf[k]]++
	}
	floats.Div(mean[:], count[:])
	return mean, count
}

// A reading holds what the flattest blocks of a plane, and the next flattest,
// show in each ring.
type reading struct {
	variances    block // in the flattest
	flat, next   [rings]float64
	coefficients [rings]float64
	spread       [rings]float64 // the standard error of log(flat)

	corner, cornerGrowth float64 // the power of the very highest frequencies, and its growth
	kurtosis             float64 // of the low frequencies in the flattest; 3 for Gaussian noise
	skew                 float64 // of the samples of the flattest
}

func (e *estimator) readSpectrum(b blocks, flat, next choice) *reading {
	r := &reading{variances: flat.variances(b)}
	flat.medianVariances(b, &r.variances)
	rougher := next.variances(b)
	for k := range area {
		r.variances[k], rougher[k] = max(r.variances[k], e.floor), max(rougher[k], e.floor)
	}
	r.flat, r.coefficients = byRing(&r.variances)
	r.next, _ = byRing(&rougher)
	for i, n := range r.coefficients {
		r.spread[i] = math.Sqrt(2 * e.overlap / (n * flat.size()))
	}
	r.corner = max(flat.power(b, &corner), e.floor)
	r.cornerGrowth = max(next.power(b, &corner)/r.corner, 1)
	r.kurtosis = flat.average(func(id, h int) (sum float64) {
		for _, w := range lows[h] {
			sum += w.w * square(square(b[id][w.k])/r.variances[w.k])
		}
		return sum
	})
	r.skew = flat.average(func(id, _ int) float64 { return e.skew[id] })
	return r
}

// growth returns how much more the next blocks hold than the flattest, as a
// geometric mean over two rings from i on. It is 1 for stationary noise.
func (r *reading) growth(i int) float64 {
	return max(math.Sqrt(r.next[i]/r.flat[i]*(r.next[i+1]/r.flat[i+1])), 1)
}

// least returns the lower bound on the noise in ring i, if growth beyond the
// given one is texture, and texture goes on shrinking below the flattest blocks
// with the given power.
func (r *reading) least(i int, growth, power float64) float64 {
	return r.flat[i] * math.Exp(-margin*r.spread[i]) * math.Pow(min(growth*r.flat[i]/r.next[i], 1), power)
}

// leastTrust is the trust below which nothing above the white floor counts as noise.
const leastTrust = 0.1

// symmetry returns the trust, from 0 to 1, that is left after a test for stars,
// spots and fibres. They are skewed, where noise is symmetric. Noise that is skewed
// all the same, by clipping or by few photons, grows alike at every frequency.
func (r *reading) symmetry(t Tuning) float64 {
	if r.flat[2] < alike*alike*r.corner {
		return 1 // there is nothing above the floor to doubt
	}
	return math.Pow(min(r.cornerGrowth/r.growth(2), 1), t.Skew*square(r.skew))
}

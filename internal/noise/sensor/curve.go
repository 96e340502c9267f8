package sensor

import (
	"math"

	"github.com/denoise/denoise/internal/noise"
)

const (
	// From one knot to the next the variance grows by this factor, so they lie closest near
	// black, where the bias changes most.
	knotRatio = 2
	mostKnots = 40
)

// curve returns a line from black up to top, with variances relative to a unit.
func (l line) curve(top, unit float64) noise.Curve {
	l.floor = max(l.floor, leastFloor*l.gain*l.gain)
	curve := noise.Curve{{Value: l.black, Variance: l.floor / unit}}
	for variance := l.floor; l.gain > 0 && curve[len(curve)-1].Value < top && len(curve) < mostKnots; {
		variance *= knotRatio
		value := min(l.black+(variance-l.floor)/l.gain, top)
		curve = append(curve, noise.Knot{Value: value, Variance: l.at(value) / unit})
	}
	s := curve.Stabiliser(0)
	for i, knot := range curve {
		curve[i].Bias = l.bias(s, knot.Value)
	}
	return curve
}

// bias returns how much brighter than a value the light is whose noisy samples, once
// stabilised and averaged, come back as that value.
func (l line) bias(s *noise.Stabiliser, value float64) float64 {
	const rounds = 4 // each leaves a small share of the error
	light := value
	for range rounds {
		light += value - s.Inverse(l.stabilisedMean(s, light))
	}
	return light - value
}

// stabilisedMean integrates over the noise of a light, which it takes to be Gaussian.
func (l line) stabilisedMean(s *noise.Stabiliser, light float64) float64 {
	const reach, step = 4, 0.25 // in standard deviations
	sigma := math.Sqrt(l.at(light))
	var sum, total float64
	for z := float64(-reach); z <= reach; z += step {
		weight := math.Exp(-z * z / 2)
		sum += weight * s.Forward(light+z*sigma)
		total += weight
	}
	return sum / total
}

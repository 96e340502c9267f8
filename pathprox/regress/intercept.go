package regress

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// The intercept is no variable of the iterations: every point has the best one for its
// weights. The gradient then sums to zero, as the dual problem demands. Centred columns
// keep the two apart, so the mean of the predictions is the intercept.

// centred returns a copy of the columns less their means, and those.
func (d design) centred() (design, []float64) {
	out, means := make(design, len(d)), make([]float64, len(d))
	for j, column := range d {
		if out[j], means[j] = slices.Clone(column), stat.Mean(column, nil); floats.Min(column) == floats.Max(column) {
			means[j] = column[0] // or rounding would leave a column that can be selected
		}
		floats.AddConst(-means[j], out[j])
	}
	return out, means
}

// settle gives predictions their best intercept.
func (s *Solver) settle(z []float64) {
	if s.options.Intercept {
		floats.AddConst(s.loss.bestShift(z), z)
	}
}

// interceptOf returns that of some predictions.
func (s *Solver) interceptOf(z []float64) float64 {
	if !s.options.Intercept {
		return 0
	}
	return stat.Mean(z, nil)
}

// interceptFor returns the best one for these weights on the columns as they were given.
func (s *Solver) interceptFor(w []float64) float64 {
	if !s.options.Intercept {
		return 0
	}
	return s.interceptOf(s.newPoint(w).z) - floats.Dot(s.means, w)
}

func (y square) bestShift(z []float64) float64 { return stat.Mean(y, nil) - stat.Mean(z, nil) }

// bestShift is Newton's method, which bisects where a step would leave the bracket. The
// classes weigh the same, so the best shift leaves predictions on both sides of zero.
func (l logistic) bestShift(z []float64) (shift float64) {
	const mostSteps, precision = 200, 1e-15
	lo, hi := -floats.Max(z), -floats.Min(z)
	shift = min(max(0, lo), hi)
	for range mostSteps {
		var slope, bend float64
		for i, y := range l.y {
			wrong := 1 / (1 + math.Exp(y*(z[i]+shift)))
			slope, bend = slope-y*l.weight[i]*wrong, bend+l.weight[i]*wrong*(1-wrong)
		}
		if slope > 0 {
			hi = shift
		} else {
			lo = shift
		}
		next := shift - slope/bend
		if !(next >= lo && next <= hi) {
			next = (lo + hi) / 2
		}
		if math.Abs(next-shift) <= precision*(1+math.Abs(shift)) {
			return next
		}
		shift = next
	}
	return shift
}

package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/noise/survey"
)

// A law gives the variance of noise as a polynomial in brightness. Read noise is its constant
// term, photons are its linear one, and speckle is its square.
type law struct {
	terms    [3]float64 // in the distance from the darkest cell
	from, to float64    // the brightness of the darkest and of the brightest cell
	least    float64    // the variance of the quietest cells, below which the law is not followed
	misfit   float64
}

// unbounded returns the polynomial at a brightness.
func (l law) unbounded(v float64) float64 {
	return l.terms[0] + (v-l.from)*(l.terms[1]+(v-l.from)*l.terms[2])
}

// variance returns the law at the brightness of a cell.
func (l law) variance(v float64) float64 { return max(l.unbounded(v), l.least) }

// rises reports whether the law grows without end, as those of physics do.
func (l law) rises() bool {
	return l.terms[2] > 0 && l.unbounded(l.to) > l.terms[0] || l.terms[2] == 0 && l.terms[1] > 0
}

// quantum returns the variance below which the law tells nothing: that of one photon,
// or, where speckle is nearly as strong as the picture, the given typical variance.
func (l law) quantum(typical float64) float64 {
	if !l.rises() {
		return 0
	}
	return max(square(max(l.terms[1], 0)), square(l.terms[2])*typical)
}

const (
	// A fit weighs each cell by how far it missed it, and so is repeated this often.
	refits = 8
	// farOff is the log of the ratio at which a cell pulls a fit half as firmly.
	farOff = 0.3
	// A misfit counts no cell as farther off than this log of a ratio.
	mostOff = 1
	// The square is worth its term if it lowers the misfit to this share, and by this much.
	squareShare, leastGain = 0.75, 0.02
)

// weightOf returns how much a cell counts. A flat one was measured and not inferred, and
// all of it has the brightness of its mean.
func weightOf(r survey.Reading) float64 {
	const ofTextured = 0.1
	return r.Valid * (ofTextured + min(r.Variance/r.Detail, 1))
}

// misfit returns how far the variances of cells lie from those expected, as the mean size
// of the log of their ratio.
func misfit(readings []survey.Reading, expected func(survey.Reading) float64) float64 {
	var sum, total float64
	for _, r := range readings {
		sum += weightOf(r) * min(math.Abs(math.Log(r.Variance/expected(r))), mostOff)
		total += weightOf(r)
	}
	return sum / total
}

// medianOf returns that of a figure of each cell, by their weights.
func medianOf(readings []survey.Reading, figure func(survey.Reading) float64) float64 {
	figures, weights := make([]float64, len(readings)), make([]float64, len(readings))
	for i, r := range readings {
		figures[i], weights[i] = figure(r), weightOf(r)
	}
	stat.SortWeighted(figures, weights)
	return stat.Quantile(0.5, stat.Empirical, figures, weights)
}

func varianceOf(r survey.Reading) float64 { return r.Variance }

// bestLaw returns a straight line, or a parabola if that fits much better.
func bestLaw(readings []survey.Reading) law {
	line, parabola := fitLaw(readings, 1), fitLaw(readings, 2)
	if parabola.misfit < min(squareShare*line.misfit, line.misfit-leastGain) {
		return parabola
	}
	return line
}

// fitLaw fits a polynomial of a degree, by least squares of the relative errors.
func fitLaw(readings []survey.Reading, degree int) law {
	l := law{from: math.Inf(1), to: math.Inf(-1)}
	expected := make([]float64, len(readings))
	for i, r := range readings {
		l.from, l.to = min(l.from, r.Mean), max(l.to, r.Mean)
		expected[i] = r.Variance
	}
	const quietShare = 0.02 // of the cells may lie below the law's least
	l.least = slices.Sorted(slices.Values(expected))[int(quietShare*float64(len(expected)))]
	l.terms[0] = medianOf(readings, varianceOf)
	for range refits {
		if !l.refit(readings, expected, degree) {
			break
		}
		for i, r := range readings {
			expected[i] = l.variance(r.Mean)
		}
	}
	l.misfit = misfit(readings, func(r survey.Reading) float64 { return l.variance(r.Mean) })
	return l
}

// refit solves the normal equations once, and reports whether they had a solution.
func (l *law) refit(readings []survey.Reading, expected []float64, degree int) bool {
	span := l.to - l.from
	if span == 0 {
		return false
	}
	var moments [5]float64 // of the weights, over the brightness as a share of the span
	var targets [3]float64
	for i, r := range readings {
		off := math.Log(r.Variance / expected[i])
		weight := weightOf(r) / (1 + square(off/farOff)) / (expected[i] * r.Variance)
		for k := range moments {
			moments[k] += weight
			if k < len(targets) {
				targets[k] += weight * r.Variance
			}
			weight *= (r.Mean - l.from) / span
		}
	}
	n := degree + 1
	normal := mat.NewSymDense(n, nil)
	for i := range n * n {
		normal.SetSym(i/n, i%n, moments[i/n+i%n])
	}
	var factors mat.Cholesky
	var terms mat.VecDense
	if !factors.Factorize(normal) || factors.SolveVecTo(&terms, mat.NewVecDense(n, targets[:n])) != nil {
		return false
	}
	for k := range n {
		l.terms[k] = terms.AtVec(k) / math.Pow(span, float64(k))
	}
	return true
}

// slope returns that of the polynomial at a brightness.
func (l law) slope(v float64) float64 { return l.terms[1] + 2*(v-l.from)*l.terms[2] }

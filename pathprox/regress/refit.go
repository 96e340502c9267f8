package regress

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Refit returns the least-squares weights for the columns of x where w is not
// zero, and zero for the rest. This undoes the shrinkage of a convex penalty. If
// those columns are dependent it returns the solution that has the least norm
// once they are scaled to equal length. It has no intercept: see [Solver.Refit].
func Refit(x mat.Matrix, y, w []float64) ([]float64, error) {
	p, err := checkShape(x, y)
	if err != nil {
		return nil, err
	}
	if err := checkWeights(w, p); err != nil {
		return nil, err
	}
	d, err := newDesign(x, support(w))
	if err != nil {
		return nil, err
	}
	return d.refit(y, w)
}

// Refit does what the function [Refit] does to a fit of the square loss, with the solver's
// data and intercept. The result has a Lambda of 0.
func (s *Solver) Refit(fit Fit) (Fit, error) {
	if s.problem.Loss != Square {
		return Fit{}, errors.New("regress: only the square loss can be refitted")
	}
	if err := checkWeights(fit.W, len(s.x)); err != nil {
		return Fit{}, err
	}
	y := slices.Clone(s.problem.Y)
	floats.AddConst(-s.interceptOf(y), y)
	w, err := design(pick(s.x, support(fit.W))).refit(y, fit.W)
	if err != nil {
		return Fit{}, err
	}
	return Fit{W: w, Intercept: s.interceptFor(w), Objective: s.loss.value(s.newPoint(w).z), Gap: 1, Converged: true}, nil
}

// refit takes the columns where w is not zero.
func (d design) refit(y, w []float64) (refit []float64, err error) {
	scales := make([]float64, len(d))
	for i, column := range d {
		if norm := floats.Norm(column, 2); norm > 0 {
			scales[i] = 1 / norm
		}
	}
	scaled, ok := d.iterateLeastSquares(scales, y)
	if !ok {
		if scaled, err = d.factorLeastSquares(scales, y); err != nil {
			return nil, err
		}
	}
	refit = make([]float64, len(w))
	for i, j := range support(w) {
		if refit[j] = scaled[i] * scales[i]; !finite(refit[j]) {
			return nil, errOverflow
		}
	}
	return refit, nil
}

// iterateLeastSquares solves for the scaled columns by conjugate gradients. On
// many well-conditioned columns that is far cheaper than a factorisation; on
// others it gives up.
func (d design) iterateLeastSquares(scales, y []float64) (w []float64, ok bool) {
	const iterations, tolerance = 200, 1e-12
	w = make([]float64, len(d))
	direction, gradient := make([]float64, len(d)), make([]float64, len(d))
	residual, change := slices.Clone(y), make([]float64, len(y))
	enough, previous := tolerance*floats.Norm(y, 2), 1.0
	for range min(iterations, 2*len(d)+1) {
		d.mulTransposed(gradient, residual)
		floats.Mul(gradient, scales)
		norm := floats.Norm(gradient, 2)
		if norm <= enough {
			return w, true
		}
		floats.AddScaledTo(direction, gradient, norm/previous*norm/previous, direction)
		d.mul(change, floats.MulTo(gradient, direction, scales))
		root := norm / floats.Norm(change, 2)
		floats.AddScaled(w, root*root, direction)
		floats.AddScaled(residual, -root*root, change)
		previous = norm
	}
	return nil, false
}

// factorLeastSquares solves for the scaled columns by their singular values.
func (d design) factorLeastSquares(scales, y []float64) ([]float64, error) {
	a, column := mat.NewDense(len(y), len(d), nil), make([]float64, len(y))
	for j := range d {
		a.SetCol(j, floats.ScaleTo(column, scales[j], d[j]))
	}
	var svd mat.SVD
	if !finite(mat.Sum(a)) || !svd.Factorize(a, mat.SVDThin) {
		return nil, errors.New("regress: the selected columns cannot be factorised")
	}
	w := mat.NewVecDense(len(d), nil)
	svd.SolveVecTo(w, mat.NewVecDense(len(y), y), svd.Rank(1e-12))
	return w.RawVector().Data, nil
}

package regress

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/pathprox"
)

// ista takes plain proximal gradient steps. Each minimises an upper bound that
// touches the objective at the current point, so the objective never rises.
func (s *Solver) ista(ctx context.Context, lambda float64, start []float64) (Fit, error) {
	current, next := s.newPoint(start), s.newPoint(start)
	stepper, fit := s.newStepper(lambda, current), Fit{Lambda: lambda, Gap: 1}
	for ; !fit.Converged && fit.Iterations < s.options.MaxIterations; fit.Iterations++ {
		length, err := stepper.step(ctx, next, current)
		if err != nil {
			return Fit{}, err
		}
		current, next, fit.Converged = next, current, length <= s.options.Tolerance
	}
	var err error
	fit.W = current.w
	fit.Objective, err = s.objective(current, lambda)
	return fit, err
}

// A step this short, relative to the weights, is as good as rounding error. It
// ends the fits in which the gap cannot close, such as those with a free path.
const fixedPoint = 1e-13

// fista takes proximal gradient steps from points extrapolated by the rule of
// Beck and Teboulle, and drops the momentum when it points uphill.
func (s *Solver) fista(ctx context.Context, lambda float64, start []float64) (Fit, error) {
	current, next, ahead := s.newPoint(start), s.newPoint(start), s.newPoint(start)
	stepper, fit := s.newStepper(lambda, current), Fit{Lambda: lambda}
	dual := 0.0
	for t := 1.0; !fit.Converged && fit.Iterations < s.options.MaxIterations; fit.Iterations++ {
		length, err := stepper.step(ctx, next, ahead)
		if err != nil {
			return Fit{}, err
		}
		// For a norm, w = prox(u) has lambda·penalty(w) = rho·(u − w)·w.
		penalty, uphill := 0.0, 0.0
		for j, w := range next.w {
			penalty += stepper.rho * (stepper.target[j] - w) * w
			uphill += (ahead.w[j] - w) * (w - current.w[j])
		}
		bound, err := s.lowerBound(stepper.slope, lambda)
		if err != nil {
			return Fit{}, err
		}
		dual = max(dual, bound)
		if fit.Objective = s.loss.value(next.z) + penalty; !finite(fit.Objective) {
			return Fit{}, errOverflow
		}
		fit.Gap = relativeGap(fit.Objective, dual)
		fit.Converged = fit.Gap <= s.options.Tolerance || length <= fixedPoint

		if uphill > 0 {
			t = 1
		}
		nextT := (1 + math.Sqrt(1+4*t*t)) / 2
		extrapolate(ahead.w, current.w, next.w, (t-1)/nextT)
		extrapolate(ahead.z, current.z, next.z, (t-1)/nextT)
		s.settle(ahead.z)
		current, next, t = next, current, nextT
	}
	fit.W = current.w
	return fit, nil
}

func extrapolate(dst, from, to []float64, momentum float64) {
	for i := range dst {
		dst[i] = to[i] + momentum*(to[i]-from[i])
	}
}

// lowerBound returns the dual objective at a gradient, scaled to be feasible.
func (s *Solver) lowerBound(g slope, lambda float64) (float64, error) {
	norm, err := s.dualNorm(g.w)
	return s.loss.dual(g.z, min(1, lambda/norm)), err
}

// dualNorm returns the dual norm of the penalty, or of its convex relaxation.
func (s *Solver) dualNorm(k []float64) (float64, error) {
	if p := s.problem.Penalty; p == pathprox.L0 || p == pathprox.L1 {
		return floats.Norm(k, math.Inf(1)), nil
	}
	norm, _, err := s.prox.DualNorm(k)
	return norm, err
}

func relativeGap(primal, dual float64) float64 {
	if primal <= max(dual, 0) {
		return 0
	}
	return 1 - max(dual, 0)/primal
}

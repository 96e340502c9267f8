package regress

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"

	"gonum.org/v1/gonum/floats"
)

// MaxLambda returns a lambda at and above which Fit from zero stays at zero. For
// psi and l1 it is the least such lambda; for phi and l0 it is the least at which
// ISTA's first trial step selects nothing. It is +Inf if a free path lowers the loss.
func (s *Solver) MaxLambda() (float64, error) {
	zero, g := s.newPoint(make([]float64, len(s.x))), s.newSlope()
	s.differentiate(g, zero)
	if !s.convex() {
		// A first step keeps a path if what that saves exceeds what it costs.
		floats.Mul(g.w, g.w)
		floats.Scale(1/(2*s.firstRho(zero)), g.w)
	}
	if !finite(floats.Sum(g.w)) {
		return 0, errOverflow
	}
	norm, err := s.dualNorm(g.w)
	return norm * (1 + 1e-12), err
}

// Lambdas returns count values that start at MaxLambda, each factor times the
// one before. The paper's factor is 2^(−1/4), about 0.84.
func (s *Solver) Lambdas(count int, factor float64) ([]float64, error) {
	if count < 1 || !(factor > 0 && factor < 1) {
		return nil, fmt.Errorf("regress: %d lambdas with factor %g; want 1 or more, and a factor between 0 and 1", count, factor)
	}
	top, err := s.MaxLambda()
	switch {
	case err != nil:
		return nil, err
	case top == 0:
		return nil, errors.New("regress: the solution is zero at every lambda")
	case !finite(top):
		return nil, errors.New("regress: no lambda makes the solution zero, since some path is free")
	}
	lambdas := make([]float64, count)
	for i := range lambdas {
		lambdas[i] = top * math.Pow(factor, float64(i))
	}
	return lambdas, nil
}

// Path fits each lambda in turn, starting from the fit before, so they should go
// from large to small. The fits are made as the loop asks for them, and the
// sequence ends after an error.
func (s *Solver) Path(ctx context.Context, lambdas []float64) iter.Seq2[Fit, error] {
	return func(yield func(Fit, error) bool) {
		var start []float64
		for _, lambda := range lambdas {
			fit, err := s.Fit(ctx, lambda, start)
			start = append(start[:0], fit.W...)
			if !yield(fit, err) || err != nil {
				return
			}
		}
	}
}

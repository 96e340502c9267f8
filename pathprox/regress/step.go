package regress

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// point is a vector of weights and its predictions.
type point struct{ w, z []float64 }

func (s *Solver) newPoint(w []float64) point {
	p := point{slices.Clone(w), make([]float64, len(s.problem.Y))}
	s.x.mul(p.z, p.w)
	s.settle(p.z)
	return p
}

// slope is the gradient of the loss with respect to predictions and weights.
type slope struct{ z, w []float64 }

func (s *Solver) newSlope() slope {
	return slope{make([]float64, len(s.problem.Y)), make([]float64, len(s.x))}
}

func (s *Solver) differentiate(g slope, at point) {
	s.loss.gradient(g.z, at.z)
	s.x.mulTransposed(g.w, g.z)
}

// stepper takes proximal gradient steps of length 1/rho.
type stepper struct {
	*Solver
	lambda, rho float64
	slope       slope     // where the last step started
	target      []float64 // of the last step, before the proximal operator
}

func (s *Solver) newStepper(lambda float64, start point) *stepper {
	return &stepper{s, lambda, s.firstRho(start), s.newSlope(), make([]float64, len(s.x))}
}

// firstRho returns the largest curvature of the loss along one weight. That is
// too little for most directions, but sparse steps need far less than the worst.
func (s *Solver) firstRho(at point) float64 {
	curvature, rho := make([]float64, len(at.z)), 0.0
	for i, z := range at.z {
		// The limit keeps rho of a size with the data where the loss is flat.
		z = min(math.Abs(z), 5)
		curvature[i] = s.loss.curvature(i, z, z)
	}
	for _, column := range s.x {
		sum := 0.0
		for i, x := range column[:len(curvature)] {
			sum += curvature[i] * x * x
		}
		rho = max(rho, sum)
	}
	if rho == 0 {
		return 1
	}
	return rho
}

// step moves from one point to the next, raising rho until the quadratic model
// of the loss is an upper bound there. It returns the length of the step relative
// to the weights.
func (s *stepper) step(ctx context.Context, next, from point) (float64, error) {
	s.differentiate(s.slope, from)
	for {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		floats.AddScaledTo(s.target, from.w, -1/s.rho, s.slope.w)
		if !finite(s.rho + floats.Dot(s.target, s.target)) {
			return 0, errOverflow
		}
		if err := s.prox.Prox(next.w, s.problem.Penalty, s.target, min(s.lambda/s.rho, math.MaxFloat64)); err != nil {
			return 0, err
		}
		s.x.mul(next.z, next.w)
		floats.AddConst(s.interceptOf(from.z), next.z)
		length := floats.Distance(next.w, from.w, 2)
		if length == 0 {
			return 0, nil
		}
		needed := s.bend(from.z, next.z) / length / length
		if needed <= s.rho {
			s.settle(next.z) // which only lowers the loss
			return length / max(floats.Norm(next.w, 2), length), nil
		}
		s.rho = min(max(needed, 1.25*s.rho), 4*s.rho)
	}
}

// bend returns twice the most by which the loss can exceed its tangent, going
// from one vector of predictions to another. Unlike a difference of losses, it
// stays accurate for short steps.
func (s *Solver) bend(from, to []float64) (sum float64) {
	noise := 1e-14 * floats.Norm(from, math.Inf(1))
	for i := range from {
		d := max(math.Abs(to[i]-from[i])-noise, 0)
		sum += s.loss.curvature(i, from[i], to[i]) * d * d
	}
	return sum
}

// objective evaluates the penalty afresh.
func (s *Solver) objective(at point, lambda float64) (float64, error) {
	penalty, err := s.prox.Value(s.problem.Penalty, at.w)
	return s.loss.value(at.z) + lambda*penalty, err
}

package regress

import (
	"context"
	"math"
	"slices"
)

// pathsPerRound is how many paths may join the active graph at a time. Finding
// one costs about as much as a gradient over all the variables, so a few a round
// save gradients, and many would mostly add paths that the next fit makes useless.
const pathsPerRound = 6

// activeSet fits on the subgraph of the active vertices, checks the result
// against the whole graph, and adds the paths that the gradient favours most.
func (s *Solver) activeSet(ctx context.Context, lambda float64, start []float64) (Fit, error) {
	active, g := support(start), s.newSlope()
	fit := Fit{Lambda: lambda, W: slices.Clone(start)}
	for {
		still, err := s.fitActive(ctx, &fit, active)
		if err != nil {
			return Fit{}, err
		}
		s.differentiate(g, s.newPoint(fit.W))
		grown, norm, err := s.grow(active, g.w, lambda)
		if err != nil {
			return Fit{}, err
		}
		fit.Gap = relativeGap(fit.Objective, s.loss.dual(g.z, min(1, lambda/norm)))
		fit.Converged = fit.Gap <= s.options.Tolerance || still && len(grown) == len(active)
		if fit.Converged || fit.Iterations >= s.options.MaxIterations {
			return fit, nil
		}
		active = grown
	}
}

// fitActive improves a fit by FISTA, with the other weights held at zero. It
// reports whether FISTA came to a fixed point with the gap still open.
func (s *Solver) fitActive(ctx context.Context, fit *Fit, active []int) (still bool, err error) {
	problem, options := s.problem, s.options
	if problem.Graph, err = s.problem.Graph.Subgraph(active); err != nil {
		return false, err
	}
	options.MaxIterations -= fit.Iterations
	sub, err := newSolver(pick(s.x, active), problem, options)
	if err != nil {
		return false, err
	}
	part, err := sub.fista(ctx, fit.Lambda, pick(fit.W, active))
	if err != nil {
		return false, err
	}
	for i, j := range active {
		fit.W[j] = part.W[i]
	}
	fit.Objective = part.Objective
	fit.Iterations += part.Iterations
	return part.Converged && part.Gap > options.Tolerance, nil
}

// grow returns the active vertices and those of the steepest paths, and the dual
// norm of the gradient, which it spoils: each path is sought with the gradient
// set to zero on those found before.
func (s *Solver) grow(active []int, gradient []float64, lambda float64) (grown []int, norm float64, err error) {
	grown = slices.Clone(active)
	for found := 0; found < pathsPerRound; {
		ratio, path, err := s.prox.DualNorm(gradient)
		if err != nil {
			return nil, 0, err
		}
		if norm = max(norm, ratio); ratio <= lambda {
			break
		}
		grown = append(grown, path...)
		for _, j := range path {
			gradient[j] = 0
		}
		if !math.IsInf(ratio, 1) { // free paths are always the steepest
			found++
		}
	}
	slices.Sort(grown)
	return slices.Compact(grown), norm, nil
}

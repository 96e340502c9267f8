package regress

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/denoise/denoise/pathprox"
)

// Problem is the data and the kind of model to fit.
type Problem struct {
	// X has a row for each sample and a column for each vertex. It is copied,
	// unless it is the transpose of a *mat.Dense; that one must not change
	// while the Solver is in use.
	X       mat.Matrix
	Y       []float64
	Loss    Loss
	Penalty pathprox.Penalty
	// Graph may be nil for l0 and l1.
	Graph *pathprox.Graph
}

// Options tune a Solver. The zero value gives the defaults.
type Options struct {
	// Tolerance is the relative duality gap at which to stop for psi and l1,
	// and the relative length of a step for phi and l0. The default is 1e-4.
	Tolerance float64
	// MaxIterations limits the proximal steps of one fit. The default is 10,000.
	MaxIterations int
	// ActiveSet, for psi only, solves on a subgraph that grows by the paths
	// that break the optimality conditions (Algorithm 2 of the paper). It gives
	// the same answer, and is much faster when that is very sparse.
	ActiveSet bool
	// Intercept adds a constant to the predictions, which no penalty shrinks. X is
	// then always copied.
	Intercept bool
}

// Fit is a fitted model.
type Fit struct {
	Lambda    float64
	W         []float64
	Objective float64 // the loss plus Lambda times the penalty
	// Gap bounds how far Objective is above the minimum, as a share of
	// Objective. It is 1, which says nothing, for phi and l0, and for a graph in
	// which some path is free.
	Gap        float64
	Iterations int
	// Converged is false if the iterations ran out first.
	Converged bool
	// Intercept is 0 unless [Options.Intercept] is set.
	Intercept float64
}

// Solver fits one problem at any lambda. It is not safe for concurrent use.
type Solver struct {
	problem Problem // without X
	options Options
	x       design
	means   []float64 // that were taken from the columns of x, if there is an intercept
	loss    loss
	prox    *pathprox.Solver
}

var errOverflow = errors.New("regress: the numbers overflow float64; rescale X and y")

// New checks a problem and returns its solver.
func New(p Problem, o Options) (*Solver, error) {
	width, err := checkShape(p.X, p.Y)
	if err != nil {
		return nil, err
	}
	switch {
	case p.Penalty == pathprox.L0 || p.Penalty == pathprox.L1:
		if p.Graph == nil {
			if p.Graph, err = pathprox.NewUniform(width, nil, 0); err != nil {
				return nil, err
			}
		}
	case p.Penalty != pathprox.Phi && p.Penalty != pathprox.Psi:
		return nil, fmt.Errorf("regress: unknown penalty %d", int(p.Penalty))
	case p.Graph == nil:
		return nil, fmt.Errorf("regress: %v needs a graph", p.Penalty)
	}
	switch {
	case p.Graph.Len() != width:
		return nil, fmt.Errorf("regress: X has %d columns and the graph has %d vertices", width, p.Graph.Len())
	case !(o.Tolerance >= 0) || o.MaxIterations < 0:
		return nil, fmt.Errorf("regress: tolerance %g and %d iterations; neither may be negative", o.Tolerance, o.MaxIterations)
	case o.ActiveSet && p.Penalty != pathprox.Psi:
		return nil, fmt.Errorf("regress: the active-set method is for psi, not %v", p.Penalty)
	}
	o.Tolerance, o.MaxIterations = cmp.Or(o.Tolerance, 1e-4), cmp.Or(o.MaxIterations, 10_000)
	columns := make([]int, width)
	for j := range columns {
		columns[j] = j
	}
	x, err := newDesign(p.X, columns)
	if err != nil {
		return nil, err
	}
	p.X, p.Y = nil, slices.Clone(p.Y)
	return newCentredSolver(x, p, o)
}

// newCentredSolver is newSolver for columns that are not yet centred.
func newCentredSolver(x design, p Problem, o Options) (*Solver, error) {
	s, err := newSolver(x, p, o)
	if err == nil && o.Intercept {
		s.x, s.means = x.centred()
	}
	return s, err
}

func newSolver(x design, p Problem, o Options) (*Solver, error) {
	l, err := newLoss(p.Loss, p.Y)
	if err != nil {
		return nil, err
	}
	s := &Solver{problem: p, options: o, x: x, loss: l, prox: pathprox.NewSolver(p.Graph)}
	s.prox.WarmStart = true
	return s, nil
}

func (s *Solver) convex() bool {
	return s.problem.Penalty == pathprox.Psi || s.problem.Penalty == pathprox.L1
}

// Fit fits the model at a positive lambda, from the weights start, or from zero
// if that is nil. If ctx ends first it returns the context's error. Running out
// of iterations is not an error: see [Fit.Converged].
func (s *Solver) Fit(ctx context.Context, lambda float64, start []float64) (Fit, error) {
	if !(lambda > 0 && finite(lambda)) {
		return Fit{}, fmt.Errorf("regress: lambda is %g; it must be positive and finite", lambda)
	}
	if start == nil {
		start = make([]float64, len(s.x))
	}
	if err := checkWeights(start, len(s.x)); err != nil {
		return Fit{}, err
	}
	method := s.ista
	if s.options.ActiveSet {
		method = s.activeSet
	} else if s.convex() {
		method = s.fista
	}
	fit, err := method(ctx, lambda, start)
	if err == nil {
		fit.Intercept = s.interceptFor(fit.W)
	}
	return fit, err
}

package netflow

import (
	"errors"
	"fmt"
	"math"
)

// Errors that Solve returns, perhaps wrapped.
var (
	// ErrInvalid means that an arc or a supply is malformed.
	ErrInvalid = errors.New("netflow: invalid problem")
	// ErrInfeasible means that no flow meets the supplies and the bounds.
	ErrInfeasible = errors.New("netflow: no feasible flow")
	// ErrUnbounded means that the cost can be made as low as one likes.
	ErrUnbounded = errors.New("netflow: the cost has no lower bound")
	// ErrOverflow means that a flow, a potential or the cost exceeds float64.
	ErrOverflow = errors.New("netflow: the numbers overflow float64")
	// ErrStalled means that rounding error keeps the solver from making
	// progress. It is the guard that bounds the running time.
	ErrStalled = errors.New("netflow: the problem is too ill-conditioned")
)

// Arc describes an arc, on which a flow x costs Cost·x + Quadratic·x²/2.
type Arc struct {
	From, To     int
	Lower, Upper float64 // may be −Inf and +Inf
	Cost         float64 // finite
	Quadratic    float64 // finite and not negative
}

// Solver holds a problem, its flows and the memory needed to solve it, which
// it reuses from one problem to the next. The zero value is a problem with no
// nodes. A Solver is not safe for concurrent use.
type Solver struct {
	arcs   []arc // during Solve, followed by one artificial arc for each node
	supply []float64
	err    error // the first fault in the description of the problem

	tree
	cycle   cycle
	pending []int32 // the arcs that the last pivots left outside the tree
	spanner
	descent
}

// maxCount keeps every index, artificial arcs included, within int32.
const maxCount = 1 << 28

// Reset starts a new problem with nodes 0 to nodes−1, no arcs and no supplies.
func (s *Solver) Reset(nodes int) {
	s.arcs, s.err = s.arcs[:0], nil
	if nodes < 0 || nodes > maxCount {
		s.reject("%d nodes", nodes)
		nodes = 0
	}
	s.supply = zeroed(s.supply, nodes)
}

// AddArc adds an arc and returns its number, counted from 0. Parallel arcs and
// loops are allowed. Solve reports a malformed arc.
func (s *Solver) AddArc(a Arc) int {
	i, n := len(s.arcs), uint(len(s.supply))
	switch {
	case uint(a.From) >= n || uint(a.To) >= n:
		s.reject("arc %d joins nodes %d and %d, of %d", i, a.From, a.To, n)
	case !(a.Lower <= a.Upper && a.Lower <= math.MaxFloat64 && a.Upper >= -math.MaxFloat64):
		s.reject("arc %d has bounds %g and %g", i, a.Lower, a.Upper)
	case !finite(a.Cost) || !finite(a.Quadratic) || a.Quadratic < 0:
		s.reject("arc %d has cost %g and quadratic term %g", i, a.Cost, a.Quadratic)
	case i >= maxCount:
		s.reject("more than %d arcs", maxCount)
	}
	s.arcs = append(s.arcs, arc{from: int32(a.From), to: int32(a.To),
		lower: a.Lower, upper: a.Upper, cost: a.Cost, quad: a.Quadratic})
	return i
}

// SetSupply sets the flow that enters the network at a node. A negative supply
// is a demand.
func (s *Solver) SetSupply(node int, supply float64) {
	if uint(node) >= uint(len(s.supply)) || !finite(supply) {
		s.reject("supply %g at node %d, of %d", supply, node, len(s.supply))
		return
	}
	s.supply[node] = supply
}

// SetFlow sets the flow from which Solve starts on an arc, in place of 0 or the
// last solution. It need not be feasible, but a feasible start near the optimum
// saves most of the work. Rounding errors are relative to the starting flows too.
func (s *Solver) SetFlow(arc int, flow float64) {
	if uint(arc) >= uint(len(s.arcs)) || !finite(flow) {
		s.reject("flow %g on arc %d, of %d", flow, arc, len(s.arcs))
		return
	}
	s.arcs[arc].flow = flow
}

func (s *Solver) reject(format string, args ...any) {
	if s.err == nil {
		s.err = fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
	}
}

// Solve finds an optimal flow and returns its cost. Afterwards the problem may
// be given more arcs or other supplies, and solved again from that flow.
func (s *Solver) Solve() (cost float64, err error) {
	if s.err != nil {
		return 0, s.err
	}
	count := len(s.arcs)
	defer func() { s.arcs = s.arcs[:count] }()
	s.plant()
	if err := s.makeFeasible(); err != nil {
		return 0, err
	}
	s.gather(true)
	s.span()
	if err := s.optimise(); err != nil {
		return 0, err
	}
	for i := range count {
		a := &s.arcs[i]
		cost += (a.cost + a.quad*a.flow/2) * a.flow
	}
	if !finite(cost) {
		return 0, ErrOverflow
	}
	return cost, nil
}

// Flow returns the flow on an arc after a successful Solve.
func (s *Solver) Flow(arc int) float64 { return s.arcs[arc].flow }

// Potential returns the potential of a node after a successful Solve. The
// potentials certify the optimum; only their differences have meaning.
func (s *Solver) Potential(node int) float64 { return s.nodes[:len(s.supply)][node].potential }

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// zeroed returns n zeros, in the memory of s if it is large enough.
func zeroed[T any](s []T, n int) []T {
	return append(s[:0], make([]T, n)...)
}

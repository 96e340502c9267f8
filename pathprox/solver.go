package pathprox

import (
	"fmt"
	"math"
)

// Solver computes penalties and proximal operators on one graph, and reuses its
// memory from call to call. It is not safe for concurrent use: give each
// goroutine its own.
//
// Every method returns an error for a vector of the wrong length or one that
// holds NaN or an infinity.
type Solver struct {
	// WarmStart makes Prox for psi start from the flow of its last call, which
	// is several times faster when the inputs are close, as in an iterative
	// method. The answer then depends on earlier calls, by rounding error only.
	WarmStart bool

	g *Graph
	network
	warm     flow // of the last Prox for psi
	flow     flow // of any other problem
	suffixes []suffix
}

// NewSolver returns a solver for g.
func NewSolver(g *Graph) *Solver {
	return &Solver{g: g, network: newNetwork(g)}
}

func (s *Solver) check(p Penalty, w []float64) error {
	if p < Phi || p > L1 {
		return fmt.Errorf("pathprox: unknown penalty %d", int(p))
	}
	if len(w) != s.g.Len() {
		return fmt.Errorf("pathprox: %d values for a graph of %d vertices", len(w), s.g.Len())
	}
	for j, x := range w {
		if !(math.Abs(x) <= math.MaxFloat64) {
			return fmt.Errorf("pathprox: value %d is %g", j, x)
		}
	}
	return nil
}

// Value returns the penalty of w. Phi and psi are +Inf if w is not zero at a
// vertex that lies on no path.
func (s *Solver) Value(p Penalty, w []float64) (float64, error) {
	if err := s.check(p, w); err != nil {
		return 0, err
	}
	total := 0.0
	if p == L0 || p == L1 {
		for _, x := range w {
			total += demand(p, x)
		}
		return total, nil
	}
	if s.uncoverable(w) != none {
		return math.Inf(1), nil
	}
	if err := s.cover(p, w); err != nil {
		return 0, err
	}
	for v := range s.g.vertices {
		if x := &s.g.vertices[v]; w[x.id] != 0 {
			total += s.shortfall(v) * x.cheapest
		}
	}
	return total + s.flow.cost(s.g), nil
}

// demand returns the flow that an entry needs through its vertex.
func demand(p Penalty, x float64) float64 {
	if x != 0 && (p == Phi || p == L0) {
		return 1
	}
	return math.Abs(x)
}

// uncoverable returns a vertex where w is not zero that lies on no path, or none.
func (s *Solver) uncoverable(w []float64) int {
	for j, x := range w {
		if x != 0 && !s.g.vertices[s.g.place[j]].coverable() {
			return j
		}
	}
	return none
}

// cover finds the cheapest flow that meets the demands of w, but for a shortfall
// at each vertex that its own cheapest path meets as cheaply. Paying that price
// for each unit of demand met takes the place of a lower bound on the flow.
func (s *Solver) cover(p Penalty, w []float64) error {
	for v := range s.g.vertices {
		x := &s.g.vertices[v]
		s.offers[v] = offer{}
		if w[x.id] != 0 {
			s.offers[v] = offer{gain: x.cheapest, width: demand(p, w[x.id])}
		}
	}
	s.flow.clear(s.g)
	return s.route(&s.flow, 0)
}

// shortfall returns the demand at a vertex that the flow of cover leaves unmet.
func (s *Solver) shortfall(v int) float64 {
	return max(s.offers[v].width-s.flow.vertices[v].through, 0)
}

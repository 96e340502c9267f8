package netflow

import "math"

// A node's imbalance counts as rounding error below these shares of the flow
// through the node (at the start) and of the largest such flow (at the end).
const (
	balanceTolerance  = 1e-13
	feasibleTolerance = 1e-12
)

// makeFeasible moves the starting flow within its bounds and balances it. What
// is out of balance goes on the artificial arcs, whose flow is then minimised.
func (s *Solver) makeFeasible() error {
	arcs := s.realArcs()
	artificial := s.arcs[len(arcs):]
	for v, b := range s.supply {
		artificial[v].flow, s.nodes[v].size = b, math.Abs(b)
	}
	for i := range arcs {
		a := &arcs[i]
		if a.flow < a.lower {
			a.flow = a.lower
		} else if a.flow > a.upper {
			a.flow = a.upper
		}
		if a.flow != 0 {
			artificial[a.from].flow -= a.flow
			artificial[a.to].flow += a.flow
			s.nodes[a.from].size += math.Abs(a.flow)
			s.nodes[a.to].size += math.Abs(a.flow)
		}
	}
	balanced, largest := true, 0.0
	for v := range artificial {
		a, through := &artificial[v], s.nodes[v].size
		largest = max(largest, through)
		balanced = balanced && math.Abs(a.flow) <= balanceTolerance*through
	}
	if !finite(largest) {
		return ErrOverflow
	}
	if !balanced {
		if err := s.drainArtificial(); err != nil {
			return err
		}
	}
	for v := range artificial {
		if artificial[v].flow > feasibleTolerance*largest {
			return ErrInfeasible
		}
		artificial[v] = arc{from: int32(v), to: s.root(), upper: math.Inf(1)}
	}
	return nil
}

// drainArtificial minimises the flow on the artificial arcs, at any real cost.
func (s *Solver) drainArtificial() error {
	arcs := s.realArcs()
	for i := len(arcs); i < len(s.arcs); i++ {
		a := &s.arcs[i]
		if a.cost = 1; a.flow < 0 {
			a.from, a.to, a.flow = a.to, a.from, -a.flow
		}
	}
	costs := make([][2]float64, len(arcs))
	for i := range arcs {
		a := &arcs[i]
		costs[i], a.cost, a.quad = [2]float64{a.cost, a.quad}, 0, 0
	}
	err := s.optimise()
	for i, c := range costs {
		arcs[i].cost, arcs[i].quad = c[0], c[1]
	}
	return err
}

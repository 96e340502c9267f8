package pathprox

import (
	"fmt"
	"math"
)

// Path is a path of a graph and the flow along it.
type Path struct {
	Vertices []int
	Flow     float64
}

// Paths returns paths that cover w at the least cost: the sum of their flows
// times their costs is the penalty of w. For phi each flow is 1; for psi the flows
// through vertex j add up to |w[j]| or more. For l0 and l1 each non-zero entry is
// a path by itself. It is an error if no path passes through a non-zero entry.
func (s *Solver) Paths(p Penalty, w []float64) ([]Path, error) {
	if err := s.check(p, w); err != nil {
		return nil, err
	}
	var paths []Path
	if p == L0 || p == L1 {
		for j, x := range w {
			if x != 0 {
				paths = append(paths, Path{[]int{j}, demand(p, x)})
			}
		}
		return paths, nil
	}
	if j := s.uncoverable(w); j != none {
		return nil, fmt.Errorf("pathprox: value %d is not zero, and no path passes through its vertex", j)
	}
	if err := s.cover(p, w); err != nil {
		return nil, err
	}
	covered := make([]float64, len(w))
	take := func(path []int32, flow float64) {
		for _, v := range path {
			covered[v] += flow
		}
		paths = append(paths, Path{s.g.ids(path), flow})
	}
	for v := range s.flow.vertices {
		for s.flow.vertices[v].source > 0 {
			if flow := s.peel(int32(v)); flow > 0 {
				take(s.path, flow)
			}
		}
	}
	// Last first, since the cheapest path to a vertex may cover earlier ones.
	for v := len(w) - 1; v >= 0; v-- {
		if need := s.offers[v].width; need-covered[v] > dust*need {
			s.path = s.g.appendCheapest(s.path[:0], int32(v))
			take(s.path, need-covered[v])
		}
	}
	return paths, nil
}

// peel takes out of s.flow a path that starts at v, which it leaves in s.path,
// and returns its flow: 0 if rounding error led it to a dead end. Either way it
// empties an arc.
func (s *Solver) peel(v int32) float64 {
	f := &s.flow
	used := []*float64{&f.vertices[v].source}
	s.path = s.path[:0]
	for v != none {
		s.path = append(s.path, v)
		x := &s.g.vertices[v]
		widest, next := &f.vertices[v].sink, int32(none)
		for i := x.first; i < x.end; i++ {
			if f.arcs[i] > *widest {
				widest, next = &f.arcs[i], s.g.arcs[i].to
			}
		}
		if *widest == 0 {
			*used[len(used)-1] = 0
			return 0
		}
		used, v = append(used, widest), next
	}
	flow := math.Inf(1)
	for _, x := range used {
		flow = min(flow, *x)
	}
	for _, x := range used {
		if *x-flow > dust**x {
			*x -= flow
		} else {
			*x = 0
		}
	}
	return flow
}

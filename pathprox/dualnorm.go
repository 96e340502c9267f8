package pathprox

import "math"

// suffix is the best way on from a vertex, the vertex included.
type suffix struct {
	net       float64 // sum − ratio × cost
	sum, cost float64
	next      int32
}

// DualNorm returns the dual norm of psi at k, which is the largest ratio of the
// sum of |k| along a path to the path's cost, and a path that attains it. The
// path is nil if the norm is 0, and the norm is +Inf if that path costs nothing.
// The proximal point of k is zero exactly when lambda is at least the norm.
func (s *Solver) DualNorm(k []float64) (norm float64, path []int, err error) {
	if err := s.check(Psi, k); err != nil {
		return 0, nil, err
	}
	largest := 0.0
	for v := range s.g.vertices {
		if x := &s.g.vertices[v]; x.coverable() {
			largest = max(largest, math.Abs(k[x.id]))
		}
	}
	scale := reciprocalScale(largest)
	ratio, best := 0.0, int32(none)
	for v := range s.g.vertices {
		x := &s.g.vertices[v]
		s.offers[v].gain = 0
		if !x.coverable() || k[x.id] == 0 {
			continue
		}
		s.offers[v].gain = math.Abs(k[x.id]) * scale
		if x.cheapest == 0 {
			return math.Inf(1), s.g.ids(s.g.appendCheapest(nil, int32(v))), nil
		}
		if own := s.offers[v].gain / x.cheapest; own > ratio {
			ratio, best = own, int32(v)
		}
	}
	if best == none {
		return 0, nil, nil
	}
	// Algorithm 1 of the paper, from a lower bound. The ratio grows each time.
	s.path = s.g.appendCheapest(s.path[:0], best)
	for better := s.steeperPath(ratio); better > ratio; better = s.steeperPath(ratio) {
		ratio = better
	}
	return ratio / scale, s.g.ids(s.path), nil
}

// steeperPath looks for a path whose gains exceed ratio times its cost. If there
// is one it leaves it in s.path and returns its ratio; if not it returns ratio.
func (s *Solver) steeperPath(ratio float64) float64 {
	g := s.g
	if s.suffixes == nil {
		s.suffixes = make([]suffix, g.Len())
	}
	// The margin keeps the rounding error of a long path that ties from hiding
	// a short one that is better.
	price, start := ratio*(1+1e-13), int32(none)
	for v := g.Len() - 1; v >= 0; v-- {
		x := &g.vertices[v]
		best := suffix{net: -price * x.sink, cost: x.sink, next: none}
		for _, a := range g.arcs[x.first:x.end] {
			on := &s.suffixes[a.to]
			if net := on.net - price*a.cost; net > best.net {
				best = suffix{net, on.sum, on.cost + a.cost, a.to}
			}
		}
		best.net += s.offers[v].gain
		best.sum += s.offers[v].gain
		s.suffixes[v] = best
		if own := best.sum / (x.source + best.cost); own > ratio {
			ratio, start = own, int32(v)
		}
	}
	if start != none {
		s.path = s.path[:0]
		for v := start; v != none; v = s.suffixes[v].next {
			s.path = append(s.path, v)
		}
	}
	return ratio
}

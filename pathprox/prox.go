package pathprox

import (
	"fmt"
	"math"
)

// Prox sets dst to the w that minimises
//
//	|u − w|²/2 + lambda·penalty(w).
//
// dst may be u itself. Lambda is finite and not negative; at 0, w is u. For phi
// and l0 each w[j] is u[j] or 0, and the minimiser need not be unique.
func (s *Solver) Prox(dst []float64, p Penalty, u []float64, lambda float64) error {
	if err := s.check(p, u); err != nil {
		return err
	}
	if len(dst) != len(u) {
		return fmt.Errorf("pathprox: room for %d values, not %d", len(dst), len(u))
	}
	if !(lambda >= 0 && lambda <= math.MaxFloat64) {
		return fmt.Errorf("pathprox: lambda is %g; it must be finite and 0 or more", lambda)
	}
	copy(dst, u)
	switch {
	case lambda == 0:
	case p == Phi:
		return s.proxPhi(dst, lambda)
	case p == Psi:
		return s.proxPsi(dst, lambda)
	case p == L0:
		for j, x := range dst {
			if keepGain(x, lambda) <= 1 {
				dst[j] = 0
			}
		}
	default:
		for j, x := range dst {
			dst[j] = withSign(math.Abs(x)-lambda, x)
		}
	}
	return nil
}

// keepGain returns what keeping x saves, x²/2, in units of lambda.
func keepGain(x, lambda float64) float64 { return x / lambda * (x / 2) }

// withSign returns size with the sign of x, or 0 if size is not positive.
func withSign(size, x float64) float64 {
	if size > 0 {
		return math.Copysign(size, x)
	}
	return 0
}

// proxPhi keeps the vertices of the flow in which the first unit through a
// vertex earns what keeping it saves. A vertex that would earn more than its
// cheapest path costs is sure to be kept. It earns just that cost, so that huge
// values do no harm, and gets that path if the flow passes it by.
func (s *Solver) proxPhi(w []float64, lambda float64) error {
	for v := range s.g.vertices {
		x := &s.g.vertices[v]
		s.offers[v] = offer{}
		if x.coverable() {
			s.offers[v] = offer{gain: min(keepGain(w[x.id], lambda), x.cheapest), width: 1}
		}
	}
	s.flow.clear(s.g)
	if err := s.route(&s.flow, 0); err != nil {
		return err
	}
	through := s.flow.vertices
	for v := range s.g.vertices {
		x := &s.g.vertices[v]
		sure := x.cheapest == 0 || keepGain(w[x.id], lambda) > x.cheapest
		if sure && w[x.id] != 0 && through[v].through == 0 {
			s.path = s.g.appendCheapest(s.path[:0], int32(v))
			for _, u := range s.path {
				through[u].through = 1
			}
		}
	}
	for v := range through {
		if through[v].through == 0 {
			w[s.g.vertices[v].id] = 0
		}
	}
	return nil
}

// proxPsi sets |w| to the flow through each vertex, up to |u|, in the flow where
// the marginal gain of a vertex falls from |u| to 0 as that much passes through.
// No value shrinks by more than lambda times the cost of its cheapest path.
func (s *Solver) proxPsi(w []float64, lambda float64) error {
	// The margin keeps a vertex's own cheapest path from being pruned on a tie.
	const margin = 1 + 1.0/64
	for v := range s.g.vertices {
		x := &s.g.vertices[v]
		s.offers[v] = offer{}
		if size := math.Abs(w[x.id]); x.coverable() && x.cheapest > 0 {
			s.offers[v] = offer{gain: min(size/lambda, margin*x.cheapest, math.MaxFloat64), width: size}
		}
	}
	if !s.WarmStart || s.warm.vertices == nil {
		s.warm.clear(s.g)
	}
	if err := s.route(&s.warm, lambda); err != nil {
		s.warm.clear(s.g)
		return err
	}
	for v := range s.g.vertices {
		x := &s.g.vertices[v]
		size, through := math.Abs(w[x.id]), s.warm.vertices[v].through
		if through < dust*size {
			through = 0
		}
		w[x.id] = withSign(max(min(size, through), size-lambda*x.cheapest), w[x.id])
	}
	return nil
}

package netflow

import "math"

const (
	// A reduced cost counts as zero below costTolerance times the size of its
	// terms. If rounds go by that find none above noiseCeiling, rounding error is
	// at work, and the tolerance grows towards it.
	costTolerance = 1e-15
	noiseCeiling  = 1e-10

	// A pivot on a curved cycle disturbs those that overlap it. Going over the
	// same arcs again is the cheapest way to settle which reach their bounds.
	// More than a few times is slower than conjugate gradients.
	revisits = 5
)

// progress is what a round of pivots did.
type progress struct {
	worst    float64 // the largest reduced cost acted on, relative to its terms
	curved   bool    // flow moved on a quadratic arc
	reshaped bool    // an arc reached or left a bound
}

// optimise pivots from a feasible flow and a strongly feasible tree until the
// optimality condition holds.
func (s *Solver) optimise() error {
	tolerance := costTolerance
	for round := range 1000 + 10*len(s.arcs) {
		done, err := s.round(tolerance, round == 0)
		if err != nil || done.worst == 0 {
			return err
		}
		if done.worst < noiseCeiling {
			tolerance *= 2
		}
		last := done
		for i := 0; i < revisits && last.curved && last.reshaped; i++ {
			if last, err = s.revisit(max(tolerance, done.worst/256)); err != nil {
				return err
			}
		}
		// Conjugate gradients stop at the first bound, so they wait a round or two
		// for the bounds to settle.
		if done.curved && (!last.reshaped || round%3 == 2) {
			s.descend(tolerance, done.reshaped)
		}
	}
	return ErrStalled
}

// round pivots on each arc that breaks the optimality condition. Unless it is
// thorough, it passes over arcs that meet it by potentials from earlier in the
// round. A round without pivots is exact either way.
func (s *Solver) round(tolerance float64, thorough bool) (done progress, err error) {
	for v := range s.root() {
		if !finite(s.node(v).size) {
			return done, ErrOverflow
		}
	}
	s.pending = s.pending[:0]
	arcs, nodes := s.realArcs(), s.nodes
	for i := range arcs {
		a := &arcs[i]
		from, to := &nodes[a.from], &nodes[a.to]
		if !thorough && a.settled(from, to) || from.arc == int32(i) || to.arc == int32(i) {
			continue
		}
		if !a.free() && a.settled(s.node(a.from), s.node(a.to)) {
			continue
		}
		if slope, size := a.slope(); math.Abs(slope+to.potential-from.potential) < tolerance*(size+from.size+to.size) {
			continue
		}
		if err := s.pivot(int32(i), tolerance, &done); err != nil {
			return done, err
		}
	}
	return done, nil
}

// settled reports whether the arc is at a bound that its reduced cost holds it to.
func (a *arc) settled(from, to *node) bool {
	reduced := a.cost + a.quad*a.flow + to.potential - from.potential
	return reduced >= 0 && a.flow == a.lower || reduced <= 0 && a.flow == a.upper
}

// revisit pivots again on the arcs that the last pivots left outside the tree.
func (s *Solver) revisit(tolerance float64) (done progress, err error) {
	again := s.pending
	s.pending = s.pending[:0] // each pivot adds one arc at most, so behind the loop
	for _, i := range again {
		if a := &s.arcs[i]; s.nodes[a.from].arc != i && s.nodes[a.to].arc != i {
			if err := s.pivot(i, tolerance, &done); err != nil {
				return done, err
			}
		}
	}
	return done, nil
}

package netflow

import "math"

const (
	// A reduced cost counts as zero below costTolerance times the size of its
	// terms. If rounds go by that find none above noiseCeiling, rounding error is
	// at work, and the tolerance grows towards it.
	costTolerance = 1e-15
	noiseCeiling  = 1e-10

	// Arcs whose room differs from a step by less than this share of it reach
	// their bounds together.
	tieTolerance = 1e-13
)

// cycleArc is an arc of the cycle along which a pivot sends flow.
type cycleArc struct {
	arc     int32
	below   int32 // the node that hangs by the arc; unused for the entering arc
	forward bool
	room    float64
}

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
	for range 1000 + 10*len(s.arcs) {
		done, err := s.round(tolerance)
		if err != nil || done.worst == 0 {
			return err
		}
		if done.worst < noiseCeiling {
			tolerance *= 2
		}
		if done.curved {
			s.descend(tolerance, done.reshaped)
		}
	}
	return ErrStalled
}

// round pivots on each arc that breaks the optimality condition.
func (s *Solver) round(tolerance float64) (done progress, err error) {
	arcs := s.realArcs()
	for i := range arcs {
		a := &arcs[i]
		from, to := s.node(a.from), s.node(a.to)
		reduced := a.cost + a.quad*a.flow + to.potential - from.potential
		if reduced >= 0 && a.flow == a.lower || reduced <= 0 && a.flow == a.upper {
			continue
		}
		_, size := a.slope()
		size += from.size + to.size
		if math.Abs(reduced) <= tolerance*size {
			if !finite(size) {
				return done, ErrOverflow
			}
			continue
		}
		if !finite(reduced) {
			return done, ErrOverflow
		}
		done.worst = max(done.worst, math.Abs(reduced)/size)
		if err := s.pivot(int32(i), reduced, &done); err != nil {
			return done, err
		}
	}
	return done, nil
}

// pivot sends flow round the cycle of an arc, in the direction that lowers the
// cost, until the cost stops falling or an arc reaches a bound. In the second
// case that arc leaves the tree.
func (s *Solver) pivot(entering int32, reduced float64, done *progress) error {
	a := &s.arcs[entering]
	done.reshaped = done.reshaped || !a.free()
	tail, head := a.from, a.to
	if reduced > 0 {
		tail, head = head, tail
	}
	middle := s.traceCycle(entering, reduced < 0, tail, head)

	// Of the arcs that block, the last from the apex leaves: that keeps the
	// tree strongly feasible.
	step, curvature, leaving := math.Inf(1), 0.0, -1
	for _, c := range s.cycle {
		if c.room < step {
			step = c.room
		}
		curvature += s.arcs[c.arc].quad
	}
	if best := math.Abs(reduced) / curvature; best < step {
		step = best
	}
	if !finite(step) || !finite(curvature) {
		return s.whyEndless(curvature)
	}
	for i, c := range s.cycle {
		blocks := c.room-step <= tieTolerance*step
		if blocks {
			leaving = i
		}
		if step > 0 {
			s.arcs[c.arc].move(step, c.forward, blocks)
		}
	}
	switch {
	case leaving > middle:
		s.rehang(s.cycle[leaving].below, head, tail, entering)
	case leaving >= 0 && leaving < middle:
		s.rehang(s.cycle[leaving].below, tail, head, entering)
	}
	s.version++
	done.curved = done.curved || curvature > 0 && step > 0
	done.reshaped = done.reshaped || leaving >= 0
	return nil
}

// traceCycle lists the arcs from the apex down to tail, the entering arc, and
// the arcs from head up to the apex. It returns the entering arc's place.
func (s *Solver) traceCycle(entering int32, forward bool, tail, head int32) int {
	nodes := s.nodes
	apex, other := tail, head
	for apex != other {
		if nodes[apex].depth < nodes[other].depth {
			apex, other = other, apex
		}
		apex = nodes[apex].parent
	}
	middle := int(nodes[tail].depth - nodes[apex].depth)
	length := middle + 1 + int(nodes[head].depth-nodes[apex].depth)
	if cap(s.cycle) < length {
		s.cycle = make([]cycleArc, 2*length)
	}
	cycle := s.cycle[:length]
	for i, v := middle-1, tail; i >= 0; i, v = i-1, nodes[v].parent {
		a := &s.arcs[nodes[v].arc]
		cycle[i] = cycleArc{nodes[v].arc, v, a.to == v, a.room(a.to == v)}
	}
	cycle[middle] = cycleArc{arc: entering, forward: forward, room: s.arcs[entering].room(forward)}
	for i, v := middle+1, head; i < length; i, v = i+1, nodes[v].parent {
		a := &s.arcs[nodes[v].arc]
		cycle[i] = cycleArc{nodes[v].arc, v, a.from == v, a.room(a.from == v)}
	}
	s.cycle = cycle
	return middle
}

// whyEndless tells a cycle that nothing limits from one whose limit overflows.
func (s *Solver) whyEndless(curvature float64) error {
	for _, c := range s.cycle {
		if curvature > 0 || finite(s.arcs[c.arc].bound(c.forward)) {
			return ErrOverflow
		}
	}
	return ErrUnbounded
}

// bound returns the bound that the flow meets going forward or backward.
func (a *arc) bound(forward bool) float64 {
	if forward {
		return a.upper
	}
	return a.lower
}

// room returns how far the flow can move forward or backward.
func (a *arc) room(forward bool) float64 {
	if forward {
		return a.upper - a.flow
	}
	return a.flow - a.lower
}

// move changes the flow by a step; one that blocks lands exactly on the bound.
func (a *arc) move(step float64, forward, blocks bool) {
	switch {
	case blocks:
		a.flow = a.bound(forward)
	case forward:
		a.flow += step
	default:
		a.flow -= step
	}
}

package netflow

import (
	"math"
	"slices"
)

// Arcs whose room differs from a step by less than this share of it reach their
// bounds together.
const tieTolerance = 1e-13

// cycle is the cycle that an arc closes in the tree. Its arcs run from the apex
// down to the entering arc, and from there up to the apex.
type cycle struct {
	arcs            []cycleArc
	middle          int     // the place of the entering arc
	slope, size     float64 // the marginal cost of flow round it, and the size of its terms
	curvature       float64
	ahead, backward float64 // the room for flow each way
}

type cycleArc struct {
	arc     int32
	below   int32 // the node that hangs by the arc; unused for the entering arc
	forward bool
}

// pivot sends flow round the cycle of an arc, in the direction that lowers the
// cost, until the cost stops falling or an arc reaches a bound. In the second
// case that arc leaves the tree.
func (s *Solver) pivot(entering int32, tolerance float64, done *progress) error {
	a, c := &s.arcs[entering], &s.cycle
	s.trace(entering)
	if !finite(c.size + c.curvature) {
		return ErrOverflow
	}
	if math.Abs(c.slope) <= tolerance*c.size || a.room(c.slope < 0) == 0 {
		return nil
	}
	step, room := -c.slope/c.curvature, c.ahead
	if c.slope > 0 {
		room = c.backward
	}
	s.version++
	if relative := math.Abs(c.slope) / c.size; relative > done.worst {
		done.worst = relative
	}
	done.curved = done.curved || c.curvature > 0 && room > 0
	if math.Abs(step)*(1+tieTolerance) < room {
		done.reshaped = done.reshaped || !a.free()
		for _, e := range c.arcs {
			s.arcs[e.arc].move(step, e.forward, false)
		}
		s.pending = append(s.pending, entering)
		return nil
	}
	done.reshaped = true
	tail, head := a.from, a.to
	if c.slope > 0 {
		c.reverse()
		tail, head = head, tail
	}
	if !finite(room) {
		return s.whyEndless()
	}
	s.exchange(tail, head, room)
	return nil
}

// exchange sends all the flow that the cycle has room for, from tail to head on
// the entering arc. Of the arcs that block, the last from the apex leaves the
// tree, which keeps it strongly feasible.
func (s *Solver) exchange(tail, head int32, step float64) {
	c, last := &s.cycle, 0
	for i, e := range c.arcs {
		a := &s.arcs[e.arc]
		blocks := a.room(e.forward)-step <= tieTolerance*step
		if blocks {
			last = i
		}
		a.move(step, e.forward, blocks)
	}
	entering, leaving := c.arcs[c.middle].arc, c.arcs[last]
	if last > c.middle {
		s.rehang(leaving.below, head, tail, entering)
	} else if last < c.middle {
		s.rehang(leaving.below, tail, head, entering)
	}
	if int(leaving.arc) < len(s.realArcs()) {
		s.pending = append(s.pending, leaving.arc)
	}
}

// trace sets s.cycle to the cycle of an arc, in the arc's direction.
func (s *Solver) trace(entering int32) {
	nodes, arcs := s.nodes, s.arcs
	tail, head := arcs[entering].from, arcs[entering].to
	apex, middle := s.apex(tail, head)
	list := slices.Grow(s.cycle.arcs[:0], middle+1)[:middle+1]
	list[middle] = cycleArc{arc: entering, forward: true}
	for i, v := middle-1, tail; i >= 0; i, v = i-1, nodes[v].parent {
		list[i] = cycleArc{nodes[v].arc, v, arcs[nodes[v].arc].to == v}
	}
	for v := head; v != apex; v = nodes[v].parent {
		list = append(list, cycleArc{nodes[v].arc, v, arcs[nodes[v].arc].from == v})
	}
	var slope, size, curvature float64
	ahead, backward := math.Inf(1), math.Inf(1)
	for _, e := range list {
		a := &arcs[e.arc]
		term, termSize := a.slope()
		up, down := a.upper-a.flow, a.flow-a.lower
		if !e.forward {
			term, up, down = -term, down, up
		}
		if up < ahead {
			ahead = up
		}
		if down < backward {
			backward = down
		}
		slope, size, curvature = slope+term, size+termSize, curvature+a.quad
	}
	// Rounding error grows with the length of the sum.
	size *= float64(1 + len(list)/8)
	s.cycle = cycle{list, middle, slope, size, curvature, ahead, backward}
}

func (c *cycle) reverse() {
	slices.Reverse(c.arcs)
	for i := range c.arcs {
		c.arcs[i].forward = !c.arcs[i].forward
	}
	c.middle = len(c.arcs) - 1 - c.middle
}

// whyEndless tells a cycle that nothing limits from one whose limit overflows.
func (s *Solver) whyEndless() error {
	for _, e := range s.cycle.arcs {
		if a := &s.arcs[e.arc]; a.quad > 0 || finite(a.bound(e.forward)) {
			return ErrOverflow
		}
	}
	return ErrUnbounded
}

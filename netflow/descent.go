package netflow

import "math"

// descent minimises the cost over the free arcs, the others held still.
//
// The unknowns are the flows on the chords: the free quadratic arcs outside the
// tree. The flows on the tree's free arcs, the branches, follow from them. The
// gradient is the chords' reduced costs, and a product with the Hessian is one
// pass up the branches and one down. Chords whose cycles lie apart form separate
// blocks, so that a bound met in one does not hold up the others.
type descent struct {
	members []member // by node
	chords  []chord  // of all blocks
	block   []chord  // of the block in hand
	branch  []branch // of the block in hand, parents first; 0 is the node it hangs from
}

type member struct {
	leader        int32 // union-find link, or none if the node's tree arc is not free
	chord, branch int32 // of a leader: its block's first chord and first node
	next          int32 // the next node of the block
	place         int32 // the node's index in descent.branch
}

// mover is an arc that conjugate gradients move.
type mover struct {
	arc      int32
	quad     float64
	rate     float64 // of the flow along the search direction
	moved    float64
	min, max float64 // the limits of moved
}

type chord struct {
	mover
	from, to int32 // nodes, and in a block indices of branches
	next     int32 // the next chord of the block
	gradient float64
	enough   float64 // a gradient this small counts as zero
	bend     float64 // the rate of gradient
}

// A branch is measured towards the root, whichever way its arc points.
type branch struct {
	mover
	parent int32
	upward bool
	bend   float64 // the rate of the node's potential
}

// While arcs are still reaching and leaving their bounds, it is enough to shrink
// the gradient by this factor.
const roughShrink = 1e-3

// descend runs conjugate gradients on each block, and leaves a strongly
// feasible tree.
func (s *Solver) descend(tolerance float64, rough bool) {
	shrink := 0.0
	if rough {
		shrink = roughShrink
	}
	s.gather(false)
	s.span()
	s.findBlocks(tolerance)
	blocked := false
	for v := range s.members {
		if s.members[v].chord != none && s.loadBlock(&s.members[v]) {
			blocked = s.minimiseBlock(shrink) || blocked
			s.storeBlock()
		}
	}
	s.version++
	if blocked {
		s.span()
	}
}

func (s *Solver) leader(v int32) int32 {
	for m := s.members; m[v].leader != v; v = m[v].leader {
		m[v].leader = m[m[v].leader].leader
	}
	return v
}

// findBlocks lists the chords and the nodes of each block under its leader.
func (s *Solver) findBlocks(tolerance float64) {
	s.members = zeroed(s.members, len(s.supply))
	members := s.members
	for _, v := range s.order {
		leader := int32(none)
		if n := &s.nodes[v]; s.arcs[n.arc].free() {
			if leader = members[n.parent].leader; leader == none {
				leader = v
			}
		}
		members[v] = member{leader: leader, chord: none, branch: none}
	}
	s.chords = s.chords[:0]
	for i := 0; i < len(s.links); i += 2 {
		if s.links[i].rank == 0 {
			continue
		}
		id := s.links[i].arc
		a := &s.arcs[id]
		from, to := &s.nodes[a.from], &s.nodes[a.to]
		if from.arc == id || to.arc == id || from == to || !a.free() {
			continue
		}
		slope, size := a.slope()
		s.chords = append(s.chords, chord{mover: mover{arc: id}, from: a.from, to: a.to,
			gradient: slope + to.potential - from.potential,
			enough:   tolerance / 4 * (size + from.size + to.size)})
		if members[a.from].leader != none && members[a.to].leader != none {
			members[s.leader(a.from)].leader = s.leader(a.to)
		}
	}
	for i := range s.chords {
		c := &s.chords[i]
		v := c.from
		if members[v].leader == none {
			v = c.to
		}
		leader := &members[s.leader(v)]
		c.next, leader.chord = leader.chord, int32(i)
	}
	for i := len(s.order) - 1; i >= 0; i-- {
		if v := s.order[i]; members[v].leader != none {
			leader := &members[s.leader(v)]
			members[v].next, leader.branch = leader.branch, v
		}
	}
}

// loadBlock copies a block into block and branch, unless it is optimal already.
func (s *Solver) loadBlock(leader *member) bool {
	optimal := true
	for i := leader.chord; i != none && optimal; i = s.chords[i].next {
		optimal = math.Abs(s.chords[i].gradient) <= 2*s.chords[i].enough
	}
	if optimal {
		return false
	}
	s.branch = append(s.branch[:0], branch{})
	for v := leader.branch; v != none; v = s.members[v].next {
		n := &s.nodes[v]
		upward := s.arcs[n.arc].from == v
		s.members[v].place = int32(len(s.branch))
		s.branch = append(s.branch, branch{mover: s.mover(n.arc, upward), parent: s.members[n.parent].place, upward: upward})
	}
	s.block = s.block[:0]
	for i := leader.chord; i != none; i = s.chords[i].next {
		c := s.chords[i]
		c.mover, c.from, c.to = s.mover(c.arc, true), s.members[c.from].place, s.members[c.to].place
		s.block = append(s.block, c)
	}
	return true
}

func (s *Solver) mover(arc int32, forward bool) mover {
	a := &s.arcs[arc]
	return mover{arc: arc, quad: a.quad, min: -a.room(!forward), max: a.room(forward)}
}

// storeBlock applies the block's moves to the arcs.
func (s *Solver) storeBlock() {
	for i := range s.block {
		s.store(&s.block[i].mover, true)
	}
	for i := 1; i < len(s.branch); i++ {
		s.store(&s.branch[i].mover, s.branch[i].upward)
	}
}

func (s *Solver) store(m *mover, forward bool) {
	a, step := &s.arcs[m.arc], math.Abs(m.moved)
	forward = forward == (m.moved > 0)
	a.move(step, forward, a.room(forward)-step <= tieTolerance*step)
}

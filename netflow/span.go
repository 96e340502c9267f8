package netflow

import (
	"math"
	"math/bits"
)

// spanner rebuilds the tree for the current flow by Prim's method, from the
// flattest arc to the most curved, and from arcs at a bound only when no free arc
// is left. So a free arc outside the tree closes a cycle of free arcs, of which
// it is about the most curved: conjugate gradients rely on both.
type spanner struct {
	links []link  // two for each candidate arc, one at either end
	first []int32 // by node: its first link, or none
	order []int32 // the nodes, parents before children

	queues  [ranks][]int32 // the links that leave the tree so far, by rank
	served  [ranks]int     // how many of each queue have been taken
	waiting uint64         // the ranks whose queues hold more
}

type link struct {
	arc, far int32 // the arc, and the node at its other end
	next     int32 // the next link at this end
	rank     int32 // while the arc is free
}

const (
	none      = -1
	ranks     = 64
	boundRank = ranks - 1
)

// gather chooses the candidates for span: all arcs, or else those that are free
// or in the tree. These are enough to rebuild it after any move on the free arcs.
func (s *Solver) gather(all bool) {
	s.first = zeroed(s.first, len(s.supply))
	for v := range s.first {
		s.first[v] = none
	}
	s.links = s.links[:0]
	arcs := s.realArcs()
	for i := range arcs {
		if a := &arcs[i]; all || a.free() {
			s.link(int32(i), a)
		}
	}
	for v := range s.root() {
		if i := s.nodes[v].arc; !all && int(i) < len(arcs) && !arcs[i].free() {
			s.link(i, &arcs[i])
		}
	}
}

func (s *spanner) link(i int32, a *arc) {
	rank, n := curvatureRank(a.quad), int32(len(s.links))
	s.links = append(s.links, link{i, a.to, s.first[a.from], rank}, link{i, a.from, none, rank})
	s.first[a.from] = n
	s.links[n+1].next, s.first[a.to] = s.first[a.to], n+1
}

// curvatureRank is 0 for a linear arc, and then goes up by one for each factor
// of 16 from 2⁻¹²⁴ to 2¹²⁴.
func curvatureRank(quad float64) int32 {
	if quad == 0 {
		return 0
	}
	exponent := int32(math.Float64bits(quad)>>52) - 1023
	return min(max(ranks/2+exponent>>2, 1), boundRank-1)
}

// span builds a strongly feasible tree from the gathered arcs. Nodes that were
// children of the root come first in becoming so again.
func (s *Solver) span() {
	s.version++
	s.order = s.order[:0]
	root, artificial := s.root(), int32(len(s.realArcs()))
	for pass := 0; len(s.order) < int(root); pass++ {
		for v := range root {
			if n := &s.nodes[v]; n.version < s.version && (n.parent == root || pass > 0) {
				s.attach(v, root, artificial+v)
				s.grow()
			}
		}
	}
}

// grow attaches nodes until no queued link leads to a new one.
func (s *Solver) grow() {
	for s.waiting != 0 {
		rank := bits.TrailingZeros64(s.waiting) % ranks
		i := s.queues[rank][s.served[rank]]
		if s.served[rank]++; s.served[rank] == len(s.queues[rank]) {
			s.queues[rank], s.served[rank] = s.queues[rank][:0], 0
			s.waiting &^= 1 << rank
		}
		if l := &s.links[i]; s.nodes[l.far].version < s.version {
			s.attach(l.far, s.links[i^1].far, l.arc)
		}
	}
}

// attach hangs v in the tree and queues the arcs by which other nodes can send
// flow to it. A node is in the tree when it is up to date.
func (s *Solver) attach(v, parent, arc int32) {
	n := &s.nodes[v]
	n.parent, n.arc = parent, arc
	s.refresh(n)
	s.order = append(s.order, v)
	for i := s.first[v]; i != none; i = s.links[i].next {
		l := &s.links[i]
		if s.nodes[l.far].version == s.version {
			continue
		}
		a, rank := &s.arcs[l.arc], l.rank%ranks
		if !a.free() {
			if rank = boundRank; a.room(a.to == v) == 0 {
				continue
			}
		}
		s.queues[rank] = append(s.queues[rank], i)
		s.waiting |= 1 << rank
	}
}

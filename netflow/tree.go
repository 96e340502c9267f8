package netflow

import "math"

// tree is a spanning tree of the nodes and an artificial root, which is the
// last node. It has parent links only: a node's potential is worked
// out from its parent's when it is needed, and remembered until the next
// change, so that a pivot never walks a subtree.
type tree struct {
	nodes   []node
	version uint64 // counts the changes to the tree and the flows
	marks   uint64 // counts the marks made
}

type node struct {
	parent, arc int32
	mark        uint64  // orders the nodes that apex has climbed through
	version     uint64  // when potential and size were worked out
	potential   float64 // the marginal cost of sending flow to the root
	size        float64 // times the machine epsilon, bounds the error in potential
}

func (s *Solver) root() int32 { return int32(len(s.supply)) }

// realArcs returns the arcs that are not artificial.
func (s *Solver) realArcs() []arc { return s.arcs[:len(s.arcs)-len(s.supply)] }

// plant adds an artificial arc from each node to the root and makes them the
// tree. As no arc leaves the root, they carry no flow unless they are given some.
func (s *Solver) plant() {
	root := s.root()
	s.nodes, s.version = zeroed(s.nodes, int(root)+1), 1
	for v := range root {
		s.nodes[v].parent, s.nodes[v].arc = root, int32(len(s.arcs))
		s.arcs = append(s.arcs, arc{from: v, to: root, upper: math.Inf(1)})
	}
	s.nodes[root].version = math.MaxUint64
}

// node returns a node, brought up to date.
func (s *Solver) node(v int32) *node {
	n := &s.nodes[v]
	if n.version < s.version {
		s.refresh(n)
	}
	return n
}

func (s *Solver) refresh(n *node) {
	parent, a := &s.nodes[n.parent], &s.arcs[n.arc]
	if parent.version < s.version {
		s.refresh(parent)
	}
	slope, size := a.slope()
	if a.from == n.parent {
		slope = -slope
	}
	n.potential = parent.potential + slope
	n.size = parent.size + size + math.Abs(n.potential)
	n.version = s.version
}

// rehang removes the tree arc above top, and hangs its subtree, which holds v,
// from parent by an arc.
func (s *Solver) rehang(top, v, parent, arc int32) {
	for parent != top {
		n := &s.nodes[v]
		v, parent, arc, n.parent, n.arc = n.parent, v, n.arc, parent, arc
	}
}

// apex returns the lowest common ancestor of u and v, and how far it is above u.
func (s *Solver) apex(u, v int32) (apex int32, height int) {
	nodes, root, first := s.nodes, s.root(), s.marks+1
	mark := first
	for ; u != root; u, mark = nodes[u].parent, mark+1 {
		nodes[u].mark = mark
	}
	nodes[root].mark, s.marks = mark, mark
	for nodes[v].mark < first {
		v = nodes[v].parent
	}
	return v, int(nodes[v].mark - first)
}

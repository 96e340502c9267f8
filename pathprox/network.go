package pathprox

import (
	"fmt"
	"math"

	"github.com/denoise/denoise/netflow"
)

// network finds the most profitable flow for the offers of the vertices. It
// prunes the graph and hands each part that is left to netflow. There node 0 is
// both source and sink, and each vertex is an entry node and an exit node, joined
// by one arc that earns the offer and one that takes any further flow for nothing.
type network struct {
	g      *Graph
	offers []offer

	reach  []reach
	useful []int32 // arcs that survive pruning, in order
	parts  disjointSets
	links  []partLink

	solver  netflow.Solver
	members []int32    // the vertices of the part in hand, last first
	outputs []*float64 // by arc of the solver: where its flow is added
	path    []int32    // scratch
}

type partLink struct {
	first, next int32 // the last vertex of the part that this one leads; the one before this
	arcs, end   int32 // the vertex's range in network.useful
	entry       int32 // its entry node; the exit node is the next
}

func newNetwork(g *Graph) network {
	n := g.Len()
	return network{g: g, offers: make([]offer, n), reach: make([]reach, n), parts: make(disjointSets, n), links: make([]partLink, n)}
}

// route replaces the starting flow f by an optimal one, but for paths of one
// vertex that no useful arc touches, which it leaves to the caller. If lambda is
// 0, vertices pay their offers. Otherwise the first unit earns width/lambda, and
// later ones less and less, down to nothing at width.
func (n *network) route(f *flow, lambda float64) error {
	n.prune(f)
	for k, i := range n.useful {
		l := &n.links[n.g.arcs[i].from]
		if l.end == 0 {
			l.arcs = int32(k)
		}
		l.end = int32(k) + 1
	}
	for v := range n.links {
		leader := &n.links[n.parts.find(int32(v))]
		n.links[v].next, leader.first = leader.first, int32(v)
	}
	for v := range n.links {
		switch first := n.links[v].first; first {
		case none:
		case int32(v):
			f.vertices[v] = vertexFlow{}
		default:
			if err := n.routePart(f, first, lambda); err != nil {
				return fmt.Errorf("pathprox: %w", err)
			}
		}
	}
	return nil
}

// units converts between the graph's numbers and the solver's, which are scaled
// by powers of two to lie far from overflow.
type units struct {
	flow  float64 // multiplies flows
	cost  float64 // multiplies costs
	start float64 // multiplies starting flows; 0 to start afresh
}

// chooseUnits scales the widths of the part in hand to about 1.
func (n *network) chooseUnits(f *flow, lambda float64) units {
	var width, gain, through float64
	for _, v := range n.members {
		width, gain = max(width, n.offers[v].width), max(gain, n.offers[v].gain)
		through = max(through, f.vertices[v].through)
	}
	u := units{flow: reciprocalScale(width), cost: reciprocalScale(gain)}
	if lambda > 0 {
		u.cost = min(lambda*u.flow, math.MaxFloat64)
	}
	// The rounding error of a much larger starting flow would swamp the answer.
	if through/256 <= width {
		u.start = u.flow
	}
	return u
}

// reciprocalScale returns a power of two near 1/x.
func reciprocalScale(x float64) float64 {
	_, exponent := math.Frexp(x)
	return math.Ldexp(1, min(max(-exponent, -1020), 1020))
}

func (n *network) routePart(f *flow, first int32, lambda float64) error {
	n.members, n.outputs = n.members[:0], n.outputs[:0]
	for v := first; v != none; v = n.links[v].next {
		n.links[v].entry = int32(2*len(n.members) + 1)
		n.members = append(n.members, v)
	}
	u := n.chooseUnits(f, lambda)
	n.solver.Reset(2*len(n.members) + 1)
	// Going against the arcs lets one round of the solver build whole paths.
	for _, v := range n.members {
		n.addVertex(f, v, lambda, u)
	}
	if _, err := n.solver.Solve(); err != nil {
		return err
	}
	for i, out := range n.outputs {
		*out = min(*out+n.solver.Flow(i)/u.flow, math.MaxFloat64)
	}
	return nil
}

// addVertex adds the arcs out of, through and into a vertex.
func (n *network) addVertex(f *flow, v int32, lambda float64, u units) {
	x, l, at := &n.g.vertices[v], &n.links[v], &f.vertices[v]
	offer, reach := n.offers[v], n.reach[v]
	entry, exit := int(l.entry), int(l.entry)+1
	if reach.prefix > x.sink || at.sink > 0 {
		n.addToll(exit, 0, x.sink, &at.sink, u)
	}
	for _, i := range n.useful[l.arcs:l.end] {
		a := &n.g.arcs[i]
		n.addToll(exit, int(n.links[a.to].entry), a.cost, &f.arcs[i], u)
	}
	if offer.gain > 0 {
		width := offer.width * u.flow
		paid := netflow.Arc{From: entry, To: exit, Upper: width, Cost: -offer.gain * u.cost}
		if lambda > 0 {
			paid.Cost, paid.Quadratic = -width, 1
		}
		start := min(at.through, offer.width)
		n.add(paid, start*u.start, &at.through)
		at.through -= start
	}
	n.addToll(entry, exit, 0, &at.through, u)
	if reach.suffix > x.source || at.source > 0 {
		n.addToll(0, entry, x.source, &at.source, u)
	}
}

// addToll adds an arc without limit, and moves the starting flow onto it.
func (n *network) addToll(from, to int, cost float64, flow *float64, u units) {
	// Offers are scaled to about 1 at most, so no flow pays this much.
	const prohibitive = 1 << 40
	n.add(netflow.Arc{From: from, To: to, Upper: math.Inf(1), Cost: min(cost*u.cost, prohibitive)}, *flow*u.start, flow)
	*flow = 0
}

func (n *network) add(a netflow.Arc, start float64, flow *float64) {
	if i := n.solver.AddArc(a); start > 0 {
		n.solver.SetFlow(i, start)
	}
	n.outputs = append(n.outputs, flow)
}

package pathprox

// offer is what a vertex pays for flow through it: at most gain a unit, in the
// units of the graph's costs, for the first width units.
type offer struct{ gain, width float64 }

// reach holds, for a vertex, the best net gains of the parts of a path up to it
// and from it on. Both count the vertex itself.
type reach struct{ prefix, suffix float64 }

// prune finds the arcs that an optimal flow may need, and groups their ends
// into connected parts. Flow that shares a vertex only lowers its gain, so if
// each vertex is taken to pay its full offer, an arc is of no use when
//
//   - every path through it loses, or
//   - starting afresh at its head is as good as the best way there through it, or
//   - ending at its tail is as good as the best way on through it, or
//   - ending at its tail and starting at its head costs no more than it does.
//
// Arcs that carry the starting flow f stay, so that f remains a flow.
func (n *network) prune(f *flow) {
	g, reach := n.g, n.reach
	for v := len(g.vertices) - 1; v >= 0; v-- {
		x := &g.vertices[v]
		best := -x.sink
		for _, a := range g.arcs[x.first:x.end] {
			if on := reach[a.to].suffix - a.cost; on > best {
				best = on
			}
		}
		reach[v].prefix, reach[v].suffix = -x.source, best+n.offers[v].gain
		n.parts[v], n.links[v] = int32(v), partLink{first: none}
	}
	n.useful = n.useful[:0]
	for v := range g.vertices {
		x := &g.vertices[v]
		prefix := reach[v].prefix + n.offers[v].gain
		reach[v].prefix = prefix
		if !x.coverable() {
			continue
		}
		for i := x.first; i < x.end; i++ {
			a := &g.arcs[i]
			head, there := &reach[a.to], prefix-a.cost
			source := g.vertices[a.to].source
			useful := there > -source && there+head.suffix > 0 &&
				head.suffix-a.cost > -x.sink && a.cost < x.sink+source
			if there > head.prefix {
				head.prefix = there
			}
			if useful || f.arcs[i] > 0 {
				n.useful = append(n.useful, i)
				n.parts.join(a.from, a.to)
			}
		}
	}
}

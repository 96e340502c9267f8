package pathprox

// flow is a flow from the source to the sink of a Graph.
type flow struct {
	vertices []vertexFlow
	arcs     []float64
}

type vertexFlow struct{ source, through, sink float64 }

// dust is the share of a flow below which a remainder is rounding error.
const dust = 1e-12

func (f *flow) clear(g *Graph) {
	f.vertices = append(f.vertices[:0], make([]vertexFlow, len(g.vertices))...)
	f.arcs = append(f.arcs[:0], make([]float64, len(g.arcs))...)
}

func (f *flow) cost(g *Graph) (total float64) {
	add := func(flow, cost float64) {
		if flow > 0 { // the cost may be infinite otherwise
			total += flow * cost
		}
	}
	for v, through := range f.vertices {
		if x := &g.vertices[v]; through != (vertexFlow{}) {
			add(through.source, x.source)
			add(through.sink, x.sink)
			for i := x.first; i < x.end; i++ {
				add(f.arcs[i], g.arcs[i].cost)
			}
		}
	}
	return total
}

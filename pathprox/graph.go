package pathprox

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Arc is an arc between two vertices, which are counted from 0, and its cost.
type Arc struct {
	From, To int
	Cost     float64
}

// Graph is a directed acyclic graph with costs. It never changes, so any number
// of goroutines may share it.
type Graph struct {
	// Inside a Graph, vertices go by their place in a topological order.
	vertices []vertex
	arcs     []arc   // sorted by tail
	place    []int32 // by the caller's number
}

type vertex struct {
	id           int32 // the caller's number
	first, end   int32 // the range of the arcs that leave it
	source, sink float64

	// The cheapest path through the vertex: its cost, +Inf if there is no
	// path, and the vertex's neighbours on it.
	cheapest   float64
	prev, next int32
}

type arc struct {
	from, to int32
	cost     float64
}

const none = -1

// CycleError reports that the arcs given for a graph form a cycle.
type CycleError struct {
	// Cycle lists the vertices of one cycle in order, from the lowest.
	Cycle []int
}

// Error names the cycle, or the start of a long one.
func (e *CycleError) Error() string {
	const shown = 20
	var names []string
	for _, v := range e.Cycle[:min(len(e.Cycle), shown)] {
		names = append(names, strconv.Itoa(v))
	}
	if len(e.Cycle) > shown {
		names = append(names, fmt.Sprintf("(%d more)", len(e.Cycle)-shown))
	}
	names = append(names, names[:min(len(names), 1)]...)
	return "pathprox: the graph has a cycle: " + strings.Join(names, " -> ")
}

// NewGraph returns the graph with len(source) vertices and the given arcs, in any
// order. It costs source[j] to start a path at vertex j and sink[j] to end one
// there. Costs are not negative; +Inf forbids the start, the end or the arc, and
// a path whose cost overflows is forbidden too. A cycle gives a [*CycleError].
func NewGraph(source, sink []float64, arcs []Arc) (*Graph, error) {
	if err := checkCosts(source, sink, arcs); err != nil {
		return nil, err
	}
	edges := make([]Edge, len(arcs))
	for i, a := range arcs {
		edges[i] = Edge{a.From, a.To}
	}
	if err := checkEdges(len(source), edges); err != nil {
		return nil, err
	}
	out := newAdjacency(len(source), edges)
	var cycle []int
	finished := out.search(func(edge int, stack []int) bool {
		cycle = stack[slices.Index(stack, edges[edge].To):]
		return false
	})
	if cycle != nil {
		lowest := slices.Index(cycle, slices.Min(cycle))
		return nil, &CycleError{slices.Concat(cycle[lowest:], cycle[:lowest])}
	}
	slices.Reverse(finished)

	g := &Graph{
		vertices: make([]vertex, len(source)),
		arcs:     make([]arc, 0, len(arcs)),
		place:    make([]int32, len(source)),
	}
	for v, id := range finished {
		g.place[id] = int32(v)
	}
	for v, id := range finished {
		first := len(g.arcs)
		for _, i := range out.leaving(id) {
			g.arcs = append(g.arcs, arc{int32(v), g.place[arcs[i].To], arcs[i].Cost})
		}
		g.vertices[v] = vertex{id: int32(id), first: int32(first), end: int32(len(g.arcs)), source: source[id], sink: sink[id]}
	}
	g.findCheapest()
	return g, nil
}

func checkCosts(source, sink []float64, arcs []Arc) error {
	if len(source) != len(sink) {
		return fmt.Errorf("pathprox: %d source costs but %d sink costs", len(source), len(sink))
	}
	for j := range source {
		if !(source[j] >= 0 && sink[j] >= 0) {
			return fmt.Errorf("pathprox: vertex %d has source cost %g and sink cost %g; costs must be 0 or more", j, source[j], sink[j])
		}
	}
	for _, a := range arcs {
		if !(a.Cost >= 0) {
			return fmt.Errorf("pathprox: arc %d -> %d has cost %g; costs must be 0 or more", a.From, a.To, a.Cost)
		}
	}
	return nil
}

// findCheapest finds the cheapest path through each vertex.
func (g *Graph) findCheapest() {
	before, after := make([]float64, g.Len()), make([]float64, g.Len())
	for v := range g.vertices {
		x := &g.vertices[v]
		before[v], after[v], x.prev, x.next = x.source, x.sink, none, none
	}
	for _, a := range g.arcs {
		if cost := before[a.from] + a.cost; cost < before[a.to] {
			before[a.to], g.vertices[a.to].prev = cost, a.from
		}
	}
	for _, a := range slices.Backward(g.arcs) {
		if cost := a.cost + after[a.to]; cost < after[a.from] {
			after[a.from], g.vertices[a.from].next = cost, a.to
		}
	}
	for v := range g.vertices {
		g.vertices[v].cheapest = before[v] + after[v]
	}
}

// appendCheapest appends the cheapest path through v.
func (g *Graph) appendCheapest(path []int32, v int32) []int32 {
	start := len(path)
	for u := g.vertices[v].prev; u != none; u = g.vertices[u].prev {
		path = append(path, u)
	}
	slices.Reverse(path[start:])
	for ; v != none; v = g.vertices[v].next {
		path = append(path, v)
	}
	return path
}

// ids translates places to the caller's numbers.
func (g *Graph) ids(path []int32) []int {
	ids := make([]int, len(path))
	for i, v := range path {
		ids[i] = int(g.vertices[v].id)
	}
	return ids
}

// coverable reports whether any path passes through the vertex.
func (x *vertex) coverable() bool { return x.cheapest <= math.MaxFloat64 }

// Len returns the number of vertices.
func (g *Graph) Len() int { return len(g.vertices) }

// Subgraph returns the graph of some distinct vertices and the arcs between
// them. Its vertex i is vertices[i].
func (g *Graph) Subgraph(vertices []int) (*Graph, error) {
	index := make(map[int32]int, len(vertices))
	source, sink := make([]float64, len(vertices)), make([]float64, len(vertices))
	for i, id := range vertices {
		if id < 0 || id >= g.Len() {
			return nil, fmt.Errorf("pathprox: no vertex %d in a graph of %d", id, g.Len())
		}
		v := g.place[id]
		if _, ok := index[v]; ok {
			return nil, fmt.Errorf("pathprox: vertex %d is listed twice", id)
		}
		index[v], source[i], sink[i] = i, g.vertices[v].source, g.vertices[v].sink
	}
	var arcs []Arc
	for i, id := range vertices {
		x := &g.vertices[g.place[id]]
		for _, a := range g.arcs[x.first:x.end] {
			if to, ok := index[a.to]; ok {
				arcs = append(arcs, Arc{i, to, a.cost})
			}
		}
	}
	return NewGraph(source, sink, arcs)
}

package pathprox

import (
	"fmt"
	"math"
	"slices"
)

// NewUniform returns the graph on n vertices in which a path costs gamma plus
// the number of its vertices. A larger gamma favours fewer and longer paths; at
// 0, phi is l0 and psi is l1. The edges must not form a cycle.
func NewUniform(n int, edges []Edge, gamma float64) (*Graph, error) {
	if err := checkEdges(n, edges); err != nil {
		return nil, err
	}
	if !(gamma >= 0) {
		return nil, fmt.Errorf("pathprox: gamma is %g; it must be 0 or more", gamma)
	}
	arcs := make([]Arc, len(edges))
	for i, e := range edges {
		arcs[i] = Arc{e.From, e.To, 1}
	}
	return NewGraph(slices.Repeat([]float64{gamma}, n), slices.Repeat([]float64{1}, n), arcs)
}

// NewGrid returns the graph of the frequencies of an e×e patch. Vertex r·e+c is
// row r and column c. Paths start at vertex 0, the mean (DC), go right and down,
// and cost the number of their vertices.
func NewGrid(e int) (*Graph, error) {
	if e < 1 || e > math.MaxInt16 {
		return nil, fmt.Errorf("pathprox: a grid cannot have side %d", e)
	}
	return NewGraph(gridCosts(e))
}

func gridCosts(e int) (source, sink []float64, arcs []Arc) {
	source = slices.Repeat([]float64{math.Inf(1)}, e*e)
	source[0] = 0
	for j := range e * e {
		if j%e+1 < e {
			arcs = append(arcs, Arc{j, j + 1, 1})
		}
		if j/e+1 < e {
			arcs = append(arcs, Arc{j, j + e, 1})
		}
	}
	return source, slices.Repeat([]float64{1}, e*e), arcs
}

// Transition is a step that a random walk takes with some probability.
type Transition struct {
	From, To    int
	Probability float64
}

// NewRandomWalk returns the graph in which a path costs one bit more than its
// coding length under a random walk, which makes phi a coding length for the set
// of vertices that its paths cover. The walk starts at vertex j with probability
// start[j]; from there it takes one of the steps, or ends with probability
// stop[j]. The probabilities of starting must add up to 1, as must those of
// leaving each vertex, and the steps must not form a cycle.
func NewRandomWalk(start, stop []float64, steps []Transition) (*Graph, error) {
	if len(start) != len(stop) {
		return nil, fmt.Errorf("pathprox: %d probabilities of starting but %d of stopping", len(start), len(stop))
	}
	const tolerance = 1e-6 // enough for probabilities that have been float32
	source, sink := make([]float64, len(start)), make([]float64, len(start))
	starting, leaving := 0.0, slices.Clone(stop)
	for j := range start {
		if !isProbability(start[j]) || !isProbability(stop[j]) {
			return nil, fmt.Errorf("pathprox: vertex %d has probabilities %g of starting and %g of stopping", j, start[j], stop[j])
		}
		source[j], sink[j] = 1+codingLength(start[j]), codingLength(stop[j])
		starting += start[j]
	}
	arcs := make([]Arc, len(steps))
	for i, t := range steps {
		if !isProbability(t.Probability) {
			return nil, fmt.Errorf("pathprox: step %d -> %d has probability %g", t.From, t.To, t.Probability)
		}
		arcs[i] = Arc{t.From, t.To, codingLength(t.Probability)}
	}
	g, err := NewGraph(source, sink, arcs)
	if err != nil {
		return nil, err
	}
	if math.Abs(starting-1) > tolerance {
		return nil, fmt.Errorf("pathprox: the probabilities of starting add up to %g, not 1", starting)
	}
	for _, t := range steps {
		leaving[t.From] += t.Probability
	}
	for j, sum := range leaving {
		if math.Abs(sum-1) > tolerance {
			return nil, fmt.Errorf("pathprox: the probabilities of leaving vertex %d add up to %g, not 1", j, sum)
		}
	}
	return g, nil
}

func isProbability(p float64) bool { return p >= 0 && p <= 1 }

func codingLength(p float64) float64 { return math.Abs(math.Log2(p)) }

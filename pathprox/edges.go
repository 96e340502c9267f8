package pathprox

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// Edge joins two vertices, which are counted from 0. It has no cost.
type Edge struct{ From, To int }

func checkEdges(n int, edges []Edge) error {
	if n < 0 || n > math.MaxInt32 || len(edges) > math.MaxInt32 {
		return fmt.Errorf("pathprox: a graph cannot have %d vertices and %d arcs", n, len(edges))
	}
	for _, e := range edges {
		if min(e.From, e.To) < 0 || max(e.From, e.To) >= n {
			return fmt.Errorf("pathprox: %d -> %d is outside a graph of %d vertices, counted from 0", e.From, e.To, n)
		}
	}
	return nil
}

// Orient turns an undirected graph on n vertices into an acyclic one as section
// 4.3 of the paper does: each edge gets a random direction, and then
// [BreakCycles] drops some. An edge that is listed twice, either way round, counts
// once. The result depends only on the edges and the seed.
func Orient(n int, edges []Edge, seed uint64) ([]Edge, error) {
	if err := checkEdges(n, edges); err != nil {
		return nil, err
	}
	rng := rand.New(rand.NewPCG(seed, 0))
	seen := make(map[Edge]bool, len(edges))
	var directed []Edge
	for _, e := range edges {
		if e = (Edge{min(e.From, e.To), max(e.From, e.To)}); seen[e] {
			continue
		}
		seen[e] = true
		if rng.IntN(2) == 0 {
			e = Edge{e.To, e.From}
		}
		directed = append(directed, e)
	}
	return BreakCycles(n, directed)
}

// BreakCycles returns the edges of a directed graph on n vertices, less those
// that close a cycle in a depth-first search. The rest form an acyclic graph, to
// which none of the dropped edges can be added back without making a cycle.
func BreakCycles(n int, edges []Edge) ([]Edge, error) {
	if err := checkEdges(n, edges); err != nil {
		return nil, err
	}
	dropped := make([]bool, len(edges))
	newAdjacency(n, edges).search(func(edge int, _ []int) bool {
		dropped[edge] = true
		return true
	})
	var kept []Edge
	for i, e := range edges {
		if !dropped[i] {
			kept = append(kept, e)
		}
	}
	return kept, nil
}

// Components returns the connected components of the vertices where w is not
// zero, whichever way the edges point. Pass the edges from before [Orient] to
// measure connection in the original graph. Each component is sorted, and they
// come in the order of their first vertices.
func Components(w []float64, edges []Edge) ([][]int, error) {
	if err := checkEdges(len(w), edges); err != nil {
		return nil, err
	}
	sets := make(disjointSets, len(w))
	for j := range sets {
		sets[j] = int32(j)
	}
	for _, e := range edges {
		if w[e.From] != 0 && w[e.To] != 0 {
			sets.join(int32(e.From), int32(e.To))
		}
	}
	var components [][]int
	index := make([]int, len(w))
	for j, x := range w {
		if x == 0 {
			continue
		}
		lowest := int(sets.find(int32(j)))
		if lowest == j {
			index[j], components = len(components), append(components, nil)
		}
		components[index[lowest]] = append(components[index[lowest]], j)
	}
	return components, nil
}

// disjointSets is a union-find structure. A set goes by its lowest member.
type disjointSets []int32

func (d disjointSets) find(v int32) int32 {
	for ; d[v] != v; v = d[v] {
		d[v] = d[d[v]]
	}
	return v
}

func (d disjointSets) join(u, v int32) {
	u, v = d.find(u), d.find(v)
	d[max(u, v)] = min(u, v)
}

// adjacency lists the edges that leave each vertex.
type adjacency struct {
	edges  []Edge
	sorted []int // the indices of the edges, by tail
	first  []int // by vertex: where its edges start in sorted
}

func newAdjacency(n int, edges []Edge) adjacency {
	a := adjacency{edges, make([]int, len(edges)), make([]int, n+1)}
	for _, e := range edges {
		a.first[e.From+1]++
	}
	for v := range n {
		a.first[v+1] += a.first[v]
	}
	next := slices.Clone(a.first)
	for i, e := range edges {
		a.sorted[next[e.From]] = i
		next[e.From]++
	}
	return a
}

func (a adjacency) leaving(v int) []int { return a.sorted[a.first[v]:a.first[v+1]] }

// search goes depth first and returns the vertices in the order it finishes
// them. It calls back for each edge that leads to a vertex on its stack, and
// gives up if that returns false.
func (a adjacency) search(back func(edge int, stack []int) bool) (finished []int) {
	const unseen, open, closed = 0, 1, 2
	state, next := make([]uint8, len(a.first)-1), slices.Clone(a.first)
	var stack []int
	for start := range state {
		if state[start] == unseen {
			state[start], stack = open, append(stack, start)
		}
		for len(stack) > 0 {
			v := stack[len(stack)-1]
			if next[v] == a.first[v+1] {
				state[v], stack, finished = closed, stack[:len(stack)-1], append(finished, v)
				continue
			}
			edge := a.sorted[next[v]]
			next[v]++
			switch to := a.edges[edge].To; {
			case state[to] == unseen:
				state[to], stack = open, append(stack, to)
			case state[to] == open && !back(edge, stack):
				return nil
			}
		}
	}
	return finished
}

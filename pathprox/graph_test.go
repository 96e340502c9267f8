package pathprox

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func randomEdges(rng *rand.Rand, n, count int) (edges []Edge) {
	for range count {
		edges = append(edges, Edge{rng.IntN(n), rng.IntN(n)})
	}
	return edges
}

func TestCyclesAreNamedAndBroken(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		n := 1 + rng.IntN(12)
		edges := randomEdges(rng, n, rng.IntN(3*n))
		kept, err := BreakCycles(n, edges)
		must(t, err)
		_, err = NewUniform(n, kept, 1)
		must(t, err)
		for _, e := range edges {
			if slices.Contains(kept, e) {
				continue
			}
			_, err := NewUniform(n, append(slices.Clone(kept), e), 1)
			var cycle *CycleError
			if !errors.As(err, &cycle) {
				t.Fatalf("%v was dropped from %v, and putting it back gives error %v", e, edges, err)
			}
			for i, v := range cycle.Cycle {
				if step := (Edge{v, cycle.Cycle[(i+1)%len(cycle.Cycle)]}); !slices.Contains(edges, step) {
					t.Fatalf("%v is not a cycle of %v", cycle.Cycle, edges)
				}
			}
		}
	}
}

func TestLongCycleHasAShortMessage(t *testing.T) {
	const n = 100_000
	var ring []Edge
	for v := range n {
		ring = append(ring, Edge{v, (v + 1) % n})
	}
	if _, err := NewUniform(n, ring, 1); err == nil || !strings.HasSuffix(err.Error(), "19 -> (99980 more) -> 0") {
		t.Errorf("error %.200v", err)
	}
}

func TestOrient(t *testing.T) {
	var star []Edge // a tree, so nothing need be dropped
	for v := 1; v < 50; v++ {
		star = append(star, Edge{0, v}, Edge{v, 0})
	}
	arcs, err := Orient(50, star, 1)
	must(t, err)
	again, _ := Orient(50, star, 1)
	other, _ := Orient(50, star, 2)
	if len(arcs) != 49 || !slices.Equal(arcs, again) || slices.Equal(arcs, other) {
		t.Errorf("seeds 1, 1 and 2 give\n%v\n%v\n%v", arcs, again, other)
	}
	arcs, err = Orient(30, randomEdges(rand.New(rand.NewPCG(2, 2)), 30, 200), 1)
	must(t, err)
	_, err = NewUniform(30, arcs, 1)
	must(t, err)
}

func TestComponents(t *testing.T) {
	got, err := Components([]float64{1, 0, 2, -1, 3, 1}, []Edge{{0, 1}, {1, 2}, {5, 0}, {4, 2}, {5, 4}})
	must(t, err)
	if want := [][]int{{0, 2, 4, 5}, {3}}; !reflect.DeepEqual(got, want) {
		t.Errorf("%v, want %v", got, want)
	}
}

func TestSubgraphForbidsTheOtherVertices(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	in, order := randomInstance(rng, 20, 4, rng.Float64), rng.Perm(20)
	kept, dropped := order[:12], order[12:]
	sub, err := in.solver(t).g.Subgraph(kept)
	must(t, err)
	in.arcs = slices.DeleteFunc(in.arcs, func(a Arc) bool { return slices.Contains(dropped, a.From) || slices.Contains(dropped, a.To) })
	part, whole := vector(12, rng.NormFloat64), make([]float64, 20)
	for i, j := range kept {
		whole[j] = part[i]
	}
	near(t, "psi", value(t, NewSolver(sub), Psi, part), value(t, in.solver(t), Psi, whole), 1e-12)
}

func TestRandomWalkCostsAreCodingLengths(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for range 50 {
		n := 1 + rng.IntN(6)
		start, stop := vector(n, rng.Float64), make([]float64, n)
		floats.Scale(1/floats.Sum(start), start)
		var steps []Transition
		for from := range n {
			stop[from] = 1
			for to := from + 1; to < n; to++ {
				p := stop[from] * rng.Float64() * float64(rng.IntN(2))
				steps, stop[from] = append(steps, Transition{from, to, p}), stop[from]-p
			}
		}
		g, err := NewRandomWalk(start, stop, steps)
		must(t, err)

		in := describe(g)
		kraft := 0.0
		for _, path := range in.allPaths() {
			kraft += math.Exp2(1 - in.cost(path))
		}
		near(t, "Kraft sum of the paths, less their extra bit", kraft, 1, 1e-12)
		if kraft := kraftSumOfCovers(t, NewSolver(g)); kraft > 1 || kraft <= 0 {
			t.Fatalf("the Kraft sum of phi is %g", kraft)
		}
	}
}

func describe(g *Graph) (in instance) {
	for _, x := range g.vertices {
		in.source, in.sink = append(in.source, x.source), append(in.sink, x.sink)
	}
	for _, a := range g.arcs {
		in.arcs = append(in.arcs, Arc{int(a.from), int(a.to), a.cost})
	}
	return in
}

// kraftSumOfCovers adds up 2^−phi over the sets that are the union of their own
// paths. No bound holds over all sets: the subsets of one path share its code.
func kraftSumOfCovers(t *testing.T, s *Solver) (sum float64) {
	n := s.g.Len()
	for set := 1; set < 1<<n; set++ {
		w := make([]float64, n)
		for j := range w {
			w[j] = float64(set >> j & 1)
		}
		paths, err := s.Paths(Phi, w)
		must(t, err)
		for _, path := range paths {
			for _, v := range path.Vertices {
				w[v] = 1
			}
		}
		if support(w) == set {
			sum += math.Exp2(-value(t, s, Phi, w))
		}
	}
	return sum
}

func second[T any](_ T, err error) error { return err }

func TestBadInput(t *testing.T) {
	one, nan := []float64{1}, math.NaN()
	s := gridSolver(t, 1)
	for want, err := range map[string]error{
		"1 source costs but 0":    second(NewGraph(one, nil, nil)),
		"source cost -1":          second(NewGraph([]float64{-1}, one, nil)),
		"has cost NaN":            second(NewGraph(one, one, []Arc{{Cost: nan}})),
		"0 -> 1 is outside":       second(NewGraph(one, one, []Arc{{To: 1}})),
		"cycle: 0 -> 0":           second(NewGraph(one, one, []Arc{{}})),
		"-1 vertices":             second(NewUniform(-1, nil, 1)),
		"gamma is NaN":            second(NewUniform(1, nil, nan)),
		"side 0":                  second(NewGrid(0)),
		"starting add up to 0.5":  second(NewRandomWalk([]float64{0.5}, one, nil)),
		"vertex 0 add up to 0.5":  second(NewRandomWalk(one, []float64{0.5}, nil)),
		"probability 2":           second(NewRandomWalk(one, one, []Transition{{Probability: 2}})),
		"-1 -> 0 is outside":      second(Components(one, []Edge{{From: -1}})),
		"0 -> 3 is outside":       second(Orient(1, []Edge{{To: 3}}, 0)),
		"listed twice":            second(s.g.Subgraph([]int{0, 0})),
		"no vertex 1":             second(s.g.Subgraph([]int{1})),
		"unknown penalty 7":       second(s.Value(7, one)),
		"0 values for a graph of": second(s.Paths(Phi, nil)),
		"value 0 is NaN":          s.Prox(one, L1, []float64{nan}, 1),
		"room for 0 values":       s.Prox(nil, Phi, one, 1),
		"lambda is -1":            s.Prox(one, Psi, one, -1),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

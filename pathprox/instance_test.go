package pathprox

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// instance is the description of a graph, for slow and obvious computations.
type instance struct {
	source, sink []float64
	arcs         []Arc
}

// randomInstance draws a DAG with shuffled vertex numbers and about degree arcs
// a vertex, some of them parallel.
func randomInstance(rng *rand.Rand, n int, degree float64, cost func() float64) instance {
	var in instance
	for range n {
		in.source, in.sink = append(in.source, cost()), append(in.sink, cost())
	}
	order := rng.Perm(n)
	for range int(degree * float64(n)) {
		if i, j := rng.IntN(n), rng.IntN(n); i != j {
			in.arcs = append(in.arcs, Arc{order[min(i, j)], order[max(i, j)], cost()})
		}
	}
	return in
}

// oneOf returns a function that draws one of the values.
func oneOf(rng *rand.Rand, values ...float64) func() float64 {
	return func() float64 { return values[rng.IntN(len(values))] }
}

func vector(n int, draw func() float64) []float64 {
	u := make([]float64, n)
	for j := range u {
		u[j] = draw()
	}
	return u
}

// cost returns the cost of a path, +Inf if the graph does not have it.
func (in instance) cost(path []int) float64 {
	total := in.source[path[0]] + in.sink[path[len(path)-1]]
	for i, to := range path[1:] {
		step := math.Inf(1)
		for _, a := range in.arcs {
			if a.From == path[i] && a.To == to {
				step = min(step, a.Cost)
			}
		}
		total += step
	}
	return total
}

// allPaths lists every path of finite cost.
func (in instance) allPaths() (paths [][]int) {
	var extend func(path []int)
	extend = func(path []int) {
		if !math.IsInf(in.cost(path), 1) {
			paths = append(paths, path)
		}
		for to := range in.source {
			if slices.ContainsFunc(in.arcs, func(a Arc) bool { return a.From == path[len(path)-1] && a.To == to }) {
				extend(append(slices.Clone(path), to))
			}
		}
	}
	for v := range in.source {
		extend([]int{v})
	}
	return paths
}

func (in instance) solver(t testing.TB) *Solver {
	t.Helper()
	g, err := NewGraph(in.source, in.sink, in.arcs)
	must(t, err)
	return NewSolver(g)
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func value(t testing.TB, s *Solver, p Penalty, w []float64) float64 {
	t.Helper()
	v, err := s.Value(p, w)
	must(t, err)
	return v
}

func prox(t testing.TB, s *Solver, p Penalty, u []float64, lambda float64) []float64 {
	t.Helper()
	w := make([]float64, len(u))
	must(t, s.Prox(w, p, u, lambda))
	return w
}

func dualNorm(t testing.TB, s *Solver, k []float64) float64 {
	t.Helper()
	norm, _, err := s.DualNorm(k)
	must(t, err)
	return norm
}

func objective(t testing.TB, s *Solver, p Penalty, u, w []float64, lambda float64) float64 {
	t.Helper()
	d := floats.Distance(u, w, 2)
	return d*d/2 + lambda*value(t, s, p, w)
}

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if got != want && !(math.Abs(got-want) <= tolerance && !math.IsInf(want, 0)) {
		t.Fatalf("%s = %g, want %g (off by %g)", what, got, want, got-want)
	}
}

func nearAll(t testing.TB, what string, got, want []float64, tolerance float64) {
	t.Helper()
	for j := range want {
		if !(math.Abs(got[j]-want[j]) <= tolerance) {
			t.Fatalf("%s: entry %d = %g, want %g (off by %g)", what, j, got[j], want[j], got[j]-want[j])
		}
	}
}

func checkKeptOrZero(t testing.TB, w, u []float64) {
	t.Helper()
	for j := range w {
		if w[j] != 0 && w[j] != u[j] {
			t.Fatalf("entry %d = %g, want 0 or %g", j, w[j], u[j])
		}
	}
}

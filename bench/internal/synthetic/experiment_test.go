package main

import (
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/denoise/denoise/pathprox"
	"github.com/denoise/denoise/pathprox/regress"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// band returns the graph that joins each vertex to the next three.
func band(vertices int) graph {
	g := graph{name: "band", vertices: vertices}
	for v := range vertices {
		for to := v + 1; to < min(v+4, vertices); to++ {
			g.edges = append(g.edges, pathprox.Edge{From: v, To: to})
		}
	}
	return g
}

func TestScenariosDifferInConnection(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	g := band(2000)
	d := g.orient(rng)
	for scenario, limits := range map[string][2]int{"flat": {110, 200}, "graph": {1, 5}, "path": {6, 100}} {
		w := d.drawModel(rng, scenario, 200)
		components, err := pathprox.Components(w, g.edges)
		must(t, err)
		if n := len(components); floats.Norm(w, 1) != 200 || n < limits[0] || n > limits[1] {
			t.Errorf("%s: %g weights in %d components", scenario, floats.Norm(w, 1), n)
		}
	}
}

// On a triangle, half a unit on each pair covers (1, 1, 1) for 1.5, which no
// set of whole pairs does. So with X = I and y = 2, each weight shrinks by lambda/2.
func TestPairGraph(t *testing.T) {
	pairs, err := pairGraph(3, band(3).edges)
	must(t, err)
	x := mat.NewDense(3, 6, []float64{1, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 1, 0, 0, 1})
	solver, err := regress.New(regress.Problem{X: x, Y: []float64{2, 2, 2}, Penalty: pathprox.Psi, Graph: pairs}, regress.Options{Tolerance: 1e-10})
	must(t, err)
	fit, err := solver.Fit(t.Context(), 1, nil)
	must(t, err)
	if w := predict(x, fit.W); !floats.EqualApprox(w, []float64{1.5, 1.5, 1.5}, 1e-4) {
		t.Errorf("weights %v, want 1.5", w)
	}
}

func TestLower(t *testing.T) {
	// With 3 degrees of freedom the critical t is 4.54. These differences have
	// a standard error of 1/√3.
	b := []float64{0, 0, 0, 0}
	for score, want := range map[float64]bool{4.4: false, 4.7: true, -9: false} {
		a := []float64{-1, 1, -1, 1}
		if floats.AddConst(-score/math.Sqrt(3), a); lower(a, b) != want {
			t.Errorf("t = %g: lower is %v", score, !want)
		}
	}
}

func TestRunResumesAndDraws(t *testing.T) {
	dir := t.TempDir()
	file, chart := filepath.Join(dir, "band.graph"), filepath.Join(dir, "chart.png")
	must(t, os.WriteFile(file, formatMETIS(band(30)), 0o666))
	report := func(results, repeats, gammas string) (string, error) {
		c, err := parseFlags([]string{"-results", filepath.Join(dir, results), "-chart", chart,
			"-repeats", repeats, "-gammas", gammas, "-per-octave", "1", "-tolerance", "0.05", file})
		must(t, err)
		var text strings.Builder
		err = run(t.Context(), c, &text, io.Discard)
		return text.String(), err
	}
	whole, err := report("whole", "2", "1")
	must(t, err)
	_, err = report("parts", "1", "1")
	must(t, err)
	if resumed, err := report("parts", "2", "1"); resumed != whole || err != nil || strings.Count(whole, `"band"`) != 9 {
		t.Errorf("in one run:\n%s\nin two, with error %v:\n%s", whole, err, resumed)
	}
	if _, err := report("parts", "3", "1,2"); err == nil {
		t.Error("results of different searches were mixed")
	}
	f, err := os.Open(chart)
	must(t, err)
	defer f.Close()
	_, err = png.Decode(f)
	must(t, err)
}

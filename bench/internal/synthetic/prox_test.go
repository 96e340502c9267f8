package main

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/pathprox"
)

// BenchmarkProxPGP measures one proximal step, from cold, on the PGP graph with
// gamma 1. The input is a model of the experiment with 300 or 1,068 weights, plus
// noise of deviation 0.2 everywhere; lambda selects about as many vertices.
func BenchmarkProxPGP(b *testing.B) {
	folder := cmp.Or(os.Getenv("DIMACS_GRAPHS"), "../../../../shared/data/graphs")
	g, err := readGraph(filepath.Join(folder, "PGPgiantcompo.graph"))
	if err != nil {
		b.Skip("set DIMACS_GRAPHS to a folder that holds the PGP graph: ", err)
	}
	lambdas := []float64{pathprox.Phi: 0.15, pathprox.Psi: 0.4}
	for _, penalty := range []pathprox.Penalty{pathprox.Phi, pathprox.Psi} {
		for _, k := range []int{300, g.vertices / 10} {
			for _, scenario := range scenarios {
				b.Run(fmt.Sprint(penalty, "/", k, "/", scenario), func(b *testing.B) {
					rng := rand.New(rand.NewPCG(1, 1))
					d := g.orient(rng)
					u := addNoise(rng, d.drawModel(rng, scenario, k), g.vertices, 0.2)
					benchmarkProx(b, d, penalty, u, lambdas[penalty])
				})
			}
		}
	}
}

func benchmarkProx(b *testing.B, d dag, penalty pathprox.Penalty, u []float64, lambda float64) {
	paths, err := pathprox.NewUniform(len(u), d.arcs, 1)
	must(b, err)
	solver, w := pathprox.NewSolver(paths), make([]float64, len(u))
	for b.Loop() {
		must(b, solver.Prox(w, penalty, u, lambda))
	}
	b.ReportMetric(float64(floats.Count(func(x float64) bool { return x != 0 }, w)), "nonzeros")
}

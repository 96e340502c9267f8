package regress_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/denoise/denoise/pathprox"
	"github.com/denoise/denoise/pathprox/regress"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// gaussian returns a matrix of independent standard normal values.
func gaussian(rng *rand.Rand, rows, columns int) *mat.Dense {
	x := mat.NewDense(rows, columns, nil)
	x.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, x)
	return x
}

// Recover a run of 5 among 60 variables on a chain, from 40 samples, and predict another.
func Example() {
	rng := rand.New(rand.NewPCG(1, 2))
	x, y := gaussian(rng, 41, 60), make([]float64, 41)
	for i := range y {
		y[i] = 10 + x.At(i, 20) - x.At(i, 21) + x.At(i, 22) + x.At(i, 23) - x.At(i, 24) + 0.05*rng.NormFloat64()
	}
	var chain []pathprox.Edge
	for j := range 59 {
		chain = append(chain, pathprox.Edge{From: j, To: j + 1})
	}
	graph := must(pathprox.NewUniform(60, chain, 4))

	problem := regress.Problem{X: x.Slice(0, 40, 0, 60), Y: y[:40], Penalty: pathprox.Phi, Graph: graph}
	fit, validation, err := must(regress.New(problem, regress.Options{Intercept: true})).Select(context.Background(), nil, 5, 1)
	if err != nil || validation.AtEnd {
		log.Fatal("try other lambdas: ", err)
	}
	fmt.Println("selected:", must(pathprox.Components(fit.W, chain)))
	fmt.Printf("weights: %.1f, intercept: %.1f\n", fit.W[20:25], fit.Intercept)
	fmt.Printf("predicted %.0f for %.0f\n", must(fit.Predict(x.Slice(40, 41, 0, 60)))[0], y[40])
	// Output:
	// selected: [[20 21 22 23 24]]
	// weights: [1.0 -1.0 1.0 1.0 -1.0], intercept: 10.0
	// predicted 8 for 8
}

// The protocol of the paper's breast-cancer study, on GENERATED data: nothing
// here says anything about real genes. Turn a network into a DAG, choose gamma
// and lambda by cross-validation on 80% of the samples, and report the balanced
// error on the rest and the connected components in the original network.
func Example_geneNetwork() {
	const samples, training, genes, involved = 200, 160, 80, 8
	rng := rand.New(rand.NewPCG(3, 4))
	var network []pathprox.Edge
	for j := 1; j < genes; j++ { // the first genes are connected among themselves
		network = append(network, pathprox.Edge{From: j, To: j - 1}, pathprox.Edge{From: j, To: rng.IntN(j)})
	}
	x, y := gaussian(rng, samples, genes), make([]float64, samples)
	for i := range y { // about a third of the labels are +1
		y[i] = math.Copysign(1, mat.Sum(x.Slice(i, i+1, 0, involved))+rng.NormFloat64()-1.3)
	}

	ctx, dag := context.Background(), must(pathprox.Orient(genes, network, 1))
	var best regress.Fit
	least := math.Inf(1)
	for _, gamma := range []float64{2, 8} {
		solver := must(regress.New(regress.Problem{
			X: x.Slice(0, training, 0, genes), Y: y[:training], Loss: regress.Logistic,
			Penalty: pathprox.Psi, Graph: must(pathprox.NewUniform(genes, dag, gamma)),
		}, regress.Options{ActiveSet: true, Intercept: true}))
		fit, v, err := solver.Select(ctx, must(solver.Lambdas(5, 0.7)), 5, 1)
		if must(v, err).Scores[v.Best] < least {
			least, best = v.Scores[v.Best], fit
		}
	}

	fmt.Printf("balanced error: %.2f\n", must(best.Score(regress.Logistic, x.Slice(training, samples, 0, genes), y[training:])))
	fmt.Println("involved genes missed:", floats.Count(func(x float64) bool { return x == 0 }, best.W[:involved]))
	fmt.Println("connected components:", len(must(pathprox.Components(best.W, network))))
	// Output:
	// balanced error: 0.27
	// involved genes missed: 0
	// connected components: 1
}

package main

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/pathprox"
)

var (
	scenarios   = []string{"flat", "graph", "path"}
	noiseLevels = []float64{0.2, 0.4, 0.8}
)

// dag is a graph whose edges have been given directions.
type dag struct {
	arcs                   []pathprox.Edge
	successors, neighbours [][]int
}

// orient directs the edges along a random order of the vertices.
func (g graph) orient(rng *rand.Rand) dag {
	rank := rng.Perm(g.vertices)
	d := dag{successors: make([][]int, g.vertices), neighbours: make([][]int, g.vertices)}
	for _, e := range g.edges {
		if rank[e.From] > rank[e.To] {
			e.From, e.To = e.To, e.From
		}
		d.arcs = append(d.arcs, e)
		d.successors[e.From] = append(d.successors[e.From], e.To)
		d.neighbours[e.From] = append(d.neighbours[e.From], e.To)
		d.neighbours[e.To] = append(d.neighbours[e.To], e.From)
	}
	return d
}

// drawModel returns weights of which k are −1 or +1 and the rest 0. In scenario
// flat they lie anywhere. In graph, five do, and each later one is next to an
// earlier one. In path, each follows an arc from the last, and a new path starts
// anywhere when no arc leads to a new vertex.
func (d dag) drawModel(rng *rand.Rand, scenario string, k int) []float64 {
	const seeds = 5
	w := make([]float64, len(d.successors))
	anywhere := rng.Perm(len(w))
	var candidates []int
	for chosen := range k {
		v := -1
		if scenario != "graph" || chosen >= seeds {
			v = drawUnused(rng, &candidates, w)
		}
		if v < 0 {
			v = drawUnused(rng, &anywhere, w)
		}
		w[v] = float64(2*rng.IntN(2) - 1)
		switch scenario {
		case "graph":
			candidates = append(candidates, d.neighbours[v]...)
		case "path":
			candidates = append(candidates[:0], d.successors[v]...)
		}
	}
	return w
}

// drawUnused takes vertices out of a pool at random until one has no weight. It
// returns −1 if none is left.
func drawUnused(rng *rand.Rand, pool *[]int, w []float64) int {
	for last := len(*pool) - 1; last >= 0; last-- {
		i := rng.IntN(last + 1)
		v := (*pool)[i]
		(*pool)[i] = (*pool)[last]
		if *pool = (*pool)[:last]; w[v] == 0 {
			return v
		}
	}
	return -1
}

// drawDesign returns a Gaussian matrix of p/2 rows whose p columns have mean 0
// and norm 1, stored by columns.
func drawDesign(rng *rand.Rand, p int) mat.Matrix {
	columns := mat.NewDense(p, p/2, nil)
	for j := range p {
		column := columns.RawRowView(j)
		for i := range column {
			column[i] = rng.NormFloat64()
		}
		floats.AddConst(-stat.Mean(column, nil), column)
		floats.Scale(1/floats.Norm(column, 2), column)
	}
	return columns.T()
}

func predict(x mat.Matrix, w []float64) []float64 {
	var z mat.VecDense
	z.MulVec(x, mat.NewVecDense(len(w), w))
	return z.RawVector().Data
}

// addNoise returns a noisy copy of the predictions of a model with k weights.
func addNoise(rng *rand.Rand, clean []float64, k int, sigma float64) []float64 {
	deviation := sigma * math.Sqrt(float64(k)/float64(len(clean)))
	y := make([]float64, len(clean))
	for i := range y {
		y[i] = clean[i] + deviation*rng.NormFloat64()
	}
	return y
}

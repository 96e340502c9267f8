package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/denoise/denoise/pathprox"
	"github.com/denoise/denoise/pathprox/regress"
)

var methods = []string{"l0", "phi", "l1", "pairs", "psi"}

// minVertices gives a model at least one weight.
const minVertices = 10

// search says how hard to look for each method's best model.
type search struct {
	gammas    []float64
	perOctave int // lambdas for each factor of 2
	tolerance float64
}

func (s search) String() string {
	gammas := strings.ReplaceAll(strings.Trim(fmt.Sprint(s.gammas), "[]"), " ", ",")
	return fmt.Sprintf("-gammas %s -per-octave %d -tolerance %g", gammas, s.perOctave, s.tolerance)
}

// repeat is what the nine problems of a repeat share.
type repeat struct {
	search
	name   string
	number int
	dag    dag
	x      mat.Matrix
	paths  []*pathprox.Graph // for each gamma
	pairs  *pathprox.Graph
	twice  mat.Matrix // x beside x
}

func newRepeat(g graph, number int, s search) (*repeat, error) {
	rng := rand.New(rand.NewPCG(uint64(number), 0))
	r := &repeat{search: s, name: g.name, number: number, dag: g.orient(rng), x: drawDesign(rng, g.vertices)}
	for _, gamma := range s.gammas {
		paths, err := pathprox.NewUniform(g.vertices, r.dag.arcs, gamma)
		if err != nil {
			return nil, err
		}
		r.paths = append(r.paths, paths)
	}
	var twice mat.Dense
	twice.Stack(r.x.T(), r.x.T())
	r.twice = twice.T()
	var err error
	r.pairs, err = pairGraph(g.vertices, r.dag.arcs)
	return r, err
}

// pairGraph expresses the penalty whose groups are the linked pairs as psi. Each
// of the p variables is the sum of a tail copy j and a head copy p+j, so that the
// only paths, each of cost 1, are the pairs and their single vertices.
func pairGraph(p int, edges []pathprox.Edge) (*pathprox.Graph, error) {
	arcs := make([]pathprox.Arc, len(edges))
	for i, e := range edges {
		arcs[i] = pathprox.Arc{From: e.From, To: p + e.To}
	}
	return pathprox.NewGraph(make([]float64, 2*p), slices.Repeat([]float64{1}, 2*p), arcs)
}

// trial is one regression problem.
type trial struct {
	*repeat
	clean, y []float64
}

// run draws the problem of a scenario and a noise level, and tries every method.
func (r *repeat) run(ctx context.Context, scenario string, sigma float64) (result, error) {
	stream := 1 + slices.Index(scenarios, scenario)*len(noiseLevels) + slices.Index(noiseLevels, sigma)
	rng := rand.New(rand.NewPCG(uint64(r.number), uint64(stream)))
	k := len(r.dag.successors) / 10
	truth := r.dag.drawModel(rng, scenario, k)
	clean := predict(r.x, truth)
	t := trial{r, clean, addNoise(rng, clean, k, sigma)}
	oracle, err := t.refitError(truth)
	if err != nil {
		return result{}, err
	}
	ratios := map[string]float64{}
	for _, method := range methods {
		best := math.Inf(1)
		for _, problem := range t.problems(method) {
			least, err := t.leastError(ctx, problem)
			if err != nil {
				return result{}, err
			}
			best = min(best, least)
		}
		ratios[method] = best / oracle
	}
	return result{setting{r.name, scenario, sigma}, r.number, r.search.String(), ratios}, nil
}

// problems returns a method's problem for each value of its parameter.
func (t trial) problems(method string) (problems []regress.Problem) {
	switch method {
	case "l0":
		return []regress.Problem{{X: t.x, Y: t.y, Penalty: pathprox.L0}}
	case "l1":
		return []regress.Problem{{X: t.x, Y: t.y, Penalty: pathprox.L1}}
	case "pairs":
		return []regress.Problem{{X: t.twice, Y: t.y, Penalty: pathprox.Psi, Graph: t.pairs}}
	}
	penalty := pathprox.Phi
	if method == "psi" {
		penalty = pathprox.Psi
	}
	for _, g := range t.paths {
		problems = append(problems, regress.Problem{X: t.x, Y: t.y, Penalty: penalty, Graph: g})
	}
	return problems
}

// leastError follows the regularisation path and returns the least error on it.
// It stops when the model is larger than both the true one and the best so far
// and its error is a tenth above the least, or when it has more weights than three
// quarters of the samples.
func (t trial) leastError(ctx context.Context, problem regress.Problem) (float64, error) {
	solver, err := regress.New(problem, regress.Options{Tolerance: t.tolerance})
	if err != nil {
		return 0, err
	}
	const octaves = 16
	lambdas, err := solver.Lambdas(octaves*t.perOctave, math.Exp2(-1/float64(t.perOctave)))
	if err != nil {
		return 0, err
	}
	p := len(t.dag.successors)
	least, leastSize := math.Inf(1), 0
	for fit, err := range solver.Path(ctx, lambdas) {
		if err != nil {
			return 0, err
		}
		w := fit.W[:p]
		if len(fit.W) > p {
			floats.Add(w, fit.W[p:])
		}
		size := floats.Count(func(x float64) bool { return x != 0 }, w)
		if 4*size > 3*len(t.y) {
			break
		}
		loss, err := t.refitError(w)
		if err != nil {
			return 0, err
		}
		if loss < least {
			least, leastSize = loss, size
		} else if loss > 1.1*least && size > max(leastSize, p/10) {
			break
		}
	}
	return least, nil
}

// refitError returns the squared error, against the clean predictions, of least
// squares on the support of w.
func (t trial) refitError(w []float64) (float64, error) {
	refit, err := regress.Refit(t.x, t.y, w)
	if err != nil {
		return 0, err
	}
	return regress.Score(regress.Square, t.x, t.clean, refit)
}

package pathprox

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

// smallCases runs a test on small graphs with smooth, tied, zero and forbidding costs.
func smallCases(t *testing.T, count int, test func(t *testing.T, in instance, u []float64, lambda float64)) {
	for seed := range count {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		cost := []func() float64{
			rng.ExpFloat64,
			oneOf(rng, 1, 2),
			oneOf(rng, 0, 0, 1, 3),
			oneOf(rng, 0, 0.5, 1, 4, math.Inf(1)),
		}[seed%4]
		entry := []func() float64{
			func() float64 { return 3 * rng.NormFloat64() },
			oneOf(rng, 0, 0, 1, -2, 2, 4),
			oneOf(rng, 2),
		}[seed%3]
		n := 1 + rng.IntN(7)
		in, u, lambda := randomInstance(rng, n, 2, cost), vector(n, entry), oneOf(rng, 0.1, 0.5, 1, 2)()
		if test(t, in, u, lambda); t.Failed() {
			t.Fatalf("seed %d", seed)
		}
	}
}

// coverCosts returns phi of every support, by trying every set of paths.
func (in instance) coverCosts() []float64 {
	costs := make([]float64, 1<<len(in.source))
	floats.AddConst(math.Inf(1), costs[1:])
	for _, path := range in.allPaths() {
		mask, cost := 0, in.cost(path)
		for _, v := range path {
			mask |= 1 << v
		}
		for set := range costs {
			costs[set] = min(costs[set], costs[set&^mask]+cost)
		}
	}
	return costs
}

func support(w []float64) (set int) {
	for j, x := range w {
		if x != 0 {
			set |= 1 << j
		}
	}
	return set
}

func checkPhiByBruteForce(t *testing.T, in instance, u []float64, lambda float64) {
	s, costs := in.solver(t), in.coverCosts()
	near(t, "phi", value(t, s, Phi, u), costs[support(u)], 1e-12*costs[support(u)])
	objective := func(set int) float64 {
		total := lambda * costs[set]
		for j, x := range u {
			if set>>j&1 == 0 {
				total += x * x / 2
			}
		}
		return total
	}
	best := math.Inf(1)
	for set := range costs {
		best = min(best, objective(set))
	}
	w := prox(t, s, Phi, u, lambda)
	checkKeptOrZero(t, w, u)
	near(t, "objective", objective(support(w)), best, 1e-12*best)
}

func TestPhiAgainstBruteForce(t *testing.T) { smallCases(t, 2000, checkPhiByBruteForce) }

func checkDualNormByBruteForce(t *testing.T, in instance, k []float64, _ float64) {
	ratio := func(path []int) (sum float64) {
		for _, v := range path {
			sum += math.Abs(k[v])
		}
		if sum == 0 {
			return 0
		}
		return sum / in.cost(path)
	}
	want := 0.0
	for _, path := range in.allPaths() {
		want = max(want, ratio(path))
	}
	got, path, err := in.solver(t).DualNorm(k)
	must(t, err)
	near(t, "dual norm", got, want, 1e-12*want)
	near(t, "ratio of the path", ratio(path), want, 1e-12*want)
}

func TestDualNormAgainstBruteForce(t *testing.T) { smallCases(t, 2000, checkDualNormByBruteForce) }

// The definition of psi is a linear program with one variable for each path.
func TestPsiAgainstLinearProgram(t *testing.T) {
	smallCases(t, 400, func(t *testing.T, in instance, w []float64, _ float64) {
		got := value(t, in.solver(t), Psi, w)
		if math.IsInf(in.coverCosts()[support(w)], 1) {
			near(t, "psi", got, math.Inf(1), 0)
			return
		}
		paths, n := in.allPaths(), len(w)
		a, b, c := mat.NewDense(n, len(paths)+n, nil), make([]float64, n), make([]float64, len(paths)+n)
		for i, path := range paths {
			c[i] = in.cost(path)
			for _, v := range path {
				a.Set(v, i, 1)
			}
		}
		for j, x := range w {
			a.Set(j, len(paths)+j, -1)
			b[j] = math.Abs(x)
		}
		want, _, err := lp.Simplex(c, a, b, 1e-10, nil)
		must(t, err)
		near(t, "psi", got, want, 1e-9*(1+want))
	})
}

// checkPsiOptimal tests the paper's conditions: the residual has a dual norm of
// at most lambda, and its product with w is lambda·psi(w).
func checkPsiOptimal(t *testing.T, s *Solver, u, w []float64, lambda float64) {
	t.Helper()
	residual := floats.SubTo(make([]float64, len(u)), u, w)
	if norm := dualNorm(t, s, residual); norm > lambda*(1+1e-8) {
		t.Fatalf("the residual has dual norm %g, above lambda %g", norm, lambda)
	}
	near(t, "residual·w", floats.Dot(residual, w), lambda*value(t, s, Psi, w), 1e-10*floats.Dot(u, u))
}

func TestProxPsiIsOptimalOnSmallGraphs(t *testing.T) {
	smallCases(t, 2000, func(t *testing.T, in instance, u []float64, lambda float64) {
		s := in.solver(t)
		checkPsiOptimal(t, s, u, prox(t, s, Psi, u, lambda), lambda)
	})
}

func TestProxPsiIsOptimalColdAndWarm(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for trial := range 40 {
		n := 20 + rng.IntN(150)
		cost := []func() float64{rng.ExpFloat64, oneOf(rng, 1), oneOf(rng, 0, 1, 1, 20)}[trial%3]
		in := randomInstance(rng, n, 1+4*rng.Float64(), cost)
		floats.AddConst(oneOf(rng, 0, 1, 20)(), in.source)
		cold, warm := in.solver(t), in.solver(t)
		warm.WarmStart = true
		u := vector(n, oneOf(rng, 0, 1, -1, 2))
		for _, jump := range []float64{1, 1, 1, 1e9, 1e-9, 1} {
			floats.Scale(jump, u)
			scale := floats.Norm(u, math.Inf(1))
			lambda := scale * math.Exp(-5*rng.Float64()) / 2
			w := prox(t, cold, Psi, u, lambda)
			checkPsiOptimal(t, cold, u, w, lambda)
			nearAll(t, "warm start", prox(t, warm, Psi, u, lambda), w, 1e-9*scale)
			floats.AddScaled(u, scale/20, vector(n, rng.NormFloat64))
		}
	}
}

func TestPathsCoverAtTheCostOfThePenalty(t *testing.T) {
	smallCases(t, 1000, func(t *testing.T, in instance, w []float64, _ float64) {
		s := in.solver(t)
		for _, p := range []Penalty{Phi, Psi} {
			want := value(t, s, p, w)
			paths, err := s.Paths(p, w)
			if math.IsInf(want, 1) != (err != nil) {
				t.Fatalf("%v is %g, and Paths gives error %v", p, want, err)
			}
			if err != nil {
				continue
			}
			total, through := 0.0, make([]float64, len(w))
			for _, path := range paths {
				if path.Flow <= 0 || p == Phi && path.Flow != 1 {
					t.Fatalf("%v: a path has flow %g", p, path.Flow)
				}
				total += path.Flow * in.cost(path.Vertices)
				for _, v := range path.Vertices {
					through[v] += path.Flow
				}
			}
			near(t, "cost of the paths", total, want, 1e-10*want)
			for j, x := range w {
				if through[j] < demand(p, x)-1e-10 {
					t.Fatalf("%v: flow %g through a vertex of value %g", p, through[j], x)
				}
			}
		}
	})
}

func TestGammaZeroGivesL0AndL1(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 20 {
		const n = 60
		var edges []Edge
		for _, a := range randomInstance(rng, n, 3, oneOf(rng, 1)).arcs {
			edges = append(edges, Edge{a.From, a.To})
		}
		g, err := NewUniform(n, edges, 0)
		must(t, err)
		s, u, lambda := NewSolver(g), vector(n, rng.NormFloat64), rng.Float64()
		hard, soft, kept := make([]float64, n), make([]float64, n), 0.0
		for j, x := range u {
			if x*x > 2*lambda {
				hard[j], kept = x, kept+1
			}
			soft[j] = max(x-lambda, 0) + min(x+lambda, 0)
		}
		for _, p := range []Penalty{Phi, L0} {
			nearAll(t, p.String(), prox(t, s, p, u, lambda), hard, 0)
			near(t, p.String(), value(t, s, p, hard), kept, 0)
		}
		for _, p := range []Penalty{Psi, L1} {
			nearAll(t, p.String(), prox(t, s, p, u, lambda), soft, 1e-14)
			near(t, p.String(), value(t, s, p, u), floats.Norm(u, 1), 1e-12)
		}
	}
}

package pathprox

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestWildScalesAgainstBruteForce(t *testing.T) {
	for seed := range 3000 {
		rng := rand.New(rand.NewPCG(uint64(seed), 4))
		n := 1 + rng.IntN(7)
		in := randomInstance(rng, n, 2, oneOf(rng, 0, 1e-30, 1e-8, 1, 1, 2, 3, 1e8, 1e18, 1e100, math.Inf(1)))
		u := vector(n, oneOf(rng, 0, 1e-40, -1e-5, 1, 2, -3, 1e5, 1e12, 1e60))
		lambda := oneOf(rng, 1e-100, 1e-12, 1, 1e12)()
		checkPhiByBruteForce(t, in, u, lambda)
		checkDualNormByBruteForce(t, in, u, lambda)
	}
}

// Whatever the numbers, the solver ends without an error, and its answers obey
// the bounds that each vertex's cheapest path gives.
func TestExtremeInputs(t *testing.T) {
	extremes := []float64{0, 5e-324, 1e-300, 1e-17, 1e-9, 1, 1, 3, 1e9, 1e17, 1e300, math.MaxFloat64}
	for seed := range 3000 {
		rng := rand.New(rand.NewPCG(uint64(seed), 5))
		few := func() func() float64 { return oneOf(rng, vector(1+rng.IntN(4), oneOf(rng, extremes...))...) }
		n := 1 + rng.IntN(30)
		s := randomInstance(rng, n, 3, few()).solver(t)
		s.WarmStart = true
		for range 2 {
			u, lambda := vector(n, few()), few()()
			what := fmt.Sprint("seed ", seed)
			w := make([]float64, n)
			for _, p := range []Penalty{Phi, Psi} {
				if err := s.Prox(w, p, u, lambda); err != nil {
					t.Fatal(what, p, err)
				}
				if _, err := s.Paths(p, w); err != nil && lambda > 0 {
					t.Fatal(what, p, err)
				}
				for j, x := range w {
					cheapest := s.g.vertices[s.g.place[j]].cheapest
					if !(x >= 0 && x <= u[j]) || p == Psi && x < u[j]-lambda*cheapest {
						t.Fatalf("%s: %v turns %g into %g", what, p, u[j], x)
					}
				}
				if v := value(t, s, p, u); !(v >= 0) {
					t.Fatalf("%s: %v is %g", what, p, v)
				}
			}
		}
	}
}

func TestTinyLambdaChangesNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	s, u := gridSolver(t, 8), vector(64, rng.NormFloat64)
	for p := Phi; p <= L1; p++ {
		for _, lambda := range []float64{0, 5e-324, 1e-300, 1e-30} {
			nearAll(t, fmt.Sprint(p, " at lambda ", lambda), prox(t, s, p, u, lambda), u, 0)
		}
		zero := make([]float64, 64)
		nearAll(t, fmt.Sprint(p, " of zero"), prox(t, s, p, zero, 1), zero, 0)
	}
}

// The authors' code forbids a start with a large cost, and fails if it is too large.
func TestHugeSourceCostsActAsInfinite(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	reference, u := gridSolver(t, 6), noisySpectrum(rng, 6)
	for _, huge := range []float64{1e3, 1e18, 1e300, math.MaxFloat64} {
		var in instance
		in.source, in.sink, in.arcs = gridCosts(6)
		for j := range in.source {
			in.source[j] = min(in.source[j], huge)
		}
		s := in.solver(t)
		for _, p := range []Penalty{Phi, Psi} {
			nearAll(t, p.String(), prox(t, s, p, u, 0.7), prox(t, reference, p, u, 0.7), 1e-12)
			near(t, p.String(), value(t, s, p, u), value(t, reference, p, u), 1e-10)
		}
		near(t, "dual norm", dualNorm(t, s, u), dualNorm(t, reference, u), 1e-12)
	}
}

// With near ties and scales far apart, the optimality conditions still hold to
// within a billionth of the largest value.
func TestProxPsiOnNearTiesAndWildScales(t *testing.T) {
	for seed := range 300 {
		rng := rand.New(rand.NewPCG(uint64(seed), 9))
		decades := func(n float64) func() float64 {
			return func() float64 { return math.Pow(10, n*(2*rng.Float64()-1)) }
		}
		kinds := []func() float64{decades(1), decades(4), decades(25), oneOf(rng, 0.1, 0.2, 0.3, 0.7),
			oneOf(rng, 1, 1+1e-15, 1+1e-13, 1-1e-10), oneOf(rng, 1, 2, 1e16, 3e16)}
		kind := func() func() float64 { return kinds[rng.IntN(len(kinds))] }
		n := 2 + rng.IntN(100)
		s, u := randomInstance(rng, n, 1+5*rng.Float64(), kind()).solver(t), vector(n, kind())
		lambda := kind()() * oneOf(rng, 1, 0.1, 0.01, 1e-6, 1e-12)()
		w, slack := prox(t, s, Psi, u, lambda), 1e-9*floats.Max(u)
		low, product := make([]float64, n), 0.0
		for j := range u {
			low[j] = max(u[j]-w[j]-slack, 0)
			product += (u[j] - w[j] + slack) * w[j]
		}
		if dualNorm(t, s, low) > lambda*(1+1e-9) || product < lambda*value(t, s, Psi, w)-slack*floats.Max(u)/1000 {
			t.Fatalf("seed %d: not optimal", seed)
		}
	}
}

package pathprox

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// noisySpectrum draws e×e coefficients that decay with frequency as those of
// a photograph do, at a random contrast, plus noise of deviation 1.
func noisySpectrum(rng *rand.Rand, e int) []float64 {
	u := make([]float64, e*e)
	contrast := float64(e) * 0.25 * math.Exp(1.2*rng.NormFloat64())
	for j := range u {
		f := math.Hypot(float64(j/e), float64(j%e))
		u[j] = rng.NormFloat64() * (1 + contrast/math.Max(1, math.Pow(f, 1.7)))
	}
	return u
}

// checkGridPsi compares the grid's solver with the general one, given a DC that
// is larger than any flow.
func checkGridPsi(t *testing.T, fast *gridPsi, general *Solver, u []float64, lambda float64) {
	t.Helper()
	got := slices.Clone(u)
	fast.prox(got, lambda)
	scale := floats.Norm(u[1:], math.Inf(1))
	u = slices.Clone(u)
	dc := u[0]
	u[0] = floats.Norm(u[1:], 1) + 2*lambda
	want := prox(t, general, Psi, u, lambda)
	want[0] = dc
	nearAll(t, fmt.Sprintf("e %d, lambda %g", fast.e, lambda), got, want, 1e-8*scale)
}

func gridSolver(t testing.TB, e int) *Solver {
	g, err := NewGrid(e)
	must(t, err)
	return NewSolver(g)
}

func TestGridPsiMatchesGeneral(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, e := range []int{4, 5, 6, 8, 11, 16, 32} {
		fast, general := newGridPsi(e), gridSolver(t, e)
		for range 8000 / (e * e * e / 4) {
			checkGridPsi(t, fast, general, noisySpectrum(rng, e), 0.2+1.3*rng.Float64())
		}
		checkGridPsi(t, fast, general, noisySpectrum(rng, e), 1)
	}
}

func TestGridPsiDegenerate(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, e := range []int{4, 6, 8} {
		fast, general := newGridPsi(e), gridSolver(t, e)
		for _, values := range [][]float64{{0}, {1}, {0, 1}, {0, 0, 0, -3}, {0, 1, -2, 3}, {1e-30, 1, 1e30}, {1e-200, 3e-200}, {1e200, 3e200}} {
			for _, share := range []float64{0, 1e-100, 1e-9, 0.25, 1.0 / 3, 0.5, 1, 1e9} {
				for range 3 {
					u := vector(e*e, oneOf(rng, values...))
					checkGridPsi(t, fast, general, u, share*floats.Norm(u[1:], math.Inf(1)))
				}
			}
		}
	}
}

func TestGridPsiLeavesNonFiniteInputAlone(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
		u := slices.Repeat([]float64{3}, 16)
		u[15] = bad
		newGridPsi(4).prox(u, 1)
		nearAll(t, "output", u, slices.Repeat([]float64{3}, 15), 0)
	}
}

func TestGridPsiDoesNotAllocate(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	s, patch, u := newGridPsi(8), noisySpectrum(rng, 8), make([]float64, 64)
	if n := testing.AllocsPerRun(10, func() { copy(u, patch); s.prox(u, 0.7) }); n != 0 {
		t.Errorf("%g allocations a call", n)
	}
}

func BenchmarkGridPsi(b *testing.B) {
	for _, e := range []int{6, 8, 16} {
		for _, lambda := range []float64{0.5, 0.9, 1.2} {
			b.Run(fmt.Sprintf("e=%d/lambda=%g", e, lambda), func(b *testing.B) {
				rng := rand.New(rand.NewPCG(1, 2))
				patches := make([][]float64, 256)
				for i := range patches {
					patches[i] = noisySpectrum(rng, e)
				}
				s, u := newGridPsi(e), make([]float64, e*e)
				for i := 0; b.Loop(); i++ {
					copy(u, patches[i%len(patches)])
					s.prox(u, lambda)
				}
			})
		}
	}
}

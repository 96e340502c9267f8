package pathprox

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/internal/compute/kernel"
)

func batchOf(grid func() []float64) (u []float32) {
	for l := range Lanes {
		values := grid()
		u = slices.Grow(u, len(values)*Lanes)[:len(values)*Lanes]
		for j, v := range values {
			u[j*Lanes+l] = float32(v)
		}
	}
	return u
}

// checkBatchPsi compares a batch with gridPsi, to within the rounding of each grid's largest value.
func checkBatchPsi(t *testing.T, path string, s *batchPsi, u []float32) {
	t.Helper()
	got := slices.Clone(u)
	s.prox(got)
	for l := range Lanes {
		want := laneOf(u, l)
		largest := max(s.lambda, floats.Norm(want[1:], math.Inf(1)))
		s.single.prox(want, s.lambda)
		nearAll(t, fmt.Sprintf("%s, e %d, lambda %g", path, s.single.e, s.lambda), laneOf(got, l), want, 1e-5*largest)
	}
}

func TestBatchPsiMatchesGridPsi(t *testing.T) {
	for path := range kernel.EachPath {
		rng := rand.New(rand.NewPCG(1, 2))
		for _, e := range []int{4, 5, 6, 8, 11, kernel.MaxProjected, kernel.MaxProjected + 1} {
			for _, lambda := range []float64{0.2, 0.7, 1.2, 3} {
				s := newBatchPsi(e, lambda)
				for range 1000 / (e * e * e) {
					checkBatchPsi(t, path, s, batchOf(func() []float64 { return noisySpectrum(rng, e) }))
				}
				if lambda > 1 {
					checkBatchPsi(t, path, s, batchOf(func() []float64 { return noisySpectrum(rng, e) }))
				}
			}
		}
	}
}

func TestBatchPsiDegenerate(t *testing.T) {
	for path := range kernel.EachPath {
		rng := rand.New(rand.NewPCG(3, 4))
		for _, e := range []int{4, 6} {
			for _, values := range [][]float64{{0}, {1}, {0, 1}, {0, 0, 0, -3}, {0, 1, -2, 3}, {0, 1, 500}, {1e-30, 1, 1e30}} {
				for _, lambda := range []float64{1e-40, 0.25, 1.0 / 3, 0.5, 1, 1e9} {
					checkBatchPsi(t, path, newBatchPsi(e, lambda), batchOf(func() []float64 { return vector(e*e, oneOf(rng, values...)) }))
				}
			}
		}
	}
}

// The answers would be right even if every grid went to gridPsi. Steep grids need the corrections.
func TestLanesSolveMostGrids(t *testing.T) {
	const e, batches = 6, 300
	for path := range kernel.EachPath {
		s, rng, solved := newBatchPsi(e, 0.7), rand.New(rand.NewPCG(5, 6)), 0
		if s.width == 1 {
			continue
		}
		for range batches {
			solved += bits.OnesCount16(s.solveLanes(batchOf(func() []float64 {
				// An edge gives a steep first row and column.
				u := noisySpectrum(rng, e)
				for i := 1; i < e; i++ {
					u[i] *= 12
					u[i*e] *= 12
				}
				return u
			})))
		}
		if grids := batches * s.width; solved < grids*985/1000 {
			t.Errorf("%s: %d of %d grids are solved in lanes", path, solved, grids)
		}
	}
}

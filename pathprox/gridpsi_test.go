package pathprox

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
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

func TestGridPsiFeasible(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, e := range []int{4, 6, 8, 16} {
		for _, lambda := range []float64{0.3, 0.8, 1.2} {
			s := newGridPsi(e)
			fail, m, n, pins := 0, 0, 0, 0
			for range 100 {
				u := noisySpectrum(rng, e)
				s.prune(u, lambda)
				if !s.project(lambda, 1e-10) {
					fail++
					continue
				}
				m += s.m
				n += len(s.verts)
				pins += len(s.pins)
				w := slices.Clone(u)
				s.prox(w, lambda)
				gap := 0.0
				for i, p := range s.paths[:s.m] {
					gap += s.flow[i] * lambda * float64(len(p))
				}
				for j := range w {
					gap -= w[j] * (u[j] - w[j])
				}
				if math.Abs(gap) > 1e-7 {
					t.Fatal(e, lambda, gap)
				}
			}
			t.Log(e, lambda, fail, m, n, pins)
		}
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

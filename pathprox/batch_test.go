package pathprox

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/compute/kernel"
)

// randomBatch returns grids of unit noise over spectra that range from empty to
// full. With ties, values are whole numbers, so that many paths are worth alike.
func randomBatch(r *rand.Rand, e int, ties bool) []float32 {
	u := make([]float32, e*e*Lanes)
	for l := range Lanes {
		level, decay := math.Exp(3*r.Float64()), 3*r.Float64()/float64(1+r.IntN(e))
		for j := range e * e {
			v := r.NormFloat64() * (1 + (level-1)*math.Exp(-decay*float64(j/e+j%e)))
			if r.IntN(3*e) == 0 {
				v *= 4
			}
			if ties {
				v = math.Round(v)
			}
			u[j*Lanes+l] = float32(v)
		}
	}
	return u
}

func laneOf(u []float32, l int) []float64 {
	grid := make([]float64, len(u)/Lanes)
	for j := range grid {
		grid[j] = float64(u[j*Lanes+l])
	}
	return grid
}

func mustBatch(t testing.TB, p Penalty, e int, lambda float64) *Batch {
	t.Helper()
	b, err := NewBatch(p, e, lambda)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// TestBatchAgreesWithSolver compares each lane with the general solver, which is
// given a DC large enough to count as infinite. Phi may break ties otherwise, so
// it is compared by its objective, to within the rounding of its gains.
func TestBatchAgreesWithSolver(t *testing.T) {
	sizes, rounds := []int{4, 5, 8, 10, 16, 17, 32}, 8
	if testing.Short() {
		sizes, rounds = []int{4, 7, 10}, 3
	}
	for _, e := range sizes {
		grid, err := NewGrid(e)
		if err != nil {
			t.Fatal(err)
		}
		solver, r := NewSolver(grid), rand.New(rand.NewPCG(uint64(e), 1))
		objective := func(u, w []float64, lambda float64) float64 {
			sum, err := solver.Value(Phi, w)
			if err != nil {
				t.Fatal(err)
			}
			sum *= lambda
			for j := range u {
				sum += (u[j] - w[j]) * (u[j] - w[j]) / 2
			}
			return sum
		}
		for _, penalty := range []Penalty{Phi, Psi, L0, L1} {
			for round := range max(1, min(rounds, rounds*100/(e*e))) {
				if penalty != Phi && (round > 1 || e > 10) {
					break
				}
				lambda := []float64{1.8, 0.5, 1, 4}[round%4]
				u := randomBatch(r, e, round%3 == 1)
				var inputs, wants [Lanes][]float64
				for l := range Lanes {
					inputs[l], wants[l] = laneOf(u, l), make([]float64, e*e)
					inputs[l][0] = 1e4
					if err := solver.Prox(wants[l], penalty, inputs[l], lambda); err != nil {
						t.Fatal(err)
					}
				}
				for path := range kernel.EachPath {
					b, w := mustBatch(t, penalty, e, lambda), slices.Clone(u)
					b.Prox(randomBatch(rand.New(rand.NewPCG(7, 7)), e, false)) // must leave no trace
					b.Prox(w)
					for l, want := range wants {
						got, name := laneOf(w, l), fmt.Sprintf("%s, %v, e=%d, round %d, lane %d", path, penalty, e, round, l)
						if got[0] != float64(u[l]) {
							t.Fatalf("%s: DC changed", name)
						}
						got[0] = want[0]
						if penalty == Phi {
							if excess := objective(inputs[l], got, lambda) - objective(inputs[l], want, lambda); math.Abs(excess) > lambda*float64(e)/8000 {
								t.Fatalf("%s: the objective is %g above the optimum", name, excess)
							}
						} else if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-4 }) {
							t.Fatalf("%s:\n got %v\nwant %v", name, got, want)
						}
					}
				}
			}
		}
	}
}

func TestBatchAtTheExtremes(t *testing.T) {
	for path := range kernel.EachPath {
		for _, penalty := range []Penalty{Phi, Psi, L0, L1} {
			for _, e := range []int{4, 9, 32} {
				if e == 32 && (penalty == Psi || testing.Short()) {
					continue
				}
				u := randomBatch(rand.New(rand.NewPCG(1, 2)), e, false)
				huge, zero, onlyDC := slices.Clone(u), make([]float32, len(u)), make([]float32, len(u))
				for i := range huge {
					huge[i] *= 1e30
				}
				copy(onlyDC, u[:Lanes])
				for i, c := range []struct {
					lambda   float64
					in, want []float32
				}{{0, u, u}, {1e-300, u, u}, {1, huge, huge}, {1, zero, zero}, {1e-300, zero, zero}, {1e300, u, onlyDC}, {math.Inf(1), u, onlyDC}} {
					got := slices.Clone(c.in)
					if mustBatch(t, penalty, e, c.lambda).Prox(got); !slices.Equal(got, c.want) {
						t.Errorf("%s, %v, e=%d: case %d is wrong", path, penalty, e, i)
					}
				}
			}
		}
	}
}

func TestNewBatchRefuses(t *testing.T) {
	for _, c := range []struct {
		penalty Penalty
		e       int
		lambda  float64
	}{{Phi, 3, 1}, {Phi, 33, 1}, {L0, 8, -1}, {L1, 8, math.NaN()}, {Penalty(9), 8, 1}} {
		if _, err := NewBatch(c.penalty, c.e, c.lambda); err == nil {
			t.Errorf("NewBatch%v succeeded", c)
		}
	}
}

func TestBatchDoesNotAllocate(t *testing.T) {
	u := randomBatch(rand.New(rand.NewPCG(3, 4)), 8, false)
	for _, penalty := range []Penalty{Phi, Psi, L0, L1} {
		b, w := mustBatch(t, penalty, 8, 1), slices.Clone(u)
		if n := testing.AllocsPerRun(3, func() { copy(w, u); b.Prox(w) }); n != 0 {
			t.Errorf("%v: %g allocations a call", penalty, n)
		}
	}
}

package pathprox

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/compute/kernel"
)

// With a lambda of 1/2, a coefficient's square is its gain in units of lambda.
const halfLambda = 0.5

// TestForksAtTheirThreshold gives each lane a stem along the top row, and at its end two
// ways on: a strong one, and one that only just pays for a second path, or only just fails to.
func TestForksAtTheirThreshold(t *testing.T) {
	const e = 10
	u, want := make([]float32, e*e*Lanes), make([]float32, e*e*Lanes)
	unforked := slices.Clone(u)
	for l := range Lanes {
		stem, pays := l/2, l%2 == 1
		strong, weak := (stem+1)*Lanes+l, (e+stem)*Lanes+l
		u[strong], u[weak] = 9, float32(math.Sqrt(float64(stem+2)-0.01))
		unforked[strong], unforked[weak] = u[strong], u[weak]
		if want[strong] = 9; pays {
			u[weak] = float32(math.Sqrt(float64(stem+2) + 0.01))
			want[weak] = u[weak]
		}
	}
	for path := range kernel.EachPath {
		s, got := newLockstep(e, halfLambda), slices.Clone(u)
		if s.prox(got); !slices.Equal(got, want) {
			t.Errorf("%s: the wrong coefficients are kept", path)
		}
		idle := newLockstep(e, halfLambda)
		if idle.prox(slices.Clone(unforked)); idle.list[0] != (kernel.Vertex{}) {
			t.Errorf("%s: a lane without a fork is searched", path)
		}
	}
}

// A lane's first path may run on past the depths that FlowFirst follows.
func TestALoneFarCoefficientIsKept(t *testing.T) {
	const e = 6
	for path := range kernel.EachPath {
		for v := 1; v < e*e; v++ {
			u := make([]float32, e*e*Lanes)
			u[v*Lanes+v%Lanes] = 9
			got := slices.Clone(u)
			if newLockstep(e, halfLambda).prox(got); !slices.Equal(got, u) {
				t.Errorf("%s: coefficient %d is lost", path, v)
			}
		}
	}
}

// Whole numbers tie all the time. Lanes drop out of the search one by one, and the vertices that
// they alone need are closed. None of this may cost the others their optimum.
func TestPhiIsOptimalAmongTies(t *testing.T) {
	const e = 6
	solver, r := gridSolver(t, e), rand.New(rand.NewPCG(8, 8))
	objective := func(u, w []float64) float64 {
		u[0], w[0] = 1e4, 1e4
		sum, err := solver.Value(Phi, w)
		must(t, err)
		for j := range u {
			sum += (u[j] - w[j]) * (u[j] - w[j])
		}
		return sum
	}
	for round := range 60 {
		u := make([]float32, e*e*Lanes)
		for i := range u {
			u[i] = float32(r.IntN(2) * r.IntN(2+i%Lanes%4))
		}
		for path := range kernel.EachPath {
			w := slices.Clone(u)
			mustBatch(t, Phi, e, halfLambda).Prox(w)
			for l := range Lanes {
				in := laneOf(u, l)
				got := objective(in, laneOf(w, l))
				if want := objective(in, prox(t, solver, Phi, in, halfLambda)); math.Abs(got-want) > 1e-6 {
					t.Fatalf("%s, round %d, lane %d: the objective is %g, want %g", path, round, l, got, want)
				}
			}
		}
	}
}

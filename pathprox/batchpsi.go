package pathprox

import (
	"math/bits"

	"github.com/denoise/denoise/internal/compute/kernel"
)

// batchPsi solves the proximal problem of psi on as many frequency grids at
// once as a vector has lanes.
//
// Method. The problem and the dual active-set method are those of gridPsi. Each lane has an active
// set of its own, but every step is the same arithmetic in all of them: a sweep finds a violated
// constraint, the inverse of the Gram matrix gives a direction, and a change of rank one
// admits the constraint or drops another. So no branch depends on a single grid.
//
// Arithmetic. Lanes are float32, and an inverse that is only ever updated gathers error. The
// answer does not rest on it: whatever the direction, values and multipliers move together. The
// other conditions for the optimum are checked at the end, to within some roundings of the grid's largest
// value. No multiplier was negative, no constraint is violated, and the active ones are tight. A grid
// that fails, or needs too many constraints, goes to gridPsi.
type batchPsi struct {
	lambda float64
	lanes  *kernel.Projection // nil if all grids go to single
	width  int
	single *gridPsi
	grid   []float64
}

const (
	// Between this and its inverse, lambda and its inverse are both far from the ends of float32.
	leastLaneLambda = 1e-30
	// A violation within so many times the slack may be the drift of rounding, which a step would
	// only magnify. It is taken up only straight after a correction.
	driftMargin = 128
	// Drift is corrected at least this often.
	stepsPerRound = 24
	// Few grids take more than half as many rounds. The limit ends a cycle that rounding might cause.
	maxRounds = 6
)

func newBatchPsi(e int, lambda float64) *batchPsi {
	s := &batchPsi{lambda: lambda, width: kernel.FlowWidth(), single: newGridPsi(e), grid: make([]float64, e*e)}
	// One lane at a time, gridPsi is the faster.
	if s.width > 1 && e <= kernel.MaxProjected && lambda >= leastLaneLambda && lambda <= 1/leastLaneLambda {
		s.lanes = kernel.NewProjection(e)
	}
	return s
}

func (s *batchPsi) prox(u []float32) {
	for first := 0; first < Lanes; first += s.width {
		unsolved := uint16(1<<s.width - 1)
		if s.lanes != nil {
			unsolved &^= s.solveLanes(u[first:])
		}
		for ; unsolved != 0; unsolved &= unsolved - 1 {
			s.solveSingle(u[first+bits.TrailingZeros16(unsolved):])
		}
	}
}

// solveLanes solves what it can of the first lanes of u, and returns their set.
func (s *batchPsi) solveLanes(u []float32) (solved uint16) {
	s.lanes.Start(u, float32(1/s.lambda))
	for round, margin := 1, float32(driftMargin); ; round, margin = round+1, 1 {
		for steps := 0; s.lanes.Choose(margin) && steps < stepsPerRound; steps++ {
			s.lanes.Step()
			margin = driftMargin
		}
		if s.lanes.Measure() || round == maxRounds {
			break
		}
		s.lanes.Correct()
	}
	return s.lanes.Finish(u, float32(s.lambda))
}

// solveSingle solves the first lane of u.
func (s *batchPsi) solveSingle(u []float32) {
	for j := range s.grid {
		s.grid[j] = float64(u[j*Lanes])
	}
	s.single.prox(s.grid, s.lambda)
	for j, w := range s.grid {
		u[j*Lanes] = float32(w)
	}
}

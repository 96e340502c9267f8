package pathprox

import (
	"fmt"
	"math"

	"github.com/denoise/denoise/internal/compute/kernel"
)

// Lanes is the number of grids that a Batch works on at once.
const Lanes = kernel.Lanes

// Batch applies a proximal operator to Lanes frequency grids at once, with
// solvers made for the grid. It allocates nothing per call, and is not safe for
// concurrent use.
//
// Arcs go right and down. They and the sink arcs cost 1, and all paths start at
// DC, for free. DC counts as infinitely large: it is never shrunk, and its value
// has no effect on the other coefficients.
//
// Phi is solved exactly for gains u²/2 rounded to lambda/16000 or finer up to
// e = 16, and to lambda/1000 or finer up to e = 32. Psi is solved exactly but for
// rounding in float32, which is relative to the largest coefficient of a grid after DC.
type Batch struct {
	size int
	prox func(u []float32)
}

// NewBatch returns the proximal operator of lambda times the penalty on e×e
// grids, for e from 4 to 32.
func NewBatch(penalty Penalty, e int, lambda float64) (*Batch, error) {
	if e < 4 || e > kernel.MaxGrid {
		return nil, fmt.Errorf("pathprox: grid side %d is not between 4 and %d", e, kernel.MaxGrid)
	}
	if !(lambda >= 0) {
		return nil, fmt.Errorf("pathprox: lambda is %g, not a number from 0 up", lambda)
	}
	b := &Batch{size: e * e * Lanes}
	switch penalty {
	case Phi:
		b.prox = newLockstep(e, lambda).prox
	case Psi:
		b.prox = newBatchPsi(e, min(lambda, 1e100)).prox
	case L0:
		t := saturate32(math.Sqrt(2 * lambda))
		b.prox = func(u []float32) { kernel.Hard(u[Lanes:], t) }
	case L1:
		t := saturate32(lambda)
		b.prox = func(u []float32) { kernel.Soft(u[Lanes:], t) }
	default:
		return nil, fmt.Errorf("pathprox: unknown penalty %d", int(penalty))
	}
	if lambda == 0 {
		b.prox = func([]float32) {}
	}
	return b, nil
}

// Prox replaces each grid with its proximal point. Coefficient (i, j) of grid l
// is u[(i*e+j)*Lanes+l], and is finite. Prox panics if u has another length.
func (b *Batch) Prox(u []float32) {
	if len(u) != b.size {
		panic(fmt.Sprintf("pathprox: a batch has %d values, not %d", b.size, len(u)))
	}
	b.prox(u)
}

func saturate32(x float64) float32 { return float32(min(x, math.MaxFloat32)) }

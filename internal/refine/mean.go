package refine

import (
	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/kernel"
)

// meanNoise is the share of the mean patch's noise variance that its filter
// assumes. Below 1, it makes up for the guide being smoother than the truth;
// the result hardly changes between a tenth and 1.
const meanNoise = 0.25

// meanPatch is a Wiener filter in the DCT for the mean patch of a group. The
// group filters pass that patch as it is, and with few patches its noise would
// show as a fine weave in smooth areas.
type meanPatch struct {
	e, row       int       // row is e, padded
	guide, noisy []float32 // e×e, padded, and followed by kernel.Slack

	basis, transposed []float32 // e×row
	half, whole       []float32 // 2e×row: the guide's and the noisy patch's transforms
	out               []float32
}

func newMeanPatch(e int) *meanPatch {
	n, row := padded(e*e), padded(e)
	m := &meanPatch{
		e: e, row: row, guide: aligned(n + kernel.Slack), noisy: aligned(n + kernel.Slack), out: aligned(n),
		basis: aligned(e * row), transposed: aligned(e * row), half: aligned(2 * e * row), whole: aligned(2 * e * row),
	}
	m.guide, m.noisy = m.guide[:n], m.noisy[:n]
	for i, c := range dct.Basis(e) {
		m.basis[i/e*row+i%e], m.transposed[i%e*row+i/e] = float32(c), float32(c)
	}
	return m
}

// noise returns what the filter takes from the noisy patch, whose coefficients
// have the given variances (nil for 1) times scale. DC is kept.
func (m *meanPatch) noise(variance []float32, scale float32) []float32 {
	e, row := m.e, m.row
	// The columns past e hold the next row's pixels, and are never used.
	kernel.Mul(kernel.Set, m.half, row, m.basis, row, 1, m.guide[:cap(m.guide)], e, e, e, row)
	kernel.Mul(kernel.Set, m.half[e*row:], row, m.basis, row, 1, m.noisy[:cap(m.noisy)], e, e, e, row)
	kernel.Mul(kernel.Set, m.whole, row, m.half, row, 1, m.transposed, row, 2*e, e, row)

	scale *= meanNoise
	guide, noisy := m.whole[:e*row], m.whole[e*row:]
	for i := range e {
		ys := noisy[i*row:][:e]
		for j, x := range guide[i*row:][:e] {
			v := scale
			if variance != nil {
				v *= variance[i*e+j]
			}
			ys[j] *= v / (x*x + v)
		}
	}
	noisy[0] = 0

	kernel.Mul(kernel.Set, m.half, row, m.transposed, row, 1, noisy, row, e, e, row)
	kernel.Mul(kernel.Set, m.whole, row, m.half, row, 1, m.basis, row, e, e, row)
	for i := range e {
		copy(m.out[i*e:][:e], m.whole[i*row:])
	}
	return m.out
}

package refine

import (
	"slices"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/compute/kernel"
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
	white, variances  []float32 // e×row: of the noise
	out               []float32
	outView           kernel.Matrix // as one row

	forward [3]product // the columns of each patch, then the rows of both
	inverse [2]product // the columns of the noisy patch, then its rows
}

func newMeanPatch(e int, guide, noisy []float32) *meanPatch {
	n, row := padded(e*e), padded(e)
	m := &meanPatch{
		e: e, row: row, guide: guide[:n], noisy: noisy[:n], out: aligned(n),
		basis: aligned(e * row), transposed: aligned(e * row), half: aligned(2 * e * row), whole: aligned(2 * e * row),
	}
	m.white, m.variances = slices.Repeat([]float32{1}, e*row), slices.Repeat([]float32{1}, e*row)
	m.outView = dense(m.out, 1, n)
	for i, c := range dct.Basis(e) {
		m.basis[i/e*row+i%e], m.transposed[i%e*row+i/e] = float32(c), float32(c)
	}
	basis, transposed := kernel.NewMatrix(m.basis, e, e, row), kernel.NewMatrix(m.transposed, e, e, row)
	half := kernel.NewMatrix(m.half, 2*e, e, row)
	// The columns past e hold the next row's pixels, and are never used.
	pixels := func(patch []float32) kernel.Matrix { return kernel.NewMatrix(patch[:cap(patch)], e, row, e) }
	m.forward = [...]product{
		{dense(m.half, e, row), basis, pixels(m.guide)},
		{dense(m.half[e*row:], e, row), basis, pixels(m.noisy)},
		{dense(m.whole, 2*e, row), half, dense(m.transposed, e, row)},
	}
	m.inverse = [...]product{
		{dense(m.half, e, row), transposed, dense(m.whole[e*row:], e, row)},
		{dense(m.whole, e, row), half.Block(0, 0, e, e), dense(m.basis, e, row)},
	}
	return m
}

// noise returns what the filter takes from the noisy patch, whose coefficients
// have the given variances (nil for 1) times scale. DC is kept.
func (m *meanPatch) noise(variance []float32, scale float32) []float32 {
	e, row := m.e, m.row
	for i := range m.forward {
		m.forward[i].mul(kernel.Set)
	}

	// The padding of the rows is zeros, whatever variance it is given.
	variances := m.white
	if variance != nil {
		variances = m.variances
		for i := range e {
			copy(variances[i*row:], variance[i*e:][:e])
		}
	}
	noisy := m.whole[e*row:]
	kernel.KeepNoise(noisy, m.whole, variances, scale*meanNoise)
	noisy[0] = 0

	for i := range m.inverse {
		m.inverse[i].mul(kernel.Set)
	}
	for i := range e {
		copy(m.out[i*e:][:e], m.whole[i*row:])
	}
	return m.out
}

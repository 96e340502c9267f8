package patches

import (
	"math"
	"slices"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/compute/taper"
)

// plan holds the tables that all workers share.
type plan struct {
	Options

	forward []float32 // the DCT basis

	// Each row of these is written twice over, so that starting further along
	// it rotates the columns to match a ring of image rows.
	inverse []float32 // the basis times the window
	window  []float32

	deviation, whitening []float32 // of each coefficient's noise, and its inverse
	cost                 []float32 // variance relative to DC's, but 0 for DC, which is always kept
}

func newPlan(o Options) *plan {
	e := o.Size
	window := taper.Kaiser(e, o.Taper)
	p := &plan{Options: o, window: slices.Repeat(window, 2)}
	for basis := range slices.Chunk(dct.Basis(e), e) {
		var tapered []float32
		for i, c := range basis {
			p.forward, tapered = append(p.forward, float32(c)), append(tapered, float32(c)*window[i])
		}
		p.inverse = append(append(p.inverse, tapered...), tapered...)
	}
	variance := o.Variance
	if variance == nil {
		variance = slices.Repeat([]float32{1}, e*e)
	}
	for _, v := range variance {
		s := float32(math.Sqrt(float64(v)))
		p.deviation, p.whitening = append(p.deviation, s), append(p.whitening, 1/s)
		p.cost = append(p.cost, v/variance[0])
	}
	p.cost[0] = 0
	return p
}

// span is the patches that touch a range of pixels along one axis.
type span struct {
	first  int // position of the first patch
	count  int
	length int // pixels from first that they cover
}

// span returns the patches that touch the pixels from lo up to hi of an image
// that extends from start up to end.
func (p *plan) span(lo, hi, start, end int) span {
	first := pool.CeilDiv(max(0, lo-start-p.Size+1), p.Stride)
	last := min((hi-1-start)/p.Stride, pool.CeilDiv(max(0, end-start-p.Size), p.Stride))
	return span{first: start + first*p.Stride, count: last - first + 1, length: (last-first)*p.Stride + p.Size}
}

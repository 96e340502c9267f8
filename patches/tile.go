package patches

import (
	"context"
	"image"
	"slices"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/compute/taper"
)

// worker filters one tile at a time.
//
// It stores each row of a tile by phases: first every Stride-th pixel, then
// those one to the right, and so on. The same pixel of neighbouring patches is
// then contiguous, whatever the stride.
type worker struct {
	*strip

	columns []int32 // where each pixel of a row is stored
	rowLen  int
	phase   int // the length of one

	pixels     []float32 // the input
	sum, total []float32 // of the weighted estimates and of their weights

	across, down []float32 // what takes the place of total without weights
}

func newWorker(p *plan) *worker { return &worker{strip: newStrip(p)} }

// A tile is a worker's part of the output.
type tile struct {
	dst Plane

	// The sums of each strip at the upper edge, if a seam has them, and where to put those at the lower edge.
	taken []float32
	left  *[]float32
}

func (w *worker) filter(ctx context.Context, t tile, src Plane, bounds image.Rectangle) {
	r := t.dst.Rect
	xs := w.span(r.Min.X, r.Max.X, bounds.Min.X, bounds.Max.X)
	ys := w.span(r.Min.Y, r.Max.Y, bounds.Min.Y, bounds.Max.Y)
	w.load(src, xs, ys, bounds)
	w.sum = zeros(w.sum, r.Dy()*w.rowLen)
	if w.Weighted {
		w.total = zeros(w.total, len(w.sum))
	}

	w.offsets.Set(w.columns[:w.Size])
	start := 0 // patches above this row are in the sums already
	if t.taken != nil {
		start = r.Min.Y - ys.first
	}
	if t.left != nil {
		*t.left = slices.Grow((*t.left)[:0], pool.CeilDiv(xs.count, Lanes)*len(w.sums))
	}
	for first := 0; first < xs.count; first += Lanes {
		w.begin(min(Lanes, xs.count-first))
		t.taken = t.taken[copy(w.sums, t.taken):]
		// Row y is the bottom row of the patches at top, which are the last to
		// add to row top. Rings are indexed from the image's first row, so the
		// order of every sum is the same however the image is cut into rows.
		for y, next := start, pool.CeilDiv(start, w.Stride)*w.Stride; y < r.Max.Y-ys.first+w.Size-1; y++ {
			if ctx.Err() != nil {
				w.flush()
				return
			}
			top, slot := y-w.Size+1, (ys.first-bounds.Min.Y+y+1)%w.Size
			if y < ys.length {
				w.prefetch(w.pixels, y, first)
				w.read((slot+w.Size-1)%w.Size, w.pixels[y*w.rowLen+first:])
				if top == next {
					w.shrink(slot, image.Pt(xs.first+first*w.Stride, ys.first+top))
					next += w.Stride
				}
			}
			if top < start {
				continue
			}
			if row := ys.first + top - r.Min.Y; row >= 0 {
				w.prefetch(w.sum, row, first)
				w.writeSum(slot, w.sum[row*w.rowLen+first:])
				if w.Weighted {
					w.prefetch(w.total, row, first)
					w.writeTotal(slot, w.total[row*w.rowLen+first:])
				}
			}
			w.forget(slot)
		}
		if t.left != nil {
			*t.left = append(*t.left, w.sums...)
		}
	}
	w.flush()
	w.average(t.dst, xs, ys)
}

// prefetch asks for a strip's part of a row that is still to come. A strip walks down
// in steps too long for the CPU to foresee.
func (w *worker) prefetch(buffer []float32, row, first int) {
	const rowsAhead = 2 // enough work to hide a miss, even where no patch starts
	if at := (row+rowsAhead)*w.rowLen + first; at < len(buffer) {
		kernel.PrefetchRuns(buffer[at:], w.Stride, w.phase)
	}
}

// average writes the sums over their weights. If all patches weigh alike, these
// are the product of a row's and a column's.
func (w *worker) average(dst Plane, xs, ys span) {
	r := dst.Rect
	left := r.Min.X - xs.first
	if !w.Weighted {
		w.across, w.down, w.total = w.cover(w.across, xs), w.cover(w.down, ys), zeros(w.total, r.Dx())
	}
	for y := range r.Dy() {
		out, sum := dst.Row(r.Min.Y+y), w.sum[y*w.rowLen:][:w.rowLen]
		if w.Weighted {
			kernel.Divide(sum, sum, w.total[y*w.rowLen:])
		}
		if w.Stride == 1 {
			copy(out, sum[left:])
		} else {
			for x, at := range w.columns[left:][:len(out)] {
				out[x] = sum[at]
			}
		}
		if !w.Weighted {
			kernel.Blend(w.total, w.across[left:], 0, w.down[r.Min.Y-ys.first+y])
			kernel.Divide(out, out, w.total)
		}
	}
}

// cover returns, in the memory of buffer, the sum of the windows of a span's
// patches at each of its pixels.
func (w *worker) cover(buffer []float32, s span) []float32 {
	buffer = zeros(buffer, s.length)
	for patch := range s.count {
		for i, v := range w.window[:w.Size] {
			buffer[patch*w.Stride+i] += v
		}
	}
	return buffer
}

// load lays out the tile and copies in the pixels that its patches cover.
func (w *worker) load(src Plane, xs, ys span, bounds image.Rectangle) {
	w.phase = pool.CeilDiv(xs.count, Lanes)*Lanes + w.Size/w.Stride
	w.rowLen = (pool.CeilDiv(w.phase*w.Stride, Lanes) | 1) * Lanes // an odd number of cache lines
	w.columns = w.columns[:0]
	for x := range xs.length {
		w.columns = append(w.columns, int32(x%w.Stride*w.phase+x/w.Stride))
	}
	w.pixels = zeros(w.pixels, ys.length*w.rowLen)
	inside := min(xs.length, bounds.Max.X-xs.first)
	for y := range ys.length {
		from, to := src.Row(taper.Mirror(ys.first+y, bounds.Min.Y, bounds.Max.Y)), w.pixels[y*w.rowLen:]
		if run := from[xs.first-src.Rect.Min.X:][:inside]; w.Stride == 1 {
			copy(to, run)
		} else {
			for x, at := range w.columns[:len(run)] {
				to[at] = run[x]
			}
		}
		for x := inside; x < xs.length; x++ {
			to[w.columns[x]] = from[taper.Mirror(xs.first+x, bounds.Min.X, bounds.Max.X)-src.Rect.Min.X]
		}
	}
}

// zeros returns n zeros, in the memory of s if they fit.
func zeros(s []float32, n int) []float32 {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

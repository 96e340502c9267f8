package schedule

import (
	"slices"

	"github.com/denoise/denoise/internal/picture/frame"
)

// A buffer holds a band of a frame, and slides down it.
type buffer struct{ frame.Frame }

// spares holds the memory of planes that are done with, for those of later frames.
type spares [][]float32

// mostSpares is more than the planes that a colour picture is done with at a time.
const mostSpares = 32

// take returns an empty slice with room for n samples.
func (s *spares) take(n int) []float32 {
	i := slices.IndexFunc(*s, func(pix []float32) bool { return cap(pix) == n })
	if i < 0 {
		// Sizes that never come again must not pile up, nor a small plane oust a large one.
		if len(*s) > mostSpares || len(*s) > 0 && cap((*s)[0]) < 2*n {
			*s = slices.Delete(*s, 0, 1)
		}
		return make([]float32, 0, n)
	}
	pix := (*s)[i]
	*s = slices.Delete(*s, i, i+1)
	return pix
}

func (s *spares) give(b *buffer) {
	for _, p := range b.Planes {
		*s = append(*s, p.Pix[:0])
	}
}

// newBuffer returns an empty buffer with room for the given number of rows.
func (s *spares) newBuffer(l frame.Layout, rows int) *buffer {
	b := &buffer{frame.Frame{Layout: l, Planes: make([]frame.Plane, len(l.Channels))}}
	for c := range b.Planes {
		r := l.Rect(c, 0, min(rows, l.Height))
		b.Planes[c] = frame.Plane{Pix: s.take(r.Dx() * r.Dy()), Stride: r.Dx()}
	}
	b.restart(0)
	return b
}

// restart forgets all rows, and puts the buffer at row top.
func (b *buffer) restart(top int) {
	for c := range b.Planes {
		p := &b.Planes[c]
		p.Pix, p.Rect = p.Pix[:0], b.Rect(c, top, top)
	}
}

// extend adds rows down to bottom. They hold anything, unless zeroed.
func (b *buffer) extend(bottom int, zeroed bool) {
	for c := range b.Planes {
		p := &b.Planes[c]
		if more := b.Rect(c, 0, bottom).Max.Y - p.Rect.Max.Y; more > 0 {
			held := len(p.Pix)
			p.Pix = slices.Grow(p.Pix, more*p.Stride)[:held+more*p.Stride]
			p.Rect.Max.Y += more
			if zeroed {
				clear(p.Pix[held:])
			}
		}
	}
}

// drop forgets the rows above top.
func (b *buffer) drop(top int) {
	for c := range b.Planes {
		p := &b.Planes[c]
		if gone := min(b.Rect(c, top, top).Min.Y, p.Rect.Max.Y) - p.Rect.Min.Y; gone > 0 {
			p.Pix = p.Pix[:copy(p.Pix, p.Pix[gone*p.Stride:])]
			p.Rect.Min.Y += gone
		}
	}
}

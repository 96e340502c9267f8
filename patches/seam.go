package patches

import (
	"image"
	"slices"
)

// A seam is the lower edge of a band of rows, with the unfinished sums of the patches that cross it.
// The band below starts from those, and need not filter the same patches again. It would get the
// same sums, bit for bit, provided that it has the same samples, so the seam keeps those to check.
type seam struct {
	bounds  image.Rectangle // of the image
	edge    image.Rectangle // it has no height
	samples []float32       // around the edge, row by row
	sums    [][]float32     // for each column of tiles, the ring of each strip
}

// maxSeams lets the bands of four planes take turns with one Filter.
const maxSeams = 4

// seams holds those that bands have left, from the oldest.
type seams struct {
	open  []*seam
	spare *seam
}

// edgeAt returns the edge of r at a row.
func edgeAt(r image.Rectangle, y int) image.Rectangle { return image.Rect(r.Min.X, y, r.Max.X, y) }

// take removes and returns the seam at an edge, or nil. around holds the samples within reach of it.
func (s *seams) take(bounds, edge image.Rectangle, around Plane) *seam {
	for i, m := range s.open {
		if m.bounds == bounds && m.edge == edge && m.hasSamples(around) {
			s.open = slices.Delete(s.open, i, i+1)
			return m
		}
	}
	return nil
}

func (m *seam) hasSamples(around Plane) bool {
	y := around.Rect.Min.Y
	for row := range slices.Chunk(m.samples, around.Rect.Dx()) {
		if !slices.Equal(row, around.Row(y)) {
			return false
		}
		y++
	}
	return true
}

// start returns a seam for so many columns of tiles to fill.
func (s *seams) start(bounds, edge image.Rectangle, around Plane, cols int) *seam {
	m := s.spare
	if s.spare = nil; m == nil {
		m = new(seam)
	}
	m.bounds, m.edge, m.sums = bounds, edge, slices.Grow(m.sums[:0], cols)[:cols]
	m.samples = slices.Grow(m.samples[:0], around.Rect.Dx()*around.Rect.Dy())
	for y := around.Rect.Min.Y; y < around.Rect.Max.Y; y++ {
		m.samples = append(m.samples, around.Row(y)...)
	}
	return m
}

// finish keeps the seam below a band, and the memory of the one above. Either may be nil.
func (s *seams) finish(above, below *seam) {
	if below != nil {
		s.open = append(s.open, below)
	}
	if len(s.open) > maxSeams {
		above = s.open[0]
		s.open = slices.Delete(s.open, 0, 1)
	}
	if above != nil {
		s.spare = above
	}
}

package frame

import "github.com/denoise/denoise/internal/compute/pool"

// A Map gives the level of the noise at each place: the factor by which its
// standard deviation there differs from that of its spectrum. It holds a level
// for the centre of each square cell, and is linear between them. A nil *Map is
// 1 everywhere.
type Map struct {
	Cell          int // the side of a cell, in pixels
	Columns, Rows int
	Levels        []float32 // row by row; all positive
}

// NewMap returns a map of zeros that covers a frame of the given size.
func NewMap(width, height, cell int) *Map {
	columns, rows := pool.CeilDiv(width, cell), pool.CeilDiv(height, cell)
	return &Map{cell, columns, rows, make([]float32, columns*rows)}
}

// At returns the level at a pixel. Beyond the outer centres it is constant.
func (m *Map) At(x, y int) float32 {
	if m == nil {
		return 1
	}
	left, right, across := m.between(x, m.Columns)
	top, bottom, down := m.between(y, m.Rows)
	above, below := m.Levels[top*m.Columns:], m.Levels[bottom*m.Columns:]
	upper := above[left] + across*(above[right]-above[left])
	lower := below[left] + across*(below[right]-below[left])
	return upper + down*(lower-upper)
}

// Row sets dst to the levels at the first pixels of row y. m is not nil.
func (m *Map) Row(dst []float32, y int) {
	top, bottom, down := m.between(y, m.Rows)
	column := func(i int) float32 {
		i = min(max(i, 0), m.Columns-1)
		return m.Levels[top*m.Columns+i] + down*(m.Levels[bottom*m.Columns+i]-m.Levels[top*m.Columns+i])
	}
	for right, x := 0, 0; x < len(dst); right++ { // the pixels before the centre of that cell
		left, slope := column(right-1), (column(right)-column(right-1))/float32(m.Cell)
		centre := (float32(right)-0.5)*float32(m.Cell) - 0.5
		for end := min(right*m.Cell+m.Cell/2, len(dst)); x < end; x++ {
			dst[x] = left + slope*(float32(x)-centre)
		}
	}
}

// between returns the cells whose centres lie around a pixel along one axis,
// and the share of the second.
func (m *Map) between(pixel, cells int) (first, second int, share float32) {
	at := float32(max(2*pixel+1-m.Cell, 0)) / float32(2*m.Cell)
	first = min(int(at), cells-1)
	return first, min(first+1, cells-1), at - float32(first)
}

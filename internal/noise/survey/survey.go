// Package survey measures the noise in cells from all over a picture, with a small network.
//
// [Take] reads the cells. [Survey.Describe] sums each of them up in numbers that know no unit,
// offset or depth: the power in bands of frequency, and the shape of the distribution of its
// detail. [Survey.Measure] gives those to the network, which returns the variance of the noise in
// each cell, and one spectrum for each plane.
//
// The network learned from the simulator alone. bench/train/estimator_model.py is the same
// network in PyTorch, and bench/train/estimator.py makes the weights.
package survey

import (
	"context"
	"image"
	"slices"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/picture/frame"
)

const (
	// CellSide is the side of a cell in pixels. A cell is four blocks.
	CellSide  = 2 * blockSide
	blockSide = 8

	// An area is read at once. It has so many cells along each side, and a margin.
	areaCells  = 4
	margin     = CellSide / 2
	widestArea = areaCells*CellSide + 2*margin

	// leastValid is the share of valid pixels below which a cell tells nothing.
	leastValid = 0.08
)

// A Survey holds the samples of some cells of a picture.
type Survey struct {
	Cells []Cell

	// Grid has the shape of a map of the picture, in which each Cell has its Place. If the
	// picture is large, a place stands for an area and all that lies around it.
	Grid frame.Map

	areas   []area
	network func() *network
	workers int
}

// A Cell is a square of a picture with enough valid pixels.
type Cell struct {
	At    image.Point // its top left corner
	Place int         // its index in the Grid
	Valid float64     // the share of its pixels that are

	area   int
	corner image.Point // in the area's planes
}

// Take reads at most about so many cells of a picture. If that is not all of them, it takes
// areas on an even grid. The result does not depend on the workers, of which 0 means all.
func Take(p *frame.Picture, mostCells, workers int) *Survey {
	s := &Survey{network: pictureNetwork, workers: workers}
	if p.Video {
		s.network = footageNetwork
	}
	columns, rows := cellsAlong(p.Width), cellsAlong(p.Height)
	step := areaCells // in cells, from one area to the next
	for covered(columns, step)*covered(rows, step) > max(mostCells, areaCells*areaCells) {
		step++
	}
	s.Grid = frame.Map{Cell: CellSide, Columns: columns, Rows: rows}
	if step > areaCells {
		s.Grid = frame.Map{Cell: step * CellSide, Columns: pool.CeilDiv(columns, step), Rows: pool.CeilDiv(rows, step)}
	}
	for row := 0; row < rows; row += step {
		for column := 0; column < columns; column += step {
			share := image.Rect(column, row, min(column+step, columns), min(row+step, rows))
			size := image.Pt(min(share.Dx(), areaCells), min(share.Dy(), areaCells))
			first := share.Min.Add(share.Size().Sub(size).Div(2))
			s.areas = append(s.areas, area{cells: image.Rectangle{first, first.Add(size)}})
		}
	}
	s.each(len(s.areas), func(_, i int) { s.areas[i].read(p) })
	for i := range s.areas {
		s.addCells(i)
	}
	return s
}

// cellsAlong returns how many cells have at least half of themselves within a length.
func cellsAlong(length int) int { return max((length+CellSide/2)/CellSide, 1) }

// covered returns how many of so many cells lie in areas that are a step apart.
func covered(cells, step int) int { return cells/step*areaCells + min(cells%step, areaCells) }

func (s *Survey) addCells(i int) {
	a := &s.areas[i]
	for row := range a.cells.Dy() {
		for column := range a.cells.Dx() {
			offset := image.Pt(column, row)
			c := Cell{At: a.cells.Min.Add(offset).Mul(CellSide), area: i, corner: offset.Mul(CellSide).Add(image.Pt(margin, margin))}
			c.Place = c.At.Y/s.Grid.Cell*s.Grid.Columns + c.At.X/s.Grid.Cell
			c.Valid = a.validShare(c.corner, CellSide)
			if c.Valid >= leastValid {
				s.Cells = append(s.Cells, c)
			}
		}
	}
}

// Channels returns how many the survey has.
func (s *Survey) Channels() int { return len(s.areas[0].planes) }

// Mapped returns the survey of a picture with so many channels, of which f makes each run of
// samples from the same run of s's channels. It may be called from several goroutines.
func (s *Survey) Mapped(channels int, f func(to, from [][]float32)) *Survey {
	mapped := *s
	mapped.areas = slices.Clone(s.areas)
	s.each(len(s.areas), func(_, i int) {
		a := &mapped.areas[i]
		a.planes = newPlanes(channels, len(a.planes[0]))
		f(a.planes, s.areas[i].planes)
	})
	return &mapped
}

// Only returns the survey with some of its cells, or with those of another of the same size.
// They keep their order.
func (s *Survey) Only(cells []Cell) *Survey {
	only := *s
	only.Cells = cells
	return &only
}

// Channel returns the survey of one channel as a gray picture.
func (s *Survey) Channel(c int) *Survey {
	one := *s
	one.areas = slices.Clone(s.areas)
	for i := range one.areas {
		one.areas[i].planes = one.areas[i].planes[c : c+1]
	}
	return &one
}

// Opponent returns the survey of the orthonormal DCT across the channels.
func (s *Survey) Opponent() *Survey { return s.Mapped(s.Channels(), toOpponent) }

func toOpponent(to, from [][]float32) {
	basis := dct.Basis(len(from))
	for i, plane := range to {
		kernel.Mix(plane, from, basis[i*len(from):])
	}
}

// TypicalDetail returns for each channel the median over the cells of its variance about the
// means of their blocks. Cells in which it is plain do not count.
func (s *Survey) TypicalDetail() []float64 {
	typical := make([]float64, s.Channels())
	for channel := range typical {
		var details []float32
		for _, c := range s.Cells {
			a := &s.areas[c.area]
			if _, detail := moments(a.planes[channel], a.index(c.corner), a.stride); detail > 0 {
				details = append(details, detail)
			}
		}
		if details != nil {
			slices.Sort(details)
			typical[channel] = float64(details[len(details)/2])
		}
	}
	return typical
}

// Samples returns the valid samples of a channel in each block of a cell.
func (s *Survey) Samples(c Cell, channel int) (blocks [4][]float64) {
	a := &s.areas[c.area]
	for b, corner := range blockCorners {
		blocks[b] = make([]float64, 0, blockSide*blockSide)
		for y := range blockSide {
			first := a.index(c.corner.Add(corner)) + y*a.stride
			for i := first; i < first+blockSide; i++ {
				if a.holes == nil || !a.holes[i] {
					blocks[b] = append(blocks[b], float64(a.planes[channel][i]))
				}
			}
		}
	}
	return blocks
}

// blockCorners are those of the blocks within a cell.
var blockCorners = [4]image.Point{{0, 0}, {blockSide, 0}, {0, blockSide}, {blockSide, blockSide}}

// each runs jobs that write to places of their own.
func (s *Survey) each(jobs int, do func(worker, i int)) {
	_ = pool.Run(context.Background(), s.workers, jobs, do) // only the context could fail it
}

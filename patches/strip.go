package patches

import (
	"image"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/compute/pool"
)

// strip walks Lanes side-by-side patches down a tile, one in each lane.
//
// The DCT is separable, and patches that overlap vertically share the
// horizontal transform of each row. So a row is transformed once into a ring of
// Size rows, and only the vertical transform is done for each patch. On the way
// back, patches are summed in a second ring after the vertical inverse, and
// each finished row takes one horizontal inverse.
type strip struct {
	*plan
	shrinker Shrinker

	rows  []float32 // ring of transformed rows, twice over so that a patch's are contiguous
	sums  []float32 // ring of Size rows of Size sums and their total weight
	batch []float32 // the coefficients of the current patches
	line  []float32 // one row of pixels, Size×Lanes
	// padded takes the place of line for output at a stride of 1. Each Lanes values are
	// followed by enough zeros to be moved to their pixel.
	padded  []float32
	pending []float32 // the row of a tile that it has yet to be added to

	offsets kernel.Offsets // of a patch's pixels in a row of a tile

	// Views for kernel.Mul, made once because the products are tiny.
	slots []slotViews
	views struct {
		inverse kernel.Matrix // Size×Size
		window  kernel.Matrix // Size×1
		output  kernel.Matrix // Size×Lanes: line or padded
		totals  kernel.Matrix // Size×Lanes: the total weight in each slot
		weight  kernel.Matrix // 1×Lanes
	}

	used   int            // lanes that hold a patch
	live   [Lanes]float32 // 1 in those, else 0
	weight [Lanes]float32

	level, perLevel [Lanes]float32 // of each patch's noise, and its inverse or else 0
	factor          [Lanes]float32 // weight times level
}

// slotViews holds the matrices that belong to one slot of the rings.
type slotViews struct {
	sums   kernel.Matrix // Size×Lanes
	total  kernel.Matrix // 1×Lanes
	window kernel.Matrix // Size×1, turned to start at this slot

	inverse []kernel.Matrix // turned likewise; element i is for i+1 rows of coefficients
}

func newStrip(p *plan) *strip {
	e := p.Size
	s := &strip{
		plan: p, shrinker: p.NewShrinker(),
		rows: make([]float32, 2*e*e*Lanes), sums: make([]float32, e*(e+1)*Lanes),
		batch: make([]float32, e*e*Lanes), line: make([]float32, e*Lanes),
		slots: make([]slotViews, e),
	}
	inverse, window := kernel.NewMatrix(p.inverse, e, 2*e, 2*e).T(), kernel.NewMatrix(p.window, 2*e, 1, 1)
	v := &s.views
	v.inverse, v.window = inverse.Block(0, 0, e, e), window.Block(0, 0, e, 1)
	v.output, v.weight = kernel.NewMatrix(s.line, e, Lanes, Lanes), kernel.NewMatrix(s.weight[:], 1, Lanes, Lanes)
	if p.Stride == 1 {
		s.padded = make([]float32, e*s.paddedRow())
		v.output = kernel.NewMatrix(s.padded, e, Lanes, s.paddedRow())
	}
	v.totals = kernel.NewMatrix(s.sums[e*Lanes:], e, Lanes, (e+1)*Lanes)
	for slot := range s.slots {
		at, turn := &s.slots[slot], e-slot
		at.sums = kernel.NewMatrix(s.slot(slot), e, Lanes, Lanes)
		at.total, at.window = v.totals.Block(slot, 0, 1, Lanes), window.Block(turn, 0, e, 1)
		at.inverse = make([]kernel.Matrix, e)
		for i := range at.inverse {
			at.inverse[i] = inverse.Block(turn, 0, e, i+1)
		}
	}
	return s
}

func (s *strip) paddedRow() int { return Lanes + pool.CeilDiv(s.Size-1, Lanes)*Lanes }

// begin starts a strip of the given number of patches.
func (s *strip) begin(used int) {
	s.used = used
	clear(s.sums)
	clear(s.live[:])
	for l := range used {
		s.live[l] = 1
	}
	s.perLevel = s.live
}

// read transforms a row of pixels into a slot of the ring.
func (s *strip) read(slot int, pixels []float32) {
	e, step := s.Size, 1
	if s.Stride > 1 {
		kernel.GatherLanes(s.line, pixels, &s.offsets)
		pixels, step = s.line, Lanes
	}
	kernel.RowDCT(s.rows[slot*e*Lanes:], pixels, s.forward, e, step)
	copy(s.rows[(e+slot)*e*Lanes:], s.rows[slot*e*Lanes:][:e*Lanes])
}

// shrink filters the patches whose top row is in the given slot, and adds them
// to the sums. The first has the given corner in the image.
func (s *strip) shrink(slot int, corner image.Point) {
	e, at := s.Size, &s.slots[slot]
	row := e * Lanes
	kernel.ColumnDCT(s.batch, s.rows[slot*row:], s.forward, e)
	scaled := s.Variance != nil || s.Level != nil || s.used < Lanes
	if s.Level != nil {
		for l := range s.used {
			s.level[l] = s.Level(corner.X+l*s.Stride+e/2, corner.Y+e/2)
			s.perLevel[l] = 1 / s.level[l]
		}
	}
	if scaled {
		kernel.Scale(s.batch, s.whitening, &s.perLevel)
	}
	s.shrinker.Prox(s.batch)

	// Few coefficients survive, all of low frequency: skip the rest.
	rows, cols := kernel.Extent(s.batch, e)
	s.weight = s.live
	if s.Weighted && rows > 0 {
		kernel.SumCosts(&s.weight, s.batch, s.cost[:(rows-1)*e+cols])
		for l, kept := range s.weight {
			s.weight[l] = s.live[l] / (1 + kept)
		}
	}
	if rows > 0 {
		if scaled || s.Weighted {
			s.factor = s.weight
			for l := 0; s.Level != nil && l < s.used; l++ {
				s.factor[l] *= s.level[l]
			}
			kernel.Scale(s.batch, s.deviation[:(rows-1)*e+cols], &s.factor)
		}
		sums, kept := kernel.NewMatrix(s.sums, e, cols*Lanes, row+Lanes), kernel.NewMatrix(s.batch, rows, cols*Lanes, row)
		kernel.Mul(kernel.Add, &sums, &at.inverse[rows-1], &kept)
	}
	if s.Weighted {
		kernel.Mul(kernel.Add, &s.views.totals, &at.window, &s.views.weight)
	}
}

// writeSum adds the finished row in a slot to a row of a tile.
func (s *strip) writeSum(slot int, sum []float32) {
	s.flush()
	kernel.Mul(kernel.Set, &s.views.output, &s.views.inverse, &s.slots[slot].sums)
	s.scatter(sum)
}

// writeTotal does the same with its weights.
func (s *strip) writeTotal(slot int, total []float32) {
	s.flush()
	kernel.Mul(kernel.Set, &s.views.output, &s.views.window, &s.slots[slot].total)
	s.scatter(total)
}

// scatter adds the output to a row of a tile. At a stride of 1 all its parts overlap, and
// each addition to memory would wait for the one before. So flush sums them instead, and
// later, since even reading them across their edges would now have to wait.
func (s *strip) scatter(row []float32) {
	if s.Stride == 1 {
		s.pending = row
	} else {
		kernel.ScatterLanes(row, s.line, &s.offsets)
	}
}

func (s *strip) flush() {
	if n := s.paddedRow(); s.pending != nil {
		kernel.AddRuns(s.pending[:n], s.padded, s.Size, n-1, 1)
		s.pending = nil
	}
}

// forget frees a slot of the sums for the next row.
func (s *strip) forget(slot int) { clear(s.slot(slot)) }

func (s *strip) slot(slot int) []float32 {
	n := (s.Size + 1) * Lanes
	return s.sums[slot*n:][:n]
}

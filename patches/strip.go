package patches

import "github.com/denoise/denoise/internal/kernel"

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

	used   int            // lanes that hold a patch
	live   [Lanes]float32 // 1 in those, else 0
	weight [Lanes]float32
}

func newStrip(p *plan) strip {
	e := p.Size
	return strip{
		plan: p, shrinker: p.NewShrinker(),
		rows: make([]float32, 2*e*e*Lanes), sums: make([]float32, e*(e+1)*Lanes),
		batch: make([]float32, e*e*Lanes), line: make([]float32, e*Lanes),
	}
}

// begin starts a strip of the given number of patches.
func (s *strip) begin(used int) {
	s.used = used
	clear(s.sums)
	clear(s.live[:])
	for l := range used {
		s.live[l] = 1
	}
}

// read transforms a row of pixels into a slot of the ring.
func (s *strip) read(slot int, pixels []float32, offsets []int32) {
	e := s.Size
	next := 1 // from one pixel of a patch to the next
	if s.Stride > 1 {
		kernel.GatherLanes(s.line, pixels, offsets)
		pixels, next = s.line, Lanes
	}
	row := s.rows[slot*e*Lanes:][:e*Lanes]
	kernel.Mul(kernel.Set, row, Lanes, s.forward, e, 1, pixels, next, e, e, Lanes)
	copy(s.rows[(e+slot)*e*Lanes:], row)
}

// shrink filters the patches whose top row is in the given slot, and adds them
// to the sums.
func (s *strip) shrink(slot int) {
	e, turn := s.Size, s.Size-slot
	row := e * Lanes
	kernel.ColumnDCT(s.batch, s.rows[slot*row:], s.forward, e)
	scaled := s.Variance != nil || s.used < Lanes
	if scaled {
		kernel.Scale(s.batch, s.whitening, &s.live)
	}
	s.shrinker.Prox(s.batch)

	// Few coefficients survive, all of low frequency: skip the rest.
	rows, cols := kernel.Survey(&s.weight, s.batch, s.cost, e)
	if s.Weighted {
		for l, kept := range s.weight {
			s.weight[l] = s.live[l] / (1 + kept)
		}
	} else {
		s.weight = s.live
	}
	if rows > 0 {
		if scaled || s.Weighted {
			kernel.Scale(s.batch, s.deviation[:(rows-1)*e+cols], &s.weight)
		}
		kernel.Mul(kernel.Add, s.sums, row+Lanes, s.inverse[turn:], 1, 2*e, s.batch, row, e, rows, cols*Lanes)
	}
	if s.Weighted {
		kernel.Mul(kernel.Add, s.sums[row:], row+Lanes, s.window[turn:], 1, 0, s.weight[:], 0, e, 1, Lanes)
	}
}

// writeSum adds the finished row in a slot to a row of a tile.
func (s *strip) writeSum(slot int, sum []float32, offsets []int32) {
	e := s.Size
	kernel.Mul(kernel.Set, s.line, Lanes, s.inverse, 1, 2*e, s.slot(slot), Lanes, e, e, Lanes)
	kernel.ScatterLanes(sum, s.line, offsets)
}

// writeTotal does the same with its weights.
func (s *strip) writeTotal(slot int, total []float32, offsets []int32) {
	e := s.Size
	kernel.Mul(kernel.Set, s.line, Lanes, s.window, 1, 0, s.slot(slot)[e*Lanes:], 0, e, 1, Lanes)
	kernel.ScatterLanes(total, s.line, offsets)
}

// forget frees a slot of the sums for the next row.
func (s *strip) forget(slot int) { clear(s.slot(slot)) }

func (s *strip) slot(slot int) []float32 {
	n := (s.Size + 1) * Lanes
	return s.sums[slot*n:][:n]
}

// Package compare says how the frames of a sequence differ: where the cuts are, and how
// much of their noise they share.
package compare

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/picture/frame"
)

const (
	// A thumbnail has about so many cells along its longer side, of at least so many pixels.
	thumbnailSide, leastCell = 64, 4
	// thumbnailShifts is how many cells each way a whole frame may move.
	thumbnailShifts = 6

	// At a cut, the thumbnails correlate less than this however they are shifted, and
	cutCorrelation = 0.5
	// their typical difference is so many times that between neighbouring cells of the
	// difference. Noise alone gives 0.7, and so does a flash in a small part of the frame.
	cutSmoothness = 1.2
)

// A Thumbnail is a reduced copy of a frame, in which motion and cuts show through the noise.
type Thumbnail struct {
	picture             *frame.Picture
	cell, columns, rows int
	means               []float64 // of all channels, on the 0-255 scale but for a constant
}

// NewThumbnail reduces a frame of a sequence. Holes count as its median.
func NewThumbnail(p *frame.Picture) *Thumbnail {
	cell := max(pool.CeilDiv(max(p.Width, p.Height), thumbnailSide), leastCell)
	t := &Thumbnail{picture: p, cell: cell, columns: p.Width / cell, rows: p.Height / cell}
	t.means = make([]float64, t.columns*t.rows)
	row := frame.New(frame.Layout{Width: t.columns * cell, Height: 1, Channels: p.Channels})
	stride := cell / leastCell // so many rows of a cell are enough
	weight := p.Scale.Unit / p.Scale.Step() / float64(leastCell*cell*len(p.Channels))
	for i := 0; i < t.rows*leastCell && t.columns > 0; i++ {
		y, means := i/leastCell*cell+i%leastCell*stride, t.means[i/leastCell*t.columns:][:t.columns]
		p.ReadAt(row, image.Pt(0, y))
		for _, plane := range row.Planes {
			for column := range means {
				var sum float32
				for k, v := range plane.Pix[column*cell:][:cell] {
					if p.Valid.Has(column*cell+k, y) {
						sum += v
					}
				}
				means[column] += weight * float64(sum)
			}
		}
	}
	return t
}

// A Change says how a frame differs from an earlier one.
type Change struct {
	Cut bool // they do not show the same scene

	before, after *frame.Picture
	shift         image.Point // of the whole scene, from after to before, in pixels
}

// Since compares the thumbnail with that of an earlier frame, which may be nil.
func (t *Thumbnail) Since(before *Thumbnail) Change {
	if before == nil || t.picture.Width != before.picture.Width || t.picture.Height != before.picture.Height ||
		len(t.picture.Channels) != len(before.picture.Channels) {
		return Change{Cut: true}
	}
	change := Change{before: before.picture, after: t.picture}
	if min(t.columns, t.rows) < leastCell { // too small to tell
		return change
	}
	var a, b []float64
	overlap := func(shift image.Point) (columns int) {
		all := image.Rect(0, 0, t.columns, t.rows)
		r := all.Intersect(all.Sub(shift))
		a, b = a[:0], b[:0]
		for y := r.Min.Y; y < r.Max.Y; y++ {
			a = append(a, t.means[y*t.columns:][r.Min.X:r.Max.X]...)
			b = append(b, before.means[(y+shift.Y)*t.columns:][r.Min.X+shift.X:r.Max.X+shift.X]...)
		}
		return r.Dx()
	}
	correlation := func(shift image.Point) float64 {
		overlap(shift)
		return stat.Correlation(a, b, nil) // no number if a frame is blank, and then no cut
	}

	// Most frames are near the one before, and need no search.
	const near = 0.9
	var shift image.Point
	best := correlation(shift)
	if best < near {
		across, down := min(thumbnailShifts, t.columns/4), min(thumbnailShifts, t.rows/4)
		for y := -down; y <= down; y++ {
			for x := -across; x <= across; x++ {
				if c := correlation(image.Pt(x, y)); c > max(best, cutCorrelation) {
					best, shift = c, image.Pt(x, y)
				}
			}
		}
	}
	change.shift = shift.Mul(t.cell)
	if best < cutCorrelation {
		columns := overlap(shift)
		var differences, steps []float64
		for i := range a {
			if differences = append(differences, a[i]-b[i]); i%columns > 0 {
				steps = append(steps, math.Abs(differences[i]-differences[i-1]))
			}
		}
		middle := quantileOf(differences, 0.5)
		for i, d := range differences {
			differences[i] = math.Abs(d - middle)
		}
		change.Cut = quantileOf(differences, 0.5) > cutSmoothness*quantileOf(steps, 0.5)
	}
	return change
}

// quantileOf sorts values, and returns the one that the given share lie below.
func quantileOf(values []float64, share float64) float64 {
	slices.Sort(values)
	return values[int(share*float64(len(values)))]
}

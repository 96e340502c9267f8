package estimate

import (
	"image"

	"github.com/denoise/denoise/internal/picture/frame"
)

// A reader reads squares of a picture on the 0-255 scale, for one goroutine.
type reader struct {
	*frame.Picture
	square frame.Frame
}

// newReader returns a reader of n x n squares.
func newReader(p *frame.Picture, n int) *reader {
	return &reader{p, frame.New(frame.Layout{Width: n, Height: n, Channels: p.Channels})}
}

// read fills the top left of one block for each channel with the square at a
// pixel. It reports false if the square has a hole.
func (r *reader) read(dst []block, at image.Point) bool {
	n := r.square.Width
	if !r.Valid.HasAll(image.Rect(0, 0, n, n).Add(at)) {
		return false
	}
	r.ReadAt(r.square, at)
	for c := range dst {
		zero, unit := (r.Scale.Origin[c]-r.Scale.Black)/r.Scale.Step(), r.Scale.Unit/r.Scale.Step()
		for y := range n {
			row := dst[c][y*side:][:n]
			for x, v := range r.square.Planes[c].Pix[y*n:][:n] {
				row[x] = zero + unit*float64(v)
			}
		}
	}
	return true
}

// roundingVariance returns the variance that storing a sample adds to it.
func roundingVariance(s frame.Scale) float64 {
	if !s.Integer {
		return 0
	}
	return 1 / square(s.Step()) / 12
}

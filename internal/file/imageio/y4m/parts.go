package y4m

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/internal/picture/raster"
)

// ColourPlanes is how many planes may come before alpha.
const ColourPlanes = 3

// A Part is what makes a picture of its own in each frame: luma, Cb or Cr, or in
// interlaced video one field of them.
type Part struct {
	Plane         int
	Width, Height int
	Field, Fields int // it has every Fields-th row, from row Field
	Across, Down  int // how often its resolution is halved
}

// Parts returns the parts of a frame. Alpha is none.
func (h Header) Parts() (parts []Part) {
	planes := h.Planes()
	for p, l := range planes[:min(len(planes), ColourPlanes)] {
		part := Part{Plane: p, Width: l.Width, Fields: 1}
		if part.Across, part.Down = h.halvings(p); h.Interlaced && l.Height > 1 {
			part.Fields = 2
		}
		for part.Field = 0; part.Field < part.Fields; part.Field++ {
			part.Height = (l.Height - part.Field + part.Fields - 1) / part.Fields
			parts = append(parts, part)
		}
	}
	return parts
}

// Take returns a part of the frame, which may share its samples.
func (f Frame) Take(p Part) *raster.Image {
	plane := f.Planes[p.Plane]
	m := &raster.Image{Layout: plane.Layout, Pix: plane.Pix}
	if p.Fields > 1 {
		m.Height = p.Height
		m = raster.New(m.Layout)
		for y := range m.Height {
			copy(m.Row(y), plane.Row(y*p.Fields+p.Field))
		}
	}
	return m
}

// Put replaces a part of the frame. If the type of the samples changes, all parts must follow.
func (f Frame) Put(p Part, m *raster.Image) {
	if p.Fields == 1 {
		f.Planes[p.Plane] = m
		return
	}
	if l := f.Planes[p.Plane].Layout; l.Type != m.Type {
		l.Type, l.Max = m.Type, m.Max
		f.Planes[p.Plane] = raster.New(l)
	}
	for y := range m.Height {
		copy(f.Planes[p.Plane].Row(y*p.Fields+p.Field), m.Row(y))
	}
}

// Video changes its depth by shifts, which keep black and neutral chroma in their places.
// Only luma of full range is stretched, as the samples of an image are.
func (h Header) shifts(plane, bits int) bool { return bits != h.Bits && (plane > 0 || !h.FullRange) }

// Widened returns some rows of a plane, to be taken as having so many bits, no fewer than they have.
func (h Header) Widened(plane int, m *raster.Image, bits int) *raster.Image {
	if !h.shifts(plane, bits) {
		return m
	}
	return rescaled(m, bits-h.Bits, (1<<bits-1)%math.MaxUint16)
}

// ForBits returns some rows of a plane such that their range, stretched to all of 8 or 16
// bits, gives the values that video has there. It also returns the factor by which the
// values have grown.
func (h Header) ForBits(plane int, m *raster.Image, bits int) (_ *raster.Image, gain float64) {
	switch {
	case !h.shifts(plane, bits):
		return m, 1
	case bits < h.Bits:
		return rescaled(m, 0, math.MaxUint8<<(h.Bits-bits)), 1
	}
	return h.Widened(plane, m, bits), float64(int(1) << (bits - h.Bits))
}

// rescaled returns the values of m shifted up, in 16 bits with the given raster.Layout.Max.
func rescaled(m *raster.Image, shift int, white uint32) *raster.Image {
	out := raster.New(raster.Layout{Width: m.Width, Height: m.Height, Type: raster.Uint16, Max: white})
	row := make([]float64, m.Width)
	for y := range m.Height {
		m.Read(row, 0, y)
		floats.Scale(float64(int(1)<<shift), row)
		out.Write(row, 0, y)
	}
	return out
}

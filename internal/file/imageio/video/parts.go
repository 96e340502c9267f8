package video

import (
	"fmt"
	"image"

	"github.com/denoise/denoise/internal/picture/raster"
)

// A Part is what makes a page of its own in each frame: luma, Cb, Cr or RGB, or in
// interlaced video one field of them.
type Part struct {
	raster.Layout
	Plane         int
	Field, Fields int // it has every Fields-th row, from row Field
	Across, Down  int // how often its resolution is halved
}

// Parts returns the parts of a frame. Alpha is none.
func (h Header) Parts() (parts []Part) {
	for p, l := range h.Planes() {
		part := Part{Layout: l, Plane: p, Fields: 1}
		part.Across, part.Down = h.halvings(p)
		if h.Interlaced && l.Height > 1 {
			part.Fields = 2
		}
		for field := range part.Fields {
			part.Field = field
			part.Height = (l.Height - field + part.Fields - 1) / part.Fields
			parts = append(parts, part)
		}
	}
	return parts
}

// String returns the part's name in a message.
func (p Part) String() string {
	name := [...]string{"Y", "Cb", "Cr"}[p.Plane]
	if p.Model == raster.RGB {
		name = "RGB"
	}
	if p.Fields > 1 {
		name += fmt.Sprintf(", field %d", p.Field+1)
	}
	return name
}

// SampleAt returns the part's sample for a pixel of the frame. It is outside the part if
// the pixel is in the other field.
func (p Part) SampleAt(x, y int) image.Point {
	if y%p.Fields != p.Field {
		return image.Pt(-1, -1)
	}
	return image.Pt(x>>p.Across, y/p.Fields>>p.Down)
}

// From takes the part out of its plane. It may share the plane's samples.
func (p Part) From(plane *raster.Image) *raster.Image {
	if p.Fields == 1 {
		return &raster.Image{Layout: p.Layout, Pix: plane.Pix}
	}
	m := raster.New(p.Layout)
	for y := range m.Height {
		copy(m.Row(y), plane.Row(y*p.Fields+p.Field))
	}
	return m
}

// Join returns the planes that the pages of one frame make up. Their depth
// need not be the header's.
func (h Header) Join(pages []raster.View) (planes []*raster.Image) {
	for i, part := range h.Parts() {
		page := pages[i]
		if part.Field == 0 {
			l := page.Layout
			l.Height = h.Planes()[part.Plane].Height
			planes = append(planes, raster.New(l))
		}
		row := page.Rows()
		for y := range page.Height {
			copy(planes[part.Plane].Row(y*part.Fields+part.Field), row(y))
		}
	}
	return planes
}

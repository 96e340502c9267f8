package simulator

import (
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/raster"
)

// Of returns the colour channels of a page.
func Of(m *raster.Image) Picture {
	p := New(m.Width, m.Height, m.Model.Channels())
	lo, hi := m.Range()
	n := m.Channels()
	row := make([]float64, m.Width*n)
	for y := range m.Height {
		m.Read(row, 0, y)
		for c := range p.Planes {
			values := p.Row(c, y)
			for x := range values {
				values[x] = (row[x*n+c] - lo) * White / (hi - lo)
			}
		}
	}
	return p
}

// writeTo replaces the first channels of a page of p's size. Integer values are rounded
// and clipped.
func (p Picture) writeTo(m *raster.Image) {
	lo, hi := m.Range()
	n := m.Channels()
	row := make([]float64, m.Width*n)
	for y := range m.Height {
		m.Read(row, 0, y)
		for c := range p.Planes {
			for x, v := range p.Row(c, y) {
				row[x*n+c] = lo + v*(hi-lo)/White
			}
		}
		m.Write(row, 0, y)
	}
}

// Page returns a gray or RGB picture as a page with values of the given type.
func (p Picture) Page(t raster.Type) *raster.Image {
	l := raster.Layout{Width: p.Width, Height: p.Height, Type: t}
	if len(p.Planes) == raster.RGB.Channels() {
		l.Model = raster.RGB
	}
	m := raster.New(l)
	m.Meta.Storage = p.Stored
	p.writeTo(m)
	return m
}

// Paint returns a page whose channel c at (x, y) is f(x, y, c), alpha and further bands included.
func Paint(l raster.Layout, f func(x, y, c int) float64) *raster.Image {
	m := raster.New(l)
	Draw(l.Width, l.Height, l.Channels(), f).writeTo(m)
	return m
}

// At returns channel c of a page at (x, y), on the simulator's scale.
func At(m *raster.Image, x, y, c int) float64 {
	pixel := make([]float64, m.Channels())
	m.Read(pixel, x, y)
	lo, hi := m.Range()
	return (pixel[c] - lo) * White / (hi - lo)
}

// Frame returns the picture as float32 planes with a layout of its size.
func (p Picture) Frame(l frame.Layout) frame.Frame {
	f := frame.New(l)
	for c, plane := range p.Planes {
		for i, v := range plane {
			f.Planes[c].Pix[i] = float32(v)
		}
	}
	return f
}

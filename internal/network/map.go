package network

import (
	"image"

	"github.com/denoise/denoise/internal/kernel"
)

// A featureMap holds a rectangle of pixels, each with its channels side by side.
type featureMap struct {
	values           []float32
	rect             image.Rectangle
	channels, stride int
}

// reset makes room for r and for the rim that a convolution of it touches. The
// values are left over from earlier use.
func (m *featureMap) reset(r image.Rectangle, channels int) {
	m.rect, m.channels = withRim(r), channels
	// An odd number of cache lines keeps the rows of a tile out of one another's cache sets.
	m.stride = (m.rect.Dx()*channels+kernel.Panel-1)/kernel.Panel*kernel.Panel | kernel.Panel
	if size := m.stride * m.rect.Dy(); size > len(m.values) {
		m.values = make([]float32, size)
	}
}

// withRim returns all that the tiles that cover r can read.
func withRim(r image.Rectangle) image.Rectangle {
	return image.Rect(r.Min.X-1, r.Min.Y-1, r.Max.X+kernel.TileSide, r.Max.Y+kernel.TileSide)
}

func (m *featureMap) offset(p image.Point) int {
	return (p.Y-m.rect.Min.Y)*m.stride + (p.X-m.rect.Min.X)*m.channels
}

// from returns the values from the pixel (x, y) on.
func (m *featureMap) from(x, y int) []float32 { return m.values[m.offset(image.Pt(x, y)):] }

// clearAround sets to zero the pixels of outer that are not in inner.
func (m *featureMap) clearAround(inner, outer image.Rectangle) {
	for y := outer.Min.Y; y < outer.Max.Y; y++ {
		row := m.from(outer.Min.X, y)[:outer.Dx()*m.channels]
		if y < inner.Min.Y || y >= inner.Max.Y {
			clear(row)
			continue
		}
		clear(row[:(inner.Min.X-outer.Min.X)*m.channels])
		clear(row[(inner.Max.X-outer.Min.X)*m.channels:])
	}
}

// tiles returns count tiles, from the pixel (x, y) on.
func (m *featureMap) tiles(x, y, count int) kernel.Tiles {
	return kernel.Tiles{Values: m.from(x, y), Count: count, Channels: m.channels, Stride: m.stride}
}

// windows returns count windows of side×side pixels, every step pixels from (x, y) on.
func (m *featureMap) windows(x, y, count, side, step int) kernel.Windows {
	return kernel.Windows{Values: m.from(x, y), Count: count, Step: step * m.channels, Rows: side, Stride: m.stride}
}

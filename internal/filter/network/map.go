package network

import (
	"image"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/patches"
)

// A featureMap holds a band of a layer's pixels, each with its channels side by side, and
// slides down the layer. Around the layer it has zeros.
type featureMap struct {
	bounds   image.Rectangle // of the layer
	channels int
	history  int // the rows before a new band that are still read

	values      []float32
	stride      int
	top, bottom int // the rows that it holds
}

// rim is the number of columns on either side: for what a tile overhangs, and a view's shift.
// It is a cache line, so that rows start on one.
const rim = kernel.Panel

// newFeatureMap returns a map that is about to receive the given row.
func newFeatureMap(bounds image.Rectangle, channels, history, first int) *featureMap {
	// An odd number of cache lines keeps the rows of a tile out of one another's cache sets.
	stride := roundUp((bounds.Dx()+2*rim)*channels, kernel.Panel) | kernel.Panel
	return &featureMap{bounds: bounds, channels: channels, history: history, stride: stride, top: first, bottom: first}
}

// advance makes room for so many more rows, and returns them. Within the layer's columns
// their values are left over from earlier ones.
func (m *featureMap) advance(rows int) image.Rectangle {
	kept := m.values[max(m.bottom-m.top-m.history, 0)*m.stride:][:min(m.bottom-m.top, m.history)*m.stride]
	if size := (m.history + rows) * m.stride; size > len(m.values) {
		m.values = make([]float32, size)
	}
	copy(m.values, kept)
	m.top, m.bottom = m.bottom-m.history, m.bottom+rows
	return m.rows(m.bottom-rows, m.bottom)
}

// rows returns the layer's columns in the rows from top up to bottom.
func (m *featureMap) rows(top, bottom int) image.Rectangle {
	return image.Rect(0, top, m.bounds.Dx(), bottom)
}

// from returns the values from the pixel (x, y) on.
func (m *featureMap) from(x, y int) []float32 {
	return m.values[(y-m.top)*m.stride+(x+rim)*m.channels:]
}

// row returns the layer's part of row y.
func (m *featureMap) row(y int) []float32 { return m.from(0, y)[:m.bounds.Dx()*m.channels] }

// trim sets to zero what the rows of r, and the tiles that cover them, have outside the layer.
func (m *featureMap) trim(r image.Rectangle) {
	for y := r.Min.Y; y < r.Max.Y; y++ {
		if y < 0 || y >= m.bounds.Dy() {
			clear(m.row(y))
		}
		clear(m.from(m.bounds.Dx(), y)[:kernel.TileSide*m.channels])
	}
}

// plane returns a map of one channel as a plane.
func (m *featureMap) plane() patches.Plane {
	return patches.Plane{Pix: m.from(0, m.top), Stride: m.stride, Rect: m.rows(m.top, m.bottom)}
}

// tiles returns count tiles, from the pixel (x, y) on.
func (m *featureMap) tiles(x, y, count int) kernel.Tiles {
	return kernel.Tiles{Values: m.from(x, y), Count: count, Channels: m.channels, Stride: m.stride}
}

// windows returns count windows of so many rows, every step pixels from (x, y) on.
func (m *featureMap) windows(x, y, count, rows, step int) kernel.Windows {
	return kernel.Windows{Values: m.from(x, y), Count: count, Step: step * m.channels, Rows: rows, Stride: m.stride}
}

package jpeg

import (
	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/file/imageio/ycc"
	"github.com/denoise/denoise/internal/picture/raster"
)

// picture turns the coefficients into pixels, and uses them up.
func (d *decoder) picture(isYCC bool) *raster.Image {
	m, n := raster.New(d.layout), len(d.components)
	_, white := m.Range()
	sources, rows := make([]func(int) []float32, n), make([][]float32, n)
	for i, c := range d.components {
		c.toSamples(int32(white))
		sources[i] = ycc.Plane[int16]{
			Pix: c.data, Width: c.width, Height: c.height, Stride: 8 * c.across,
			ScaleX: float64(c.h) / float64(d.maxH), ScaleY: float64(c.v) / float64(d.maxV),
		}.Rows(m.Width)
	}
	space, deep := ycc.JPEG, make([]float64, m.Width*n)
	space.Neutral = float32(white+1) / 2
	for y := range m.Height {
		for i, source := range sources {
			rows[i] = source(y)
		}
		if isYCC && n >= 3 {
			space.ToRGB(rows[0], rows[1], rows[2])
		}
		for i, row := range rows {
			if isYCC && n == 4 && i < 3 { // YCCK codes the complements of the first three
				for x, v := range row {
					row[x] = float32(white) - v
				}
			}
			if m.Type == raster.Uint8 {
				ycc.Store(m.Row(y)[i:], n, row)
				continue
			}
			for x, v := range row {
				deep[x*n+i] = float64(v)
			}
		}
		if m.Type != raster.Uint8 {
			m.Write(deep, 0, y)
		}
	}
	return m
}

// toSamples replaces each row of blocks with its eight rows of samples.
func (c *component) toSamples(white int32) {
	var quant [64]float32
	for k, q := range c.quant {
		quant[k] = float32(q)
	}
	s, middle := newStrip(c.across), float32(white+1)/2+0.5
	for y := range pool.CeilDiv(c.height, 8) {
		for x := range c.across {
			values := s.values[8*x:]
			for k, v := range c.block(x, y) {
				values[s.places[k]] = float32(v) * quant[k]
			}
		}
		s.inverse()
		kernel.Ramp(s.values, s.values, 1, middle, 0, float32(white))
		samples := c.data[y*len(s.values):][:len(s.values)]
		for i, v := range s.values {
			samples[i] = int16(v)
		}
	}
}

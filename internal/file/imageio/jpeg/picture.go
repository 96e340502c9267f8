package jpeg

import (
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
	var quant, b, half block
	for k, q := range c.quant {
		quant[k] = float32(q)
	}
	stride, middle := 8*c.across, float32(white+1)/2+0.5
	rows := make([]int16, 8*stride)
	for y := range pool.CeilDiv(c.height, 8) {
		for x := range c.across {
			for k, v := range c.block(x, y) {
				b[zigzag[k]&63] = float32(v) * quant[k]
			}
			inverseRows(&half, &b)
			inverseRows(&b, &half)
			for i := range 8 {
				dst := (*[8]int16)(rows[i*stride+8*x:])
				for j, v := range (*[8]float32)(b[8*i:]) {
					dst[j] = int16(min(max(int32(v+middle), 0), white))
				}
			}
		}
		copy(c.data[y*len(rows):], rows)
	}
}

package inpaint

import (
	"image"

	"github.com/denoise/denoise/internal/picture/raster"
)

// A canvas holds the colour samples of part of an image, in the file's own
// values, with each pixel standing for a square of the image's pixels.
type canvas struct {
	rect     image.Rectangle // the image's coordinates, divided by the square's edge
	channels int
	values   []float64 // interleaved, row by row
	known    []float64 // how many known pixels of the image each pixel is the mean of
}

func newCanvas(r image.Rectangle, channels int) *canvas {
	return &canvas{r, channels, make([]float64, area(r)*channels), make([]float64, area(r))}
}

func (c *canvas) index(x, y int) int { return (y-c.rect.Min.Y)*c.rect.Dx() + x - c.rect.Min.X }

func (c *canvas) pixel(i int) []float64 { return c.values[i*c.channels:][:c.channels] }

// nearest returns the pixel of c that is closest to (x, y).
func (c *canvas) nearest(x, y int) []float64 {
	return c.pixel(c.index(min(max(x, c.rect.Min.X), c.rect.Max.X-1), min(max(y, c.rect.Min.Y), c.rect.Max.Y-1)))
}

// add takes the mean of n more known pixels into the pixel at (x, y).
func (c *canvas) add(x, y int, mean []float64, n float64) {
	i := c.index(x, y)
	c.known[i] += n
	pixel, share := c.pixel(i), n/c.known[i]
	for k := range pixel {
		pixel[k] += share * (mean[k] - pixel[k])
	}
}

// shrink returns what covers r in an image that has been halved so many times.
func shrink(r image.Rectangle, halvings int) image.Rectangle {
	return image.Rect(r.Min.X>>halvings, r.Min.Y>>halvings, (r.Max.X-1)>>halvings+1, (r.Max.Y-1)>>halvings+1)
}

// load returns the given channels of the part r of m, halved so many times. Pixels that are
// transparent or without data stay unknown. Missing pixels are not even read,
// which is what lets other workers write them meanwhile.
func load(m *raster.Image, data []int, h holes, r image.Rectangle, halvings int) *canvas {
	c := newCanvas(shrink(r, halvings), len(data))
	channels, values := m.Channels(), make([]float64, len(data))
	run := make([]float64, r.Dx()*channels)
	h.runs(r, false, func(x, y, n int) {
		m.Read(run[:n*channels], x, y)
		for i := range n {
			if pixel := run[i*channels:]; m.Visible(pixel, data) {
				for k, channel := range data {
					values[k] = pixel[channel]
				}
				c.add((x+i)>>halvings, y>>halvings, values, 1)
			}
		}
	})
	return c
}

// store writes the colour of the missing pixels in core to m.
func (c *canvas) store(m *raster.Image, data []int, h holes, core image.Rectangle) {
	channels := m.Channels()
	run := make([]float64, core.Dx()*channels)
	h.runs(core, true, func(x, y, n int) {
		m.Read(run[:n*channels], x, y)
		for i := range n {
			pixel := run[i*channels:]
			for k, v := range c.pixel(c.index(x+i, y)) {
				if m.Alpha == raster.Premultiplied && !m.Type.IsFloat() && data[k] < m.Model.Channels() {
					v = min(v, pixel[m.Model.Channels()])
				}
				pixel[data[k]] = m.Meta.NoData.Avoid(v, m.Layout)
			}
		}
		m.Meta.NoData.Pixel.Avoid(run[:n*channels], data, m.Layout)
		m.Write(run[:n*channels], x, y)
	})
}

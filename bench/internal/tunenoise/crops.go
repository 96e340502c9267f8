package main

import (
	"math"

	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
)

// All images here have 8-bit samples and no alpha.

func green(m *raster.Image) *raster.Image {
	return simulator.Paint(raster.Layout{Width: m.Width, Height: m.Height}, func(x, y, _ int) float64 { return simulator.At(m, x, y, 1) })
}

func crop(m *raster.Image, left, top, size int) *raster.Image {
	part := raster.New(raster.Layout{Width: size, Height: size, Model: m.Model})
	for y := range size {
		copy(part.Row(y), m.Row(top + y)[left*m.Channels():])
	}
	return part
}

// busiest returns the quarter of m with the fewest flat pixels, where texture
// is hardest to tell from noise.
func busiest(m *raster.Image) (best *raster.Image) {
	size, most := min(m.Width, m.Height)/2, -1.0
	for i := range 9 {
		part, busy := crop(m, i%3*size/2, i/3*size/2, size), 0.0
		for k := range size * size {
			busy += math.Log1p(math.Abs(simulator.At(part, k%size, k/size, 0) - simulator.At(part, min(k%size+1, size-1), min(k/size+1, size-1), 0)))
		}
		if busy > most {
			best, most = part, busy
		}
	}
	return best
}

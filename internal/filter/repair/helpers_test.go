package repair

import (
	"math"
	"math/rand/v2"

	"github.com/denoise/denoise/internal/picture/raster"
)

const width, height = 96, 80

// paint returns a page with the given values, and seeded noise of the given sigma.
func paint(l raster.Layout, sigma float64, value func(x, y, c int) float64) *raster.Image {
	l.Width, l.Height = width, height
	m, rng, pixel := raster.New(l), rand.New(rand.NewPCG(1, 2)), make([]float64, l.Channels())
	for i := range width * height {
		for c := range pixel {
			pixel[c] = value(i%width, i/width, c) + sigma*rng.NormFloat64()
		}
		m.Write(pixel, i%width, i/width)
	}
	return m
}

func at(m *raster.Image, x, y, c int) float64 {
	pixel := make([]float64, m.Channels())
	m.Read(pixel, x, y)
	return pixel[c]
}

func set(m *raster.Image, x, y, c int, v float64) {
	pixel := make([]float64, m.Channels())
	m.Read(pixel, x, y)
	pixel[c] = v
	m.Write(pixel, x, y)
}

// distance returns the root mean square and the mean of a-b, where both are numbers.
func distance(a, b *raster.Image) (rms, mean float64) {
	n := width * height * a.Channels()
	for i := range n {
		x, y, c := i%width, i/width%height, i/(width*height)
		if d := at(a, x, y, c) - at(b, x, y, c); !math.IsNaN(d) {
			rms, mean = rms+d*d/float64(n), mean+d/float64(n)
		}
	}
	return math.Sqrt(rms), mean
}

func waves(x, y, c int) float64 {
	return 120 + 30*math.Sin(float64(x+y)/11+float64(c))*math.Cos(float64(x-y)/9)
}

var floats = raster.Layout{Type: raster.Float32}

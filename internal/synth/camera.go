package synth

import (
	"math"

	"github.com/denoise/denoise/internal/picture/raster"
)

// Photograph adds the noise of a camera to which white is so many photons:
// photon and read noise on a Bayer mosaic, then white balance, demosaicing
// that follows green, a colour matrix and gamma. The scene is RGB.
func Photograph(scene *raster.Image, photons float64, seed uint64) *raster.Image {
	const gamma, toe, saturation = 2.2, 0.004, 1.3
	w, h := scene.Width, scene.Height
	linear := func(x, y, c int) float64 {
		return math.Pow(At(scene, x, y, c)/255*(1-math.Pow(toe, 1/gamma))+math.Pow(toe, 1/gamma), gamma)
	}
	filter := func(x, y int) int { return x&1 + y&1 }
	balance := [3]float64{1.8, 1, 1.5}
	mosaic := Paint(raster.Layout{Width: w, Height: h, Type: raster.Float64}, func(x, y, _ int) float64 {
		return 255 * linear(x, y, filter(x, y)) / balance[filter(x, y)]
	})
	exposed := mosaic.Clone()
	Recipe{Photons: photons, Sigma: 255 * 1.5 / photons, Seed: seed}.Add(exposed)
	raw, before := make([]float64, w*h), make([]float64, w)
	for y := range h {
		exposed.Read(raw[y*w:][:w], 0, y)
		mosaic.Read(before, 0, y)
		for x, v := range before {
			raw[y*w+x] = (raw[y*w+x] - v) * balance[filter(x, y)]
		}
	}

	// interpolate averages a plane over the nearest sites of one colour.
	interpolate := func(plane []float64, c int) []float64 {
		out := make([]float64, w*h)
		for i := range out {
			x, y, sites := i%w, i/w, 0.0
			for k := range 9 {
				u, v := mirror(x+k%3-1, w), mirror(y+k/3-1, h)
				if filter(u, v) == c && (k == 4 || filter(x, y) != c) {
					out[i] += plane[v*w+u]
					sites++
				}
			}
			out[i] /= sites
		}
		return out
	}
	greens := interpolate(raw, 1)
	for i := range raw {
		raw[i] -= greens[i]
	}
	differences := [3][]float64{interpolate(raw, 0), make([]float64, w*h), interpolate(raw, 2)}
	return Paint(scene.Layout, func(x, y, c int) float64 {
		i := y*w + x
		mean := (differences[0][i] + differences[2][i]) / 3
		v := linear(x, y, c) + greens[i] + mean + saturation*(differences[c][i]-mean)
		return 255 * (math.Pow(max(v, 0), 1/gamma) - math.Pow(toe, 1/gamma)) / (1 - math.Pow(toe, 1/gamma))
	})
}

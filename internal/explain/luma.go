package explain

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/imageio/raster"
	"github.com/denoise/denoise/internal/taper"
)

// luma is the mean of the colour channels in part of an image, on the 0-255
// scale. It is NaN where a sample is not finite.
type luma struct {
	rect   image.Rectangle
	values []float64
	// gain turns the mean into the denoiser's first plane, which keeps the noise
	// at the level that it has in one channel.
	gain float64
}

func readLuma(m *raster.Image, r image.Rectangle) luma {
	l, colours := luma{rect: r, gain: 1}, m.Model.Channels()
	lo, hi := m.Range()
	row := make([]float64, r.Dx()*m.Channels())
	for y := r.Min.Y; y < r.Max.Y; y++ {
		m.Read(row, r.Min.X, y)
		for pixel := range slices.Chunk(row, m.Channels()) {
			pixel = pixel[:colours]
			mean := (stat.Mean(pixel, nil) - lo) * 255 / (hi - lo)
			if math.IsInf(mean, 0) {
				mean = math.NaN()
			} else if slices.Min(pixel) < slices.Max(pixel) {
				l.gain = math.Sqrt(float64(colours))
			}
			l.values = append(l.values, mean)
		}
	}
	return l
}

// cut fills dst with the e×e patch around at, and returns its mean. The patch
// mirrors an image that is too small for it, and has its mean in place of NaN.
func (l luma) cut(dst []float64, at image.Point, e int) (mean float64) {
	r := around(at, image.Pt(e, e), l.rect).Sub(l.rect.Min)
	numbers := 0.0
	for j := range dst {
		dst[j] = l.values[taper.Mirror(r.Min.Y+j/e, r.Min.Y, r.Max.Y)*l.rect.Dx()+taper.Mirror(r.Min.X+j%e, r.Min.X, r.Max.X)]
		if !math.IsNaN(dst[j]) {
			mean, numbers = mean+dst[j], numbers+1
		}
	}
	mean /= max(numbers, 1)
	for j := range dst {
		if math.IsNaN(dst[j]) {
			dst[j] = mean
		}
	}
	return mean
}

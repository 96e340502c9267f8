package explain

import (
	"image"
	"math"

	"github.com/denoise/denoise/internal/compute/taper"
	"github.com/denoise/denoise/internal/picture/frame"
)

// luma is the mean of the colour channels in part of an image, on the 0-255
// scale. It is NaN in holes.
type luma struct {
	rect   image.Rectangle
	values []float64
	// gain turns the mean into the denoiser's first plane, which keeps the noise
	// at the level that it has in one channel.
	gain float64
}

func readLuma(p *frame.Picture, r image.Rectangle) luma {
	colours := float64(len(p.Channels))
	l := luma{rect: r, gain: math.Sqrt(colours), values: make([]float64, r.Dx()*r.Dy())}
	part := frame.New(frame.Layout{Width: r.Dx(), Height: r.Dy(), Channels: p.Channels})
	p.ReadAt(part, r.Min)
	for c, plane := range part.Planes {
		for i, v := range plane.Pix {
			l.values[i] += (p.Scale.Value(c, v) - p.Scale.Black) / p.Scale.Step() / colours
			if !p.Valid.Has(r.Min.X+i%r.Dx(), r.Min.Y+i/r.Dx()) {
				l.values[i] = math.NaN()
			}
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

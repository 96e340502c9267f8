package explain

import (
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/picture/raster"
)

// A picture is part of an image as RGB on the 0-255 scale, not clipped.
type picture struct {
	rect   image.Rectangle
	values []float64 // interleaved, row by row
}

// crop copies the part r of m. Samples that are not finite become NaN.
func crop(m *raster.Image, r image.Rectangle) picture {
	rgb := m.View().As(raster.Layout{Width: m.Width, Height: m.Height, Model: raster.RGB, Type: raster.Float64})
	rows, row := rgb.Rows(), raster.Image{Layout: rgb.Layout}
	p := picture{r, make([]float64, 3*r.Dx()*r.Dy())}
	for y := r.Min.Y; y < r.Max.Y; y++ {
		row.Pix = rows(y)
		row.Read(p.from(r.Min.X, y)[:3*r.Dx()], r.Min.X, 0)
	}
	for i := range p.values {
		if p.values[i] *= 255; math.IsInf(p.values[i], 0) {
			p.values[i] = math.NaN()
		}
	}
	return p
}

// from returns the samples from pixel (x, y) on.
func (p picture) from(x, y int) []float64 {
	return p.values[3*((y-p.rect.Min.Y)*p.rect.Dx()+x-p.rect.Min.X):]
}

func (p picture) minus(q picture) picture {
	difference := picture{p.rect, slices.Clone(p.values)}
	for i, v := range q.values {
		difference.values[i] -= v
	}
	return difference
}

// numbers returns the samples that are not NaN.
func (p picture) numbers() []float64 { return slices.DeleteFunc(slices.Clone(p.values), math.IsNaN) }

// A tone is the sample values that are shown as black and as white.
type tone struct{ black, white float64 }

var plainTone = tone{0, 255}

// fitTone returns the plain tone, unless p would be hard to see in it, as are
// 12 bits in a 16-bit file and floats of another range.
func fitTone(p picture) tone {
	sorted := p.numbers()
	if len(sorted) == 0 {
		return plainTone
	}
	slices.Sort(sorted)
	outliers := len(sorted) / 1000
	t := tone{sorted[outliers], sorted[len(sorted)-1-outliers]}
	if span := t.white - t.black; span == 0 || span > 64 && t.black > -64 && t.white < 320 {
		return plainTone
	}
	return t
}

// gain returns the whole factor, at least 2, that makes the difference p easy
// to see in this tone.
func (t tone) gain(p picture) float64 {
	numbers, sum := p.numbers(), 0.0
	for _, v := range numbers {
		sum += v * v
	}
	if sum == 0 {
		return 2
	}
	return max(2, math.Round((t.white-t.black)/6/math.Sqrt(sum/float64(len(numbers)))))
}

// amplified returns the tone that shows differences around middle gray.
func (t tone) amplified(gain float64) tone {
	reach := (t.white - t.black) / 2 / gain
	return tone{-reach, reach}
}

// level returns v for the screen, with NaN as middle gray.
func (t tone) level(v float64) uint8 {
	if v = 255 * (v - t.black) / (t.white - t.black); math.IsNaN(v) {
		return 128
	}
	return uint8(math.Round(min(max(v, 0), 255)))
}

func (t tone) show(p picture) *image.RGBA {
	m := image.NewRGBA(p.rect)
	for y := p.rect.Min.Y; y < p.rect.Max.Y; y++ {
		for x := p.rect.Min.X; x < p.rect.Max.X; x++ {
			v := p.from(x, y)
			m.SetRGBA(x, y, color.RGBA{t.level(v[0]), t.level(v[1]), t.level(v[2]), 255})
		}
	}
	return m
}

// square shows a square of gray values.
func (t tone) square(values []float64) *image.Gray {
	edge := int(math.Sqrt(float64(len(values))))
	m := image.NewGray(image.Rect(0, 0, edge, edge))
	for i, v := range values {
		m.Pix[i] = t.level(v)
	}
	return m
}

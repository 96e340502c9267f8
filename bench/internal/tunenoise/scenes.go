package main

import (
	"bytes"
	"image"
	"image/jpeg"
	"math"

	"github.com/denoise/denoise/internal/imageio"
	"github.com/denoise/denoise/internal/imageio/raster"
	"github.com/denoise/denoise/internal/synth"
)

// All images here have 8-bit samples and no alpha.

func green(m *raster.Image) *raster.Image {
	return synth.Paint(raster.Layout{Width: m.Width, Height: m.Height}, func(x, y, _ int) float64 { return synth.At(m, x, y, 1) })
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
			busy += math.Log1p(math.Abs(synth.At(part, k%size, k/size, 0) - synth.At(part, k%size+1, k/size+1, 0)))
		}
		if busy > most {
			best, most = part, busy
		}
	}
	return best
}

// enlarge magnifies the middle of m by 1.5 and softens it, since a camera's
// pixels resolve less than those of a reduced scan.
func enlarge(m *raster.Image) *raster.Image {
	return synth.Paint(m.Layout, func(x, y, c int) float64 {
		u, v := float64(m.Width)/6+float64(x)/1.5, float64(m.Height)/6+float64(y)/1.5
		var sum, total float64
		for k := range 16 {
			i, j := int(u)-1+k%4, int(v)-1+k/4
			du, dv := float64(i)-u, float64(j)-v
			w := math.Exp(-(du*du + dv*dv))
			sum, total = sum+w*synth.At(m, i, j, c), total+w
		}
		return sum / total
	})
}

// throughJPEG compresses m as cameras do, with chroma at half the resolution.
func throughJPEG(m *raster.Image, quality int) (*raster.Image, error) {
	img := image.NewRGBA(image.Rect(0, 0, m.Width, m.Height))
	for i := range m.Width * m.Height {
		copy(img.Pix[4*i:], m.Pix[3*i:3*i+3])
		img.Pix[4*i+3] = 255
	}
	var file bytes.Buffer
	if err := jpeg.Encode(&file, img, &jpeg.Options{Quality: quality}); err != nil {
		return nil, err
	}
	r, err := imageio.Open(bytes.NewReader(file.Bytes()), int64(file.Len()), 0)
	if err != nil {
		return nil, err
	}
	return r.Decode(0)
}

// mosaic joins a square from the middle of each quarter of m into one of the
// given size, which is quicker to denoise and much like the whole.
func mosaic(m *raster.Image, size int) *raster.Image {
	if size >= min(m.Width, m.Height) {
		return m.Clone()
	}
	out, half, n := raster.New(raster.Layout{Width: size, Height: size, Model: m.Model}), size/2, m.Channels()
	for y := range size {
		from := m.Row(y/half*m.Height/2 + (m.Height-size)/4 + y%half)
		for i := range 2 {
			copy(out.Row(y)[i*half*n:][:half*n], from[(i*m.Width/2+(m.Width-size)/4)*n:])
		}
	}
	return out
}

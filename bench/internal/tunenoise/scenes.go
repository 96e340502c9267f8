package main

import (
	"bytes"
	"image"
	"image/jpeg"
	"math"

	"github.com/denoise/denoise/internal/imageio"
	"github.com/denoise/denoise/internal/imageio/raster"
	"github.com/denoise/denoise/internal/noise"
)

// All images here have 8-bit samples and no alpha.

// render returns an image whose sample c of each pixel is f(x, y, c).
func render(l raster.Layout, f func(x, y, c int) float64) *raster.Image {
	m, n := raster.New(l), l.Channels()
	row := make([]float64, l.Width*n)
	for y := range l.Height {
		for i := range row {
			row[i] = f(i/n, y, i%n)
		}
		m.Write(row, 0, y)
	}
	return m
}

// mirror folds a coordinate just outside 0..n-1 back, keeping its parity.
func mirror(i, n int) int { return min(max(i, -i), 2*(n-1)-i) }

func at(m *raster.Image, x, y, c int) float64 {
	return float64(m.Row(mirror(y, m.Height))[mirror(x, m.Width)*m.Channels()+c])
}

func green(m *raster.Image) *raster.Image {
	return render(raster.Layout{Width: m.Width, Height: m.Height}, func(x, y, _ int) float64 { return at(m, x, y, 1) })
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
			busy += math.Log1p(math.Abs(at(part, k%size, k/size, 0) - at(part, k%size+1, k/size+1, 0)))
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
	return render(m.Layout, func(x, y, c int) float64 {
		u, v := float64(m.Width)/6+float64(x)/1.5, float64(m.Height)/6+float64(y)/1.5
		var sum, total float64
		for k := range 16 {
			i, j := int(u)-1+k%4, int(v)-1+k/4
			du, dv := float64(i)-u, float64(j)-v
			w := math.Exp(-(du*du + dv*dv))
			sum, total = sum+w*at(m, i, j, c), total+w
		}
		return sum / total
	})
}

// photograph adds the noise of a camera to which white is so many photons:
// photon and read noise on a Bayer mosaic, then white balance, demosaicing
// that follows green, a colour matrix and gamma.
func photograph(scene *raster.Image, photons float64, seed uint64) *raster.Image {
	const gamma, toe, saturation = 2.2, 0.004, 1.3
	w, h := scene.Width, scene.Height
	linear := func(x, y, c int) float64 {
		return math.Pow(at(scene, x, y, c)/255*(1-math.Pow(toe, 1/gamma))+math.Pow(toe, 1/gamma), gamma)
	}
	filter := func(x, y int) int { return x&1 + y&1 }
	balance := [3]float64{1.8, 1, 1.5}
	mosaic := render(raster.Layout{Width: w, Height: h, Type: raster.Float64}, func(x, y, _ int) float64 {
		return linear(x, y, filter(x, y)) / balance[filter(x, y)]
	})
	exposed := mosaic.Clone()
	noise.Recipe{Photons: photons, Sigma: 255 * 1.5 / photons, Seed: seed}.Add(exposed)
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
	return render(scene.Layout, func(x, y, c int) float64 {
		i := y*w + x
		mean := (differences[0][i] + differences[2][i]) / 3
		v := linear(x, y, c) + greens[i] + mean + saturation*(differences[c][i]-mean)
		return 255 * (math.Pow(max(v, 0), 1/gamma) - math.Pow(toe, 1/gamma)) / (1 - math.Pow(toe, 1/gamma))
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

package main

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/compute/taper"
	"github.com/denoise/denoise/internal/picture/raster"
)

const area = side * side

// A picture is one or three planes of area values each, on the 0-255 scale.
type picture [][]float64

func newPicture(planes int) picture {
	p := make(picture, planes)
	for c := range p {
		p[c] = make([]float64, area)
	}
	return p
}

func (p picture) clone() (q picture) {
	for _, plane := range p {
		q = append(q, slices.Clone(plane))
	}
	return q
}

// plus returns p + factor*q.
func (p picture) plus(factor float64, q picture) picture {
	sum := p.clone()
	for c := range sum {
		floats.AddScaled(sum[c], factor, q[c])
	}
	return sum
}

// opponent returns the DCT across the colours of p, and colours undoes it.
func (p picture) opponent() picture { return p.mix(len(p), 1) }
func (p picture) colours() picture  { return p.mix(1, len(p)) }

func (p picture) mix(outStride, inStride int) picture {
	out, basis := newPicture(len(p)), dct.Basis(len(p))
	for i := range out {
		for j := range p {
			floats.AddScaled(out[i], basis[i*outStride+j*inStride], p[j])
		}
	}
	return out
}

func fromImage(m image.Image) picture {
	p := newPicture(3)
	for i := range area {
		r, g, b, _ := m.At(i%side, i/side).RGBA()
		p[0][i], p[1][i], p[2][i] = float64(r)/257, float64(g)/257, float64(b)/257
	}
	return p
}

// raster returns p with float samples, which are neither rounded nor clipped.
func (p picture) raster() *raster.Image {
	layout := raster.Layout{Width: side, Height: side, Type: raster.Float32}
	if len(p) == 3 {
		layout.Model = raster.RGB
	}
	m, row := raster.New(layout), make([]float64, side*len(p))
	for y := range side {
		for i := range row {
			row[i] = p[i%len(p)][y*side+i/len(p)] / 255
		}
		m.Write(row, 0, y)
	}
	return m
}

func fromRaster(m *raster.Image) picture {
	p, row := newPicture(m.Channels()), make([]float64, side*m.Channels())
	for y := range side {
		m.Read(row, 0, y)
		for i, v := range row {
			p[i%len(p)][y*side+i/len(p)] = 255 * v
		}
	}
	return p
}

// blur returns a plane after a Gaussian blur with the given standard deviations.
func blur(plane []float64, alongX, alongY float64) []float64 {
	return blurAndTranspose(blurAndTranspose(plane, alongY), alongX)
}

func blurAndTranspose(plane []float64, radius float64) []float64 {
	reach := int(math.Ceil(3 * radius))
	taps := make([]float64, 2*reach+1)
	taps[reach] = 1
	for d := 1; d <= reach; d++ {
		tap := math.Exp(-float64(d*d) / (2 * radius * radius))
		taps[reach-d], taps[reach+d] = tap, tap
	}
	floats.Scale(1/floats.Sum(taps), taps)
	out, row := make([]float64, area), make([]float64, side)
	for y := range side {
		clear(row)
		for k, tap := range taps {
			floats.AddScaled(row, tap, plane[taper.Mirror(y+k-reach, 0, side)*side:][:side])
		}
		for x, v := range row {
			out[x*side+y] = v
		}
	}
	return out
}

func rms(plane []float64) float64 { return floats.Norm(plane, 2) / math.Sqrt(area) }

// normalised scales a plane to a mean square of 1.
func normalised(plane []float64) []float64 {
	floats.Scale(1/rms(plane), plane)
	return plane
}

// field returns Gaussian noise of variance 1 that is smooth over the radius.
func field(r *rand.Rand, radius float64) []float64 {
	plane := make([]float64, area)
	for i := range plane {
		plane[i] = r.NormFloat64()
	}
	return normalised(blur(plane, radius, radius))
}

func chance(r *rand.Rand, p float64) bool             { return r.Float64() < p }
func uniform(r *rand.Rand, lo, hi float64) float64    { return lo + (hi-lo)*r.Float64() }
func logUniform(r *rand.Rand, lo, hi float64) float64 { return lo * math.Pow(hi/lo, r.Float64()) }
func logNormal(r *rand.Rand, spread float64) float64  { return math.Exp(spread * r.NormFloat64()) }

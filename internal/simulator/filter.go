package simulator

import (
	"image"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/internal/compute/taper"
)

// A Kernel makes each pixel a weighted sum of those around it.
type Kernel []Tap

// A Tap is the weight of the pixel at an offset.
type Tap struct {
	image.Point
	Weight float64
}

// A Filter is kernels that are applied one after the other.
type Filter []Kernel

// Separable returns the filter with these weights along x and along y. Their numbers are odd.
func Separable(alongX, alongY []float64) Filter {
	f := make(Filter, 2)
	for i, weight := range alongX {
		f[0] = append(f[0], Tap{image.Pt(i-len(alongX)/2, 0), weight})
	}
	for i, weight := range alongY {
		f[1] = append(f[1], Tap{image.Pt(0, i-len(alongY)/2), weight})
	}
	return f
}

// Blur returns a Gaussian blur with the given standard deviations in pixels.
func Blur(alongX, alongY float64) Filter { return Separable(gaussian(alongX), gaussian(alongY)) }

// gaussian returns weights that sum to 1.
func gaussian(radius float64) []float64 {
	if radius <= 0 {
		return []float64{1}
	}
	reach := int(math.Ceil(3 * radius))
	weights := make([]float64, 2*reach+1)
	for i := range weights {
		d := float64(i-reach) / radius
		weights[i] = math.Exp(-d * d / 2)
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return weights
}

// Link returns the link that filters a picture.
func (f Filter) Link() Link { return exact(f.Of) }

// Of returns a filtered copy of a picture, which is mirrored past its borders.
func (f Filter) Of(p Picture) Picture { return f.inside(p.padded(f.reach())) }

// reach returns how far the filter reads along either axis.
func (f Filter) reach() (reach image.Point) {
	for _, k := range f {
		reach = reach.Add(k.reach())
	}
	return reach
}

func (k Kernel) reach() (reach image.Point) {
	for _, tap := range k {
		reach.X = max(reach.X, tap.X, -tap.X)
		reach.Y = max(reach.Y, tap.Y, -tap.Y)
	}
	return reach
}

// gain returns the factor by which the filter changes the standard deviation of white noise.
func (f Filter) gain() float64 {
	reach := f.reach()
	impulse := New(4*reach.X+1, 4*reach.Y+1, 1)
	impulse.Row(0, 2*reach.Y)[2*reach.X] = 1
	return floats.Norm(f.inside(impulse).Planes[0], 2)
}

// inside filters the part of p that is at least the filter's reach from its borders.
func (f Filter) inside(p Picture) Picture {
	for _, k := range f {
		reach := k.reach()
		out := New(p.Width-2*reach.X, p.Height-2*reach.Y, len(p.Planes))
		for c := range out.Planes {
			for y := range out.Height {
				for _, tap := range k {
					from := reach.Add(tap.Point)
					floats.AddScaled(out.Row(c, y), tap.Weight, p.Row(c, y+from.Y)[from.X:][:out.Width])
				}
			}
		}
		p = out
	}
	return p
}

// padded returns p with a mirrored margin on every side.
func (p Picture) padded(margin image.Point) Picture {
	out := New(p.Width+2*margin.X, p.Height+2*margin.Y, len(p.Planes))
	for c := range out.Planes {
		for y := range out.Height {
			from := p.Row(c, taper.Mirror(y-margin.Y, 0, p.Height))
			row := out.Row(c, y)
			copy(row[margin.X:], from)
			for x := range margin.X {
				row[margin.X-1-x] = from[taper.Mirror(-1-x, 0, p.Width)]
				row[margin.X+p.Width+x] = from[taper.Mirror(p.Width+x, 0, p.Width)]
			}
		}
	}
	return out
}

package simulator

import (
	"image"
	"math"

	"gonum.org/v1/gonum/floats"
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

// LowPass returns the filter that keeps a share of the frequencies along each axis, with a sharp edge.
func LowPass(alongX, alongY float64) Filter {
	windowedSinc := func(share float64) []float64 {
		const reach = 7
		weights := make([]float64, 2*reach+1)
		for i := range weights {
			d := float64(i - reach)
			weights[i] = sinc(share*d) * sinc(d/(reach+1))
		}
		floats.Scale(1/floats.Sum(weights), weights)
		return weights
	}
	return Separable(windowedSinc(alongX), windowedSinc(alongY))
}

func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}

// Line returns the mean over so many pixels in a direction, as a drift during the exposure takes it.
func Line(length int, angle float64) Filter {
	sin, cos := math.Sincos(angle)
	step := 1 / max(math.Abs(sin), math.Abs(cos)) // to the next row or column
	var k Kernel
	for i := range length {
		d := step * float64(i-length/2)
		k = append(k, Tap{image.Pt(int(math.Round(d*cos)), int(math.Round(d*sin))), 1 / float64(length)})
	}
	return Filter{k}
}

// Unsharp returns the filter that adds an amount of the detail which a blur would remove.
// It reaches two pixels.
func Unsharp(radius, amount float64) Filter {
	const reach = 2
	var k Kernel
	var sum float64
	for y := -reach; y <= reach; y++ {
		for x := -reach; x <= reach; x++ {
			weight := math.Exp(-float64(x*x+y*y) / (2 * radius * radius))
			k = append(k, Tap{image.Pt(x, y), weight})
			sum += weight
		}
	}
	for i := range k {
		k[i].Weight *= -amount / sum
	}
	k[len(k)/2].Weight += 1 + amount
	return Filter{k}
}

// Link returns the link that filters a picture.
func (f Filter) Link() Link { return exact(f.Of) }

// Of returns a filtered copy of a picture, which is mirrored past its borders.
func (f Filter) Of(p Picture) Picture {
	margin := f.reach()
	return f.inside(p.part(image.Rectangle{margin.Mul(-1), margin.Add(image.Pt(p.Width, p.Height))}))
}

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

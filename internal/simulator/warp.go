package simulator

import (
	"image"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/internal/compute/taper"
)

// Between returns channel c at a place between pixels, by Catmull and Rom's spline. Past
// its borders the picture is mirrored.
func (p Picture) Between(x, y float64, c int) (sum float64) {
	left, across := cubicWeights(x)
	top, down := cubicWeights(y)
	for j, rowWeight := range down {
		row := p.Row(c, taper.Mirror(top+j, 0, p.Height))
		var along float64
		for i, weight := range across {
			along += weight * row[taper.Mirror(left+i, 0, p.Width)]
		}
		sum += rowWeight * along
	}
	return sum
}

// cubicWeights returns the first of the four pixels around a coordinate, and their weights.
func cubicWeights(at float64) (first int, weights [4]float64) {
	whole := math.Floor(at)
	near := func(d float64) float64 { return (1.5*d-2.5)*d*d + 1 }
	far := func(d float64) float64 { return ((2.5-0.5*d)*d-4)*d + 2 }
	d := at - whole
	return int(whole) - 1, [4]float64{far(1 + d), near(d), near(1 - d), far(2 - d)}
}

// Resized returns a copy of p at another size.
func (p Picture) Resized(width, height int) Picture {
	return p.resizedAndTransposed(height).resizedAndTransposed(width)
}

// resizedAndTransposed brings p to a height by Lanczos's window of two lobes, and swaps its axes.
func (p Picture) resizedAndTransposed(height int) Picture {
	const lobes = 2
	step := float64(p.Height) / float64(height)
	stretch := max(step, 1)
	out, row := New(height, p.Width, len(p.Planes)), make([]float64, p.Width)
	for y := range height {
		centre := (float64(y)+0.5)*step - 0.5
		first := max(int(math.Ceil(centre-lobes*stretch)), 0)
		last := min(int(centre+lobes*stretch), p.Height-1)
		var weights []float64
		for from := first; from <= last; from++ {
			d := (float64(from) - centre) / stretch
			weights = append(weights, sinc(d)*sinc(d/lobes))
		}
		floats.Scale(1/floats.Sum(weights), weights)
		for c, plane := range out.Planes {
			clear(row)
			for i, weight := range weights {
				floats.AddScaled(row, weight, p.Row(c, first+i))
			}
			for x, v := range row {
				plane[x*height+y] = v
			}
		}
	}
	return out
}

// Zoom returns the link that magnifies a picture about its top left corner, and keeps its size.
func Zoom(factor float64) Link {
	return exact(func(p Picture) Picture {
		width, height := int(float64(p.Width)/factor), int(float64(p.Height)/factor)
		return p.part(image.Rect(0, 0, max(width, 1), max(height, 1))).Resized(p.Width, p.Height)
	})
}

// Shift returns the link that crops so many pixels from the top and the left of a picture,
// and keeps its size.
func Shift(by image.Point) Link {
	return exact(func(p Picture) Picture { return p.part(image.Rect(0, 0, p.Width, p.Height).Add(by)) })
}

// Turn returns the link that turns a picture about its centre.
func Turn(angle float64) Link {
	sin, cos := math.Sincos(angle)
	return exact(func(p Picture) Picture {
		centreX, centreY := float64(p.Width)/2, float64(p.Height)/2
		return Draw(p.Width, p.Height, len(p.Planes), func(x, y, c int) float64 {
			u, v := float64(x)-centreX, float64(y)-centreY
			return p.Between(centreX+cos*u-sin*v, centreY+sin*u+cos*v, c)
		})
	})
}

// part returns a copy of a rectangle of p, which is mirrored past its borders.
func (p Picture) part(r image.Rectangle) Picture {
	out := New(r.Dx(), r.Dy(), len(p.Planes))
	for c := range out.Planes {
		for y := range out.Height {
			row, from := out.Row(c, y), p.Row(c, taper.Mirror(r.Min.Y+y, 0, p.Height))
			for x := 0; x < len(row); x++ {
				if at := r.Min.X + x; at >= 0 && at < p.Width {
					x += copy(row[x:], from[at:]) - 1
				} else {
					row[x] = from[taper.Mirror(at, 0, p.Width)]
				}
			}
		}
	}
	return out
}

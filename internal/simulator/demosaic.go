package simulator

import "math"

// The channels of a colour picture.
const (
	red = iota
	green
	blue
)

// colourAt returns the channel that a Bayer mosaic has at a pixel.
func colourAt(x, y int) int { return x&1 + y&1 }

// A Demosaicer fills in the colours that a mosaic lacks. It does green first, and then the
// differences of red and blue from it, which are smoother than they are.
// The zero Demosaicer takes the mean of the nearest greens.
type Demosaicer struct {
	// Detail is how much of the curvature of red and blue goes into green, from 0 to 1.
	Detail float64
	// Directional takes green more from the axis along which the mosaic varies less.
	Directional bool
	// Apart is how far red and blue are filled in from their own sites alone, from 0 to 1.
	Apart float64
}

func (d Demosaicer) of(mosaic Picture) Picture {
	out := New(mosaic.Width, mosaic.Height, 3)
	m := mosaic.withParityKept()
	for y := range out.Height {
		greens := out.Row(green, y)
		for x := range greens {
			greens[x] = d.greenAt(m, x, y)
		}
	}
	greens := New(out.Width, out.Height, 1).Add(1-d.Apart, out.Channels(green, green+1))
	differences := mosaic.Add(-1, greens).withParityKept()
	for _, c := range []int{red, blue} {
		for y := range out.Height {
			row := out.Row(c, y)
			for x, g := range greens.Row(0, y) {
				row[x] = g + differences.meanOfNearest(x, y, c)
			}
		}
	}
	return out
}

func (d Demosaicer) greenAt(m bordered, x, y int) float64 {
	if colourAt(x, y) == green {
		return m.at(x, y)
	}
	along := func(dx, dy int) (value, roughness float64) {
		before, after := m.at(x-dx, y-dy), m.at(x+dx, y+dy)
		curvature := 2*m.at(x, y) - m.at(x-2*dx, y-2*dy) - m.at(x+2*dx, y+2*dy)
		return (before+after)/2 + d.Detail*curvature/4, math.Abs(after-before) + math.Abs(curvature)
	}
	across, roughAcross := along(1, 0)
	down, roughDown := along(0, 1)
	share := 0.5 // of down
	if both := roughAcross*roughAcross + roughDown*roughDown; d.Directional && both > 0 {
		share = roughAcross * roughAcross / both
	}
	return across + share*(down-across)
}

// mosaicBorder is how far demosaicing reads.
const mosaicBorder = 2

// A bordered mosaic can be read a little past its borders.
type bordered struct {
	values []float64
	stride int
}

// withParityKept mirrors a mosaic about its outermost pixels, which keeps its colours in step.
func (p Picture) withParityKept() bordered {
	fold := func(i, n int) int { return max(min(max(i, -i), 2*(n-1)-i, n-1), 0) }
	b := bordered{stride: p.Width + 2*mosaicBorder}
	b.values = make([]float64, 0, b.stride*(p.Height+2*mosaicBorder))
	for y := -mosaicBorder; y < p.Height+mosaicBorder; y++ {
		row := p.Row(0, fold(y, p.Height))
		for x := -mosaicBorder; x < p.Width+mosaicBorder; x++ {
			b.values = append(b.values, row[fold(x, p.Width)])
		}
	}
	return b
}

func (b bordered) at(x, y int) float64 { return b.values[(y+mosaicBorder)*b.stride+x+mosaicBorder] }

// meanOfNearest returns the mean of the red or the blue sites that are nearest to a pixel.
func (b bordered) meanOfNearest(x, y, c int) float64 {
	dx, dy := (x+c/2)&1, (y+c/2)&1
	return (b.at(x-dx, y-dy) + b.at(x+dx, y-dy) + b.at(x-dx, y+dy) + b.at(x+dx, y+dy)) / 4
}

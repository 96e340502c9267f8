package network

import (
	"fmt"
	"image"
	"testing"

	"github.com/denoise/denoise/internal/compute/weights"
)

// A grid is a whole image, each pixel with its channels side by side.
type grid struct {
	size     image.Point
	channels int
	values   []float32
}

func newGrid(size image.Point, channels int) grid {
	return grid{size, channels, make([]float32, size.X*size.Y*channels)}
}

// at returns the channels of a pixel, and none beyond the image.
func (g grid) at(x, y int) []float32 {
	if !image.Pt(x, y).In(image.Rectangle{Max: g.size}) {
		return nil
	}
	return g.values[(y*g.size.X+x)*g.channels:][:g.channels]
}

func (g grid) add(other grid) {
	for i, v := range other.values {
		g.values[i] += v
	}
}

// gather returns a grid whose pixels are copied from elsewhere.
func gather(size image.Point, channels int, pixel func(x, y int) []float32) grid {
	g := newGrid(size, channels)
	for y := range size.Y {
		for x := range size.X {
			copy(g.at(x, y), pixel(x, y))
		}
	}
	return g
}

// unfolded makes 2×2 pixels of each, with a quarter of the channels.
func (g grid) unfolded() grid {
	channels := g.channels / 4
	return gather(g.size.Mul(2), channels, func(x, y int) []float32 { return g.at(x/2, y/2)[(y%2*2+x%2)*channels:] })
}

// turned mirrors it in the diagonal that rises to the right.
func (g grid) turned() grid {
	return gather(image.Pt(g.size.Y, g.size.X), g.channels, func(x, y int) []float32 { return g.at(g.size.X-1-y, g.size.Y-1-x) })
}

// A twin is the slow and obvious U-Net: whole images, and direct convolutions.
type twin struct {
	t           *testing.T
	file        weights.File
	resolutions int
	conditions  []float32
}

func (n twin) tensor(name string) (values []float32, shape []int) {
	shape, _ = n.file.Shape(name)
	values, err := n.file.Tensor(name, shape...)
	if err != nil {
		n.t.Fatal(err)
	}
	return values, shape
}

func (n twin) convolve(name string, in grid, stride, padding int) grid {
	weights, shape := n.tensor(name + ".weight")
	biases, _ := n.tensor(name + ".bias")
	side := shape[0]
	return gather(in.size.Div(stride), len(biases), func(x, y int) []float32 {
		sums := append([]float32{}, biases...)
		for tap := range side * side {
			for i, v := range in.at(stride*x+tap%side-padding, stride*y+tap/side-padding) {
				for j, weight := range weights[(tap*in.channels+i)*len(sums):][:len(sums)] {
					sums[j] += v * weight
				}
			}
		}
		return sums
	})
}

func (n twin) block(name string, x grid) {
	hidden := n.convolve(name+".first", x, 1, 1)
	for i, v := range hidden.values {
		hidden.values[i] = max(v, 0)
	}
	x.add(n.convolve(name+".second", hidden, 1, 1))
}

// from takes x in place through the given resolution and all coarser ones.
func (n twin) from(resolution int, x grid) {
	n.block(fmt.Sprint("encode.", resolution), x)
	if resolution+1 == n.resolutions {
		return
	}
	coarse := n.convolve(fmt.Sprint("down.", resolution), x, 2, 0)
	n.from(resolution+1, coarse)
	x.add(n.convolve(fmt.Sprint("up.", resolution), coarse, 1, 0).unfolded())
	n.block(fmt.Sprint("decode.", resolution), x)
}

func (n twin) apply(in grid) grid {
	x := n.convolve("head", in, 2, 1)
	for c, condition := range n.conditions {
		told, _ := n.tensor("told")
		for i := range x.values {
			x.values[i] += condition * told[c*x.channels+i%x.channels]
		}
	}
	n.from(0, x)
	return n.convolve("tail", x, 1, 1).unfolded()
}

// inView moves and turns the image itself, where a stream does so to its reads and its weights.
func (n twin) inView(in grid, v view) grid {
	cell := 1 << n.resolutions
	size := in.size.Add(image.Pt(v.shift+cell-1, v.shift+cell-1)).Div(cell).Mul(cell)
	moved := gather(size, in.channels, func(x, y int) []float32 { return in.at(x-v.shift, y-v.shift) })
	var out grid
	if v.turned {
		out = n.apply(moved.turned()).turned()
	} else {
		out = n.apply(moved)
	}
	return gather(in.size, out.channels, func(x, y int) []float32 { return out.at(x+v.shift, y+v.shift) })
}

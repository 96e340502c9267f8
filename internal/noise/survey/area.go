package survey

import (
	"image"
	"slices"

	"github.com/denoise/denoise/internal/compute/taper"
	"github.com/denoise/denoise/internal/picture/frame"
)

// farthest is the size of a sample beyond which it counts as a hole. Samples are in units of
// their typical distance from the median, so such a one is a marker rather than a value.
const farthest = 1e4

// An area holds the samples of a few cells and of the margin around them.
type area struct {
	cells  image.Rectangle // in cells of the picture
	stride int
	planes [][]float32
	holes  []bool // nil if there are none
}

func newPlanes(count, size int) [][]float32 {
	return slices.Collect(slices.Chunk(make([]float32, count*size), size))
}

func (a *area) index(at image.Point) int { return at.Y*a.stride + at.X }

// read fills the area from a picture, which it mirrors past its borders.
func (a *area) read(p *frame.Picture) {
	whole := image.Rectangle{a.cells.Min.Mul(CellSide), a.cells.Max.Mul(CellSide)}.Inset(-margin)
	inside := whole.Intersect(image.Rect(0, 0, p.Width, p.Height))
	part := frame.New(frame.Layout{Width: inside.Dx(), Height: inside.Dy(), Channels: p.Channels})
	p.ReadAt(part, inside.Min)

	a.stride = whole.Dx()
	a.planes = newPlanes(len(p.Channels), whole.Dx()*whole.Dy())
	columns := make([]int, whole.Dx())
	for i := range columns {
		columns[i] = taper.Mirror(whole.Min.X+i, inside.Min.X, inside.Max.X)
	}
	for row := range whole.Dy() {
		y := taper.Mirror(whole.Min.Y+row, inside.Min.Y, inside.Max.Y)
		for c, plane := range part.Planes {
			from, to := plane.Row(y), a.planes[c][row*a.stride:]
			for i, x := range columns {
				to[i] = from[x-inside.Min.X]
				if !(to[i] < farthest && to[i] > -farthest && p.Valid.Has(x, y)) {
					a.exclude(row*a.stride + i)
				}
			}
		}
	}
	if a.holes != nil {
		for _, plane := range a.planes {
			a.fill(plane)
		}
	}
}

func (a *area) exclude(i int) {
	if a.holes == nil {
		a.holes = make([]bool, len(a.planes[0]))
	}
	a.holes[i] = true
}

// fill sets each hole to the mean of the valid pixels next to it, or else of those in its block.
// The network has learned how much noise that takes away.
func (a *area) fill(plane []float32) {
	bounds := image.Rect(0, 0, a.stride, len(plane)/a.stride)
	meanIn := func(r image.Rectangle, ifNone float32) float32 {
		r = r.Intersect(bounds)
		var sum, count float64
		for y := r.Min.Y; y < r.Max.Y; y++ {
			for i := y*a.stride + r.Min.X; i < y*a.stride+r.Max.X; i++ {
				if !a.holes[i] {
					sum += float64(plane[i])
					count++
				}
			}
		}
		if count == 0 {
			return ifNone
		}
		return float32(sum / count)
	}
	ofArea := meanIn(bounds, 0)
	for top := 0; top < bounds.Dy(); top += blockSide {
		for left := 0; left < bounds.Dx(); left += blockSide {
			ofBlock := meanIn(image.Rect(left, top, left+blockSide, top+blockSide), ofArea)
			for k := range blockSide * blockSide {
				at := image.Pt(left+k%blockSide, top+k/blockSide)
				if a.holes[a.index(at)] {
					plane[a.index(at)] = meanIn(image.Rect(-1, -1, 2, 2).Add(at), ofBlock)
				}
			}
		}
	}
}

// validShare returns the share of valid pixels in a square.
func (a *area) validShare(corner image.Point, side int) float64 {
	if a.holes == nil {
		return 1
	}
	valid := 0
	for y := range side {
		for _, hole := range a.holes[a.index(corner)+y*a.stride:][:side] {
			if !hole {
				valid++
			}
		}
	}
	return float64(valid) / float64(side*side)
}

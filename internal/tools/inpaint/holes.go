package inpaint

import (
	"bytes"
	"image"
	"slices"

	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/raster"
)

const (
	// margin is how far around its core a region reads: a little over a patch.
	margin = 12
	// maxCore bounds the edge of a region's core, and so a worker's memory.
	maxCore = 384
)

// holes marks the missing pixels of an image.
type holes struct {
	bounds  image.Rectangle
	missing []byte // 1 or 0 for each pixel, row by row
}

// findHoles marks the pixels of mask that are neither zero nor transparent.
func findHoles(mask *raster.Image) holes {
	h := holes{image.Rect(0, 0, mask.Width, mask.Height), make([]byte, mask.Width*mask.Height)}
	row, blank := make([]float64, mask.Width*mask.Channels()), make([]byte, mask.RowBytes())
	channels, colours := mask.Channels(), mask.Model.Channels()
	for y := range mask.Height {
		if bytes.Equal(mask.Row(y), blank) {
			continue
		}
		mask.Read(row, 0, y)
		for x := range mask.Width {
			pixel := row[x*channels:]
			if slices.ContainsFunc(pixel[:colours], func(v float64) bool { return v != 0 }) && !mask.Transparent(pixel) {
				h.missing[y*mask.Width+x] = 1
			}
		}
	}
	return h
}

// mask returns the holes as the pixels that are not valid.
func (h holes) mask() *frame.Mask {
	mask := frame.NewMask(h.bounds.Dx(), h.bounds.Dy())
	h.runs(h.bounds, true, func(x, y, n int) {
		for i := range n {
			mask.Exclude(x+i, y)
		}
	})
	return mask
}

func (h holes) row(r image.Rectangle, y int) []byte {
	return h.missing[y*h.bounds.Dx():][r.Min.X:r.Max.X]
}

// runs calls visit with each horizontal run of n pixels in r that are all
// missing, or all not.
func (h holes) runs(r image.Rectangle, missing bool, visit func(x, y, n int)) {
	var want byte
	if missing {
		want = 1
	}
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for row := h.row(r, y); ; {
			start := bytes.IndexByte(row, want)
			if start < 0 {
				break
			}
			row = row[start:]
			n := bytes.IndexByte(row, 1-want)
			if n < 0 {
				n = len(row)
			}
			visit(r.Max.X-len(row), y, n)
			row = row[n:]
		}
	}
}

// mingling returns the share of the known pixels whose right neighbour is
// missing. That is the share of missing pixels if they are scattered, and
// nearly 0 if they lie together.
func (h holes) mingling() float64 {
	return float64(bytes.Count(h.missing, []byte{0, 1})) / float64(bytes.Count(h.missing, []byte{0}))
}

// around returns the smallest rectangle that holds the missing pixels of r.
func (h holes) around(r image.Rectangle) (box image.Rectangle) {
	for y := r.Min.Y; y < r.Max.Y; y++ {
		row := h.row(r, y)
		if first := bytes.IndexByte(row, 1); first >= 0 {
			box = box.Union(image.Rect(r.Min.X+first, y, r.Min.X+bytes.LastIndexByte(row, 1)+1, y+1))
		}
	}
	return box
}

// region returns the part of the image that is read to fill core.
func (h holes) region(core image.Rectangle) image.Rectangle {
	return core.Inset(-margin).Intersect(h.bounds)
}

// cores returns disjoint rectangles that cover the missing pixels of r, and the
// total area of their regions. It halves a rectangle wherever that makes the
// area smaller, so the work follows the specks and scratches.
func (h holes) cores(r image.Rectangle) (cores []image.Rectangle, cost int) {
	r = h.around(r)
	if r.Empty() {
		return nil, 0
	}
	whole, edge := area(h.region(r)), max(r.Dx(), r.Dy())
	if edge > margin {
		a, b := r, r
		if r.Dx() == edge {
			a.Max.X, b.Min.X = r.Min.X+edge/2, r.Min.X+edge/2
		} else {
			a.Max.Y, b.Min.Y = r.Min.Y+edge/2, r.Min.Y+edge/2
		}
		coresA, costA := h.cores(a)
		coresB, costB := h.cores(b)
		if edge > maxCore || costA+costB < whole {
			return append(coresA, coresB...), costA + costB
		}
	}
	return []image.Rectangle{r}, whole
}

func area(r image.Rectangle) int { return r.Dx() * r.Dy() }

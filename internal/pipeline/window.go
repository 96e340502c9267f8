package pipeline

import (
	"image"

	"github.com/denoise/denoise/patches"
)

// window holds a range of rows of each plane, and slides down the image.
type window []patches.Plane

// newWindow returns an empty window that can grow to the given number of rows.
func newWindow(planes, width, rows int) window {
	w := make(window, planes)
	for i := range w {
		w[i] = patches.Plane{Pix: make([]float32, 0, width*rows), Stride: width, Rect: image.Rect(0, 0, width, 0)}
	}
	return w
}

func (w window) bottom() int { return w[0].Rect.Max.Y }

// drop forgets the rows above top.
func (w window) drop(top int) {
	for i := range w {
		p := &w[i]
		if gone := min(top, p.Rect.Max.Y) - p.Rect.Min.Y; gone > 0 {
			p.Pix = p.Pix[:copy(p.Pix, p.Pix[gone*p.Stride:])]
			p.Rect.Min.Y += gone
		}
	}
}

// restart forgets all rows, and puts the window at row top.
func (w window) restart(top int) {
	for i := range w {
		w[i].Pix, w[i].Rect.Min.Y, w[i].Rect.Max.Y = w[i].Pix[:0], top, top
	}
}

// extend adds rows of zeros down to bottom.
func (w window) extend(bottom int) {
	for i := range w {
		p := &w[i]
		if more := bottom - p.Rect.Max.Y; more > 0 {
			p.Pix = append(p.Pix, make([]float32, more*p.Stride)...)
			p.Rect.Max.Y = bottom
		}
	}
}

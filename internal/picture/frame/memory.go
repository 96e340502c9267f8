package frame

import (
	"image"
	"slices"
)

// Clone returns a copy of a frame that has samples of its own.
func (f Frame) Clone() Frame {
	f.Planes = slices.Clone(f.Planes)
	for c := range f.Planes {
		f.Planes[c].Pix = slices.Clone(f.Planes[c].Pix)
	}
	return f
}

// Picture returns the picture that a whole frame stores.
func (f Frame) Picture(scale Scale) *Picture {
	return &Picture{Layout: f.Layout, Valid: f.Valid, Scale: scale, Store: memory{f}}
}

type memory struct{ Frame }

func (s memory) Read(dst []Plane) {
	for c, p := range dst {
		from := s.Planes[c].Sub(p.Rect)
		for y := p.Rect.Min.Y; y < p.Rect.Max.Y; y++ {
			copy(p.Row(y), from.Row(y))
		}
	}
}

func (s memory) Write(src []Plane, valid *Mask) {
	for c, p := range src {
		for y := p.Rect.Min.Y; y < p.Rect.Max.Y; y++ {
			for from, to := range valid.Runs(y, p.Rect.Min.X, p.Rect.Max.X) {
				run := image.Rect(from, y, to, y+1)
				copy(s.Planes[c].Sub(run).Row(y), p.Sub(run).Row(y))
			}
		}
	}
}

package patches

import "image"

// Plane is a rectangle of one channel of an image. The sample at (x, y) is
// Pix[(y-Rect.Min.Y)*Stride+x-Rect.Min.X].
type Plane struct {
	Pix    []float32
	Stride int
	Rect   image.Rectangle
}

// NewPlane returns a plane of zeros.
func NewPlane(r image.Rectangle) Plane {
	return Plane{Pix: make([]float32, r.Dx()*r.Dy()), Stride: r.Dx(), Rect: r}
}

// Row returns the samples of row y, from Rect.Min.X on.
func (p Plane) Row(y int) []float32 {
	return p.Pix[(y-p.Rect.Min.Y)*p.Stride:][:p.Rect.Dx()]
}

// Sub returns the part of p inside r, which shares its samples.
func (p Plane) Sub(r image.Rectangle) Plane {
	if r = r.Intersect(p.Rect); r.Empty() {
		return Plane{}
	}
	return Plane{Pix: p.Pix[(r.Min.Y-p.Rect.Min.Y)*p.Stride+r.Min.X-p.Rect.Min.X:], Stride: p.Stride, Rect: r}
}

// whole reports whether Pix holds all of Rect.
func (p Plane) whole() bool {
	return p.Stride >= p.Rect.Dx() && len(p.Pix) >= (p.Rect.Dy()-1)*p.Stride+p.Rect.Dx()
}

package frame

import "github.com/denoise/denoise/patches"

// Channel returns one channel as a gray picture, which shares p's values. The channels are
// not subsampled.
func (p *Picture) Channel(c int) *Picture {
	one := *p
	one.Channels = []Channel{{Role: Gray}}
	one.Scale.Origin = p.Scale.Origin[c : c+1]
	one.Store = oneChannel{p, c}
	return &one
}

type oneChannel struct {
	of *Picture
	c  int
}

// read returns all the channels in a rectangle.
func (s oneChannel) read(like Plane) []Plane {
	planes := make([]Plane, len(s.of.Channels))
	for c := range planes {
		planes[c] = patches.NewPlane(like.Rect)
	}
	s.of.Store.Read(planes)
	return planes
}

func (s oneChannel) Read(dst []Plane) {
	from := s.read(dst[0])[s.c]
	for y := from.Rect.Min.Y; y < from.Rect.Max.Y; y++ {
		copy(dst[0].Row(y), from.Row(y))
	}
}

func (s oneChannel) Write(src []Plane, valid *Mask) {
	planes := s.read(src[0])
	planes[s.c] = src[0]
	s.of.Store.Write(planes, valid)
}

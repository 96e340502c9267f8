// Package frame is what stands between files and mathematics: float32 planes,
// what each of them holds, which pixels are valid, and how strong the noise is
// at each place.
package frame

import (
	"image"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/patches"
)

// A Plane is a rectangle of the samples of one channel.
type Plane = patches.Plane

// A Role says what a channel holds.
type Role int

// The roles.
const (
	Gray Role = iota
	Red
	Green
	Blue
	Other  // an ink, a dye or a band of the spectrum
	Luma   // the first axis of an opponent colour space
	Chroma // any further axis
	Weight // what the channel of an average is yet to be divided by
)

// Subsampling says how often a channel's resolution is halved along each axis.
type Subsampling struct{ X, Y int }

// A Channel describes one plane of a frame.
type Channel struct {
	Role        Role
	Subsampling Subsampling
	Level       *Map  // of the noise at each place; nil if it is even
	Units       Units // set where the frames of a sequence meet
}

// Units relate the samples of one frame to those of others, which have their own scale
// and noise: a sample s stands for Zero + Unit*s in all of them.
type Units struct{ Zero, Unit float64 }

// LevelAt returns the level of the noise at a sample of the channel.
func (c Channel) LevelAt(x, y int) float32 {
	return c.Level.At(x<<c.Subsampling.X, y<<c.Subsampling.Y)
}

// A Layout describes a frame without its samples. Its size is in pixels.
type Layout struct {
	Width, Height int
	Channels      []Channel
}

// Rect returns the samples of channel c that cover the rows of pixels from top
// up to bottom.
func (l Layout) Rect(c, top, bottom int) image.Rectangle {
	s := l.Channels[c].Subsampling
	return image.Rect(0, top>>s.Y, pool.CeilDiv(l.Width, 1<<s.X), pool.CeilDiv(bottom, 1<<s.Y))
}

// Bounds returns all the samples of channel c.
func (l Layout) Bounds(c int) image.Rectangle { return l.Rect(c, 0, l.Height) }

// IsRGB reports whether the channels are red, green and blue.
func (l Layout) IsRGB() bool { return len(l.Channels) == 3 && l.Channels[0].Role == Red }

// A Frame holds a band of rows of a picture, at its full width, with a plane
// for each channel.
type Frame struct {
	Layout
	Planes []Plane
	Valid  *Mask
}

// New returns a whole frame of zeros.
func New(l Layout) Frame {
	f := Frame{Layout: l, Planes: make([]Plane, len(l.Channels))}
	for c := range f.Planes {
		f.Planes[c] = patches.NewPlane(l.Bounds(c))
	}
	return f
}

// Band returns the part of f in the rows of pixels from top up to bottom. It
// shares f's samples.
func (f Frame) Band(top, bottom int) Frame {
	planes := make([]Plane, len(f.Planes))
	for c, p := range f.Planes {
		planes[c] = p.Sub(f.Rect(c, max(top, 0), bottom))
	}
	f.Planes = planes
	return f
}

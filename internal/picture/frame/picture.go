package frame

import (
	"image"

	"github.com/denoise/denoise/internal/picture/raster"
)

// A Picture is a whole image that stays where it is stored, and gives and takes
// any part of itself as planes.
type Picture struct {
	Layout
	Valid *Mask
	Scale Scale
	Store Store
	Light raster.Light

	Video        bool          // it is from a video, and so may well have been through a codec
	Quantisation *Quantisation // nil if the picture was not compressed with loss
}

// Quantisation says how coarsely a lossy codec rounded the 8x8 DCT of a picture.
type Quantisation struct {
	Luma, Chroma float64     // the mean step of the lowest frequencies, on the 0-255 scale
	Subsampling  Subsampling // of chroma
}

// ReadAt fills a small frame with the part of the picture whose top left corner is
// at the given pixel, and moves the frame's planes there.
func (p *Picture) ReadAt(f Frame, at image.Point) {
	for c := range f.Planes {
		s, r := p.Channels[c].Subsampling, &f.Planes[c].Rect
		*r = r.Add(image.Pt(at.X>>s.X, at.Y>>s.Y).Sub(r.Min))
	}
	p.Store.Read(f.Planes)
}

// A Store holds the values of a picture. Its methods take a plane for each
// channel, and may run at once for parts that do not overlap.
type Store interface {
	// Read fills the planes with the samples in their rectangles. Those of valid
	// pixels are finite.
	Read(dst []Plane)
	// Write replaces the samples of the pixels that valid has. What the store
	// holds beyond the precision of a sample stays.
	Write(src []Plane, valid *Mask)
}

// A Scale relates samples to the stored values. Samples are small numbers about
// 0 whatever the values are, so that neither a pedestal nor a choice of units
// uses up float32.
type Scale struct {
	// A sample s of channel c stands for the value Origin[c] + Unit*s. The origin
	// is the median of the channel.
	Origin []float64
	Unit   float64

	// Black and White are the values at the ends of the 0-255 scale, on which
	// users and the noise model speak.
	Black, White float64

	// Integer values are rounded to whole numbers, and clipped at Black and White.
	Integer bool
}

// Value returns the stored value that a sample of channel c stands for.
func (s *Scale) Value(c int, sample float32) float64 { return s.Origin[c] + s.Unit*float64(sample) }

// Sample undoes Value.
func (s *Scale) Sample(c int, value float64) float64 { return (value - s.Origin[c]) / s.Unit }

// Step returns the difference of values that is 1 on the 0-255 scale.
func (s *Scale) Step() float64 { return (s.White - s.Black) / 255 }

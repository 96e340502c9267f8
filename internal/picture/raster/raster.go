// Package raster holds one page of samples as a file stores them, at the
// file's own depth. Codecs produce and consume it, and the denoiser reads and
// writes it a row at a time.
package raster

import (
	"encoding/binary"
	"math"
	"slices"
)

// Model names the colour channels of a pixel.
type Model int

// The colour models.
const (
	Gray Model = iota
	RGB
	CMYK
)

// Channels returns the number of colour channels.
func (m Model) Channels() int { return [...]int{1, 3, 4}[m] }

// String returns the model's usual name.
func (m Model) String() string { return [...]string{"gray", "RGB", "CMYK"}[m] }

// Type is how one sample is stored.
type Type int

// The sample types.
const (
	Uint8 Type = iota
	Uint16
	Uint32
	Int8
	Int16
	Int32
	Float32
	Float64
)

// Size returns the bytes that one sample takes.
func (t Type) Size() int { return [...]int{1, 2, 4, 1, 2, 4, 4, 8}[t] }

// String describes the type as a message would.
func (t Type) String() string {
	return [...]string{"8-bit", "16-bit", "32-bit", "signed 8-bit", "signed 16-bit", "signed 32-bit",
		"32-bit float", "64-bit float"}[t]
}

// IsSigned reports whether samples are signed integers.
func (t Type) IsSigned() bool { return t >= Int8 && t <= Int32 }

// IsFloat reports whether samples are floating point, and so never clipped.
func (t Type) IsFloat() bool { return t >= Float32 }

// Alpha says what the first extra channel means.
type Alpha int

// The kinds of alpha.
const (
	NoAlpha Alpha = iota
	Straight
	Premultiplied
)

// Layout describes a page without its samples.
type Layout struct {
	Width, Height int
	Model         Model
	Extra         int // channels after the colour channels; alpha, if any, is the first
	Alpha         Alpha
	Type          Type
	Max           uint32 // the value of white where it is below the unsigned Type's own; else 0
}

// Channels returns the number of samples in a pixel.
func (l Layout) Channels() int { return l.Model.Channels() + l.Extra }

// PixelBytes returns the length of one pixel in Pix.
func (l Layout) PixelBytes() int { return l.Channels() * l.Type.Size() }

// RowBytes returns the length of one row of Pix.
func (l Layout) RowBytes() int { return l.Width * l.PixelBytes() }

// Range returns the sample values at 0 and at 255 on the 0-255 scale. Integer
// samples lie within it; floats need not.
func (l Layout) Range() (lo, hi float64) {
	if l.Type.IsFloat() {
		return 0, 1
	}
	span := float64(uint64(1) << (8 * l.Type.Size()))
	switch {
	case l.Type.IsSigned():
		return -span / 2, span/2 - 1
	case l.Max != 0:
		return 0, float64(l.Max)
	}
	return 0, span - 1
}

// Transparent reports whether the alpha of a pixel's values is at the low end of
// the Range, or is no number.
func (l Layout) Transparent(pixel []float64) bool {
	if l.Alpha == NoAlpha {
		return false
	}
	lo, _ := l.Range()
	return !(pixel[l.Model.Channels()] > lo)
}

// Image is one page. Pix holds its rows from the top, without padding, with
// channels interleaved and each sample little-endian.
type Image struct {
	Layout
	Pix  []byte
	Meta Meta
}

// New returns a page of zeros.
func New(l Layout) *Image { return &Image{Layout: l, Pix: make([]byte, l.RowBytes()*l.Height)} }

// Clone returns a copy that shares no samples with m.
func (m *Image) Clone() *Image {
	return &Image{Layout: m.Layout, Pix: slices.Clone(m.Pix), Meta: m.Meta}
}

// Row returns the bytes of row y.
func (m *Image) Row(y int) []byte {
	n := m.RowBytes()
	return m.Pix[y*n : (y+1)*n]
}

// Read fills dst with the interleaved samples of row y from pixel x on, in the
// file's own values. The length of dst is a multiple of Channels.
func (m *Image) Read(dst []float64, x, y int) {
	src, le := m.Row(y)[x*m.Channels()*m.Type.Size():], binary.LittleEndian
	switch m.Type {
	case Uint8:
		for i, v := range src[:len(dst)] {
			dst[i] = float64(v)
		}
	case Uint16:
		for i := range dst {
			dst[i] = float64(le.Uint16(src[2*i:]))
		}
	case Uint32:
		for i := range dst {
			dst[i] = float64(le.Uint32(src[4*i:]))
		}
	case Int8:
		for i := range dst {
			dst[i] = float64(int8(src[i]))
		}
	case Int16:
		for i := range dst {
			dst[i] = float64(int16(le.Uint16(src[2*i:])))
		}
	case Int32:
		for i := range dst {
			dst[i] = float64(int32(le.Uint32(src[4*i:])))
		}
	case Float32:
		for i := range dst {
			dst[i] = float64(math.Float32frombits(le.Uint32(src[4*i:])))
		}
	case Float64:
		for i := range dst {
			dst[i] = math.Float64frombits(le.Uint64(src[8*i:]))
		}
	}
}

// Write is the inverse of Read. For integer types it rounds to nearest and
// clips to Range, with NaN as the lowest value.
func (m *Image) Write(src []float64, x, y int) {
	dst, le := m.Row(y)[x*m.Channels()*m.Type.Size():], binary.LittleEndian
	lo, hi := m.Range()
	switch m.Type {
	case Uint8, Int8:
		for i, v := range src {
			dst[i] = byte(quantise(v, lo, hi))
		}
	case Uint16, Int16:
		for i, v := range src {
			le.PutUint16(dst[2*i:], uint16(quantise(v, lo, hi)))
		}
	case Uint32, Int32:
		for i, v := range src {
			le.PutUint32(dst[4*i:], uint32(quantise(v, lo, hi)))
		}
	case Float32:
		for i, v := range src {
			le.PutUint32(dst[4*i:], math.Float32bits(float32(v)))
		}
	case Float64:
		for i, v := range src {
			le.PutUint64(dst[8*i:], math.Float64bits(v))
		}
	}
}

func quantise(v, lo, hi float64) int64 {
	switch {
	case v >= hi:
		return int64(hi)
	case v > lo:
		return int64(v-lo+0.5) + int64(lo)
	}
	return int64(lo)
}

package video

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/internal/picture/raster"
)

// BitsAt returns the bits of a sample at a depth, or says why the video cannot have that.
func (h Header) BitsAt(depth raster.Depth) (int, error) {
	if depth == "" {
		return h.Bits, nil
	}
	sample := depth.Of(raster.Layout{}).Type
	if sample.IsFloat() {
		return 0, errors.New("video holds no floats; give -depth 8 or 16")
	}
	return 8 * sample.Size(), nil
}

// Video changes its depth by shifts, which keep black and neutral chroma in their places.
// Only RGB and luma of full range are stretched, as the samples of an image are.
func (h Header) shifts(plane, bits int) bool { return bits != h.Bits && (plane > 0 || !h.FullRange) }

// Widened returns some rows of a plane, to be taken as having so many bits, no fewer than they have.
func (h Header) Widened(plane int, m *raster.Image, bits int) *raster.Image {
	if !h.shifts(plane, bits) {
		return m
	}
	return rescaled(m, bits-h.Bits, (1<<bits-1)%math.MaxUint16)
}

// ForBits returns some rows of a plane such that their range, stretched to all of 8 or 16
// bits, gives the values that video has there.
func (h Header) ForBits(plane int, m *raster.Image, bits int) *raster.Image {
	if h.shifts(plane, bits) && bits < h.Bits {
		return rescaled(m, 0, math.MaxUint8<<(h.Bits-bits))
	}
	return h.Widened(plane, m, bits)
}

// Gain returns the factor by which ForBits makes the values of a plane grow.
func (h Header) Gain(plane, bits int) float64 {
	if h.shifts(plane, bits) && bits > h.Bits {
		return float64(int(1) << (bits - h.Bits))
	}
	return 1
}

// rescaled returns the values of m shifted up, in 16 bits with the given raster.Layout.Max.
func rescaled(m *raster.Image, shift int, white uint32) *raster.Image {
	out := raster.New(raster.Layout{Width: m.Width, Height: m.Height, Type: raster.Uint16, Max: white})
	out.Meta = m.Meta
	row := make([]float64, m.Width)
	for y := range m.Height {
		m.Read(row, 0, y)
		floats.Scale(float64(int(1)<<shift), row)
		out.Write(row, 0, y)
	}
	return out
}

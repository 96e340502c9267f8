package denoise

import (
	"context"
	"errors"
	"fmt"
	"image"

	"github.com/denoise/denoise/internal/picture/raster"
)

var errNoImage = errors.New("denoise: the image is nil")

// maxPixels is a square of 65,536 a side, whose copy takes up to 32 GB. Larger bounds are
// those of an image that computes its pixels and has no end, such as an image.Uniform.
const maxPixels = 1 << 32

// Image returns m without its noise, with the same bounds. Alpha stays as it is,
// and fully transparent pixels neither change nor affect others.
//
// An *image.Gray, Gray16, RGBA, RGBA64, NRGBA, NRGBA64 or CMYK gives an image of
// its own type, and an Alpha or Alpha16, which has no colour, a copy. A YCbCr gives
// an *image.RGBA, a Paletted or NYCbCrA an *image.NRGBA, and any other image an
// *image.NRGBA64, or a Gray or Gray16 if that is its colour model. A Depth gives
// the like type with that many bits.
//
// An image of more than 2^32 pixels, such as an image.Uniform, is an error. If ctx
// ends first, Image returns its error.
func Image(ctx context.Context, m image.Image, o Options) (image.Image, error) {
	if err := checkImage(m); err != nil {
		return nil, err
	}
	options, err := o.forImage(m)
	if err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if out := copyOfAlpha(m, o.Depth); out != nil {
		return out, nil
	}
	stored := unpack(m)
	if err := run(ctx, stored, options, o.Warn); err != nil {
		return nil, err
	}
	swapBytes(stored)
	return imageOf(stored, m.Bounds()), nil
}

// checkImage refuses an image that cannot be copied.
func checkImage(m image.Image) error {
	if m == nil {
		return errNoImage
	}
	r := m.Bounds()
	// Floats, since the sides and their product may overflow an int.
	width := float64(r.Max.X) - float64(r.Min.X)
	height := float64(r.Max.Y) - float64(r.Min.Y)
	switch {
	case r != r.Canon():
		return fmt.Errorf("denoise: the bounds %v end before they start", r)
	case max(width, 1)*max(height, 1) > maxPixels:
		return fmt.Errorf("denoise: the bounds %v are too large; draw the part that is wanted into an image of its own", r)
	}
	return nil
}

// unpack returns a copy of m as a page.
func unpack(m image.Image) *raster.Image {
	stored := raster.New(layoutOf(m))
	copyPixels(imageOf(stored, m.Bounds()), m)
	swapBytes(stored)
	return stored
}

// swapBytes turns 16-bit samples from the byte order of package image to that of a
// page, or back.
func swapBytes(m *raster.Image) {
	for i := 0; m.Type == raster.Uint16 && i < len(m.Pix); i += 2 {
		m.Pix[i], m.Pix[i+1] = m.Pix[i+1], m.Pix[i]
	}
}

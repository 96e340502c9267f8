package denoise

import (
	"context"
	"errors"
	"image"

	"github.com/denoise/denoise/internal/picture/raster"
)

var errNoImage = errors.New("denoise: the image is nil")

// Image returns m without its noise, with the same bounds. Alpha stays as it is,
// and fully transparent pixels neither change nor affect others.
//
// An *image.Gray, Gray16, RGBA, RGBA64, NRGBA, NRGBA64 or CMYK gives an image of
// its own type, and an Alpha or Alpha16, which has no colour, a copy. A YCbCr gives
// an *image.RGBA, a Paletted or NYCbCrA an *image.NRGBA, and any other image an
// *image.NRGBA64, or a Gray or Gray16 if that is its colour model. A Depth gives
// the like type with that many bits.
//
// If ctx ends first, Image returns its error.
func Image(ctx context.Context, m image.Image, o Options) (image.Image, error) {
	if m == nil {
		return nil, errNoImage
	}
	if out := copyOfAlpha(m); out != nil {
		return out, nil
	}
	stored := unpack(m)
	if err := o.run(ctx, stored, false); err != nil {
		return nil, err
	}
	swapBytes(stored)
	return imageOf(stored, m.Bounds()), nil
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

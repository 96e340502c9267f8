package denoise

import (
	"image"
	"image/color"
	"image/draw"

	"github.com/denoise/denoise/internal/imageio/raster"
)

// blank returns an image of zeros of the type that Image gives for m, and the page
// that shares its samples.
func blank(m image.Image) (draw.Image, *raster.Image) {
	r := m.Bounds()
	page := func(pix []byte, model raster.Model, t raster.Type, alpha raster.Alpha) *raster.Image {
		l := raster.Layout{Width: r.Dx(), Height: r.Dy(), Model: model, Type: t, Alpha: alpha}
		if alpha != raster.NoAlpha {
			l.Extra = 1
		}
		return &raster.Image{Layout: l, Pix: pix}
	}
	switch m.(type) {
	case *image.RGBA, *image.YCbCr:
		out := image.NewRGBA(r)
		return out, page(out.Pix, raster.RGB, raster.Uint8, raster.Premultiplied)
	case *image.RGBA64:
		out := image.NewRGBA64(r)
		return out, page(out.Pix, raster.RGB, raster.Uint16, raster.Premultiplied)
	case *image.NRGBA, *image.NYCbCrA, *image.Paletted:
		out := image.NewNRGBA(r)
		return out, page(out.Pix, raster.RGB, raster.Uint8, raster.Straight)
	case *image.CMYK:
		out := image.NewCMYK(r)
		return out, page(out.Pix, raster.CMYK, raster.Uint8, raster.NoAlpha)
	}
	switch m.ColorModel() {
	case color.GrayModel:
		out := image.NewGray(r)
		return out, page(out.Pix, raster.Gray, raster.Uint8, raster.NoAlpha)
	case color.Gray16Model:
		out := image.NewGray16(r)
		return out, page(out.Pix, raster.Gray, raster.Uint16, raster.NoAlpha)
	}
	out := image.NewNRGBA64(r)
	return out, page(out.Pix, raster.RGB, raster.Uint16, raster.Straight)
}

// copyOfAlpha returns a copy of an image that has alpha alone, and nil for any other.
func copyOfAlpha(m image.Image) image.Image {
	var out draw.Image
	switch m.(type) {
	case *image.Alpha:
		out = image.NewAlpha(m.Bounds())
	case *image.Alpha16:
		out = image.NewAlpha16(m.Bounds())
	default:
		return nil
	}
	draw.Draw(out, m.Bounds(), m, m.Bounds().Min, draw.Src)
	return out
}

// copyPixels copies m to out. Package draw would go through premultiplied colour,
// and so lose the colour of pixels that are nearly or fully transparent.
func copyPixels(out draw.Image, m image.Image) {
	r := m.Bounds()
	switch m.(type) {
	case *image.RGBA, *image.YCbCr:
		draw.Draw(out, r, m, r.Min, draw.Src)
		return
	}
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			out.Set(x, y, straight(m.At(x, y)))
		}
	}
}

// straight returns a colour with straight alpha in a form that keeps it so.
func straight(c color.Color) color.Color {
	if c, ok := c.(color.NYCbCrA); ok {
		r, g, b := color.YCbCrToRGB(c.Y, c.Cb, c.Cr)
		return color.NRGBA{r, g, b, c.A}
	}
	return c
}

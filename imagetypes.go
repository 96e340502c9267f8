package denoise

import (
	"image"
	"image/color"
	"image/draw"

	"github.com/denoise/denoise/internal/picture/raster"
)

// layoutOf returns the layout of the type that Image gives for m.
func layoutOf(m image.Image) raster.Layout {
	layout := func(model raster.Model, t raster.Type, alpha raster.Alpha) raster.Layout {
		l := raster.Layout{Width: m.Bounds().Dx(), Height: m.Bounds().Dy(), Model: model, Type: t, Alpha: alpha}
		if alpha != raster.NoAlpha {
			l.Extra = 1
		}
		return l
	}
	switch m.(type) {
	case *image.RGBA, *image.YCbCr:
		return layout(raster.RGB, raster.Uint8, raster.Premultiplied)
	case *image.RGBA64:
		return layout(raster.RGB, raster.Uint16, raster.Premultiplied)
	case *image.NRGBA, *image.NYCbCrA, *image.Paletted:
		return layout(raster.RGB, raster.Uint8, raster.Straight)
	case *image.CMYK:
		return layout(raster.CMYK, raster.Uint8, raster.NoAlpha)
	}
	switch m.ColorModel() {
	case color.GrayModel:
		return layout(raster.Gray, raster.Uint8, raster.NoAlpha)
	case color.Gray16Model:
		return layout(raster.Gray, raster.Uint16, raster.NoAlpha)
	}
	return layout(raster.RGB, raster.Uint16, raster.Straight)
}

// imageOf returns the image with bounds r that shares the bytes of a page.
func imageOf(m *raster.Image, r image.Rectangle) draw.Image {
	pix, stride, deep := m.Pix, m.RowBytes(), m.Type == raster.Uint16
	switch {
	case m.Model == raster.CMYK:
		return &image.CMYK{Pix: pix, Stride: stride, Rect: r}
	case m.Model == raster.Gray && deep:
		return &image.Gray16{Pix: pix, Stride: stride, Rect: r}
	case m.Model == raster.Gray:
		return &image.Gray{Pix: pix, Stride: stride, Rect: r}
	case m.Alpha == raster.Premultiplied && deep:
		return &image.RGBA64{Pix: pix, Stride: stride, Rect: r}
	case m.Alpha == raster.Premultiplied:
		return &image.RGBA{Pix: pix, Stride: stride, Rect: r}
	case deep:
		return &image.NRGBA64{Pix: pix, Stride: stride, Rect: r}
	}
	return &image.NRGBA{Pix: pix, Stride: stride, Rect: r}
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

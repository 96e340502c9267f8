package denoise

import (
	"cmp"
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
// A depth of 0 stands for the image's own.
func copyOfAlpha(m image.Image, depth int) image.Image {
	switch m.(type) {
	case *image.Alpha:
		depth = cmp.Or(depth, 8)
	case *image.Alpha16:
		depth = cmp.Or(depth, 16)
	default:
		return nil
	}
	var out draw.Image
	if depth == 8 {
		out = image.NewAlpha(m.Bounds())
	} else {
		out = image.NewAlpha16(m.Bounds())
	}
	draw.Draw(out, m.Bounds(), m, m.Bounds().Min, draw.Src)
	return out
}

// copyPixels copies m to out. For straight alpha, package draw would go through
// premultiplied colour, and so lose the colour of pixels that are nearly or fully transparent.
func copyPixels(out draw.Image, m image.Image) {
	r, set := m.Bounds(), out.Set
	switch out := out.(type) {
	case *image.RGBA:
		draw.Draw(out, r, m, r.Min, draw.Src)
		return
	case *image.NRGBA:
		set = func(x, y int, c color.Color) { out.SetNRGBA(x, y, narrow(straight(c))) }
	case *image.NRGBA64:
		set = func(x, y int, c color.Color) { out.SetNRGBA64(x, y, straight(c)) }
	}
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			set(x, y, m.At(x, y))
		}
	}
}

// straight returns c with straight alpha. One that has it already is not premultiplied on the way.
func straight(c color.Color) color.NRGBA64 {
	switch c := c.(type) {
	case color.NRGBA:
		return widen(c)
	case color.NYCbCrA:
		r, g, b := color.YCbCrToRGB(c.Y, c.Cb, c.Cr)
		return widen(color.NRGBA{r, g, b, c.A})
	}
	return color.NRGBA64Model.Convert(c).(color.NRGBA64)
}

func widen(c color.NRGBA) color.NRGBA64 {
	const gain = 0xffff / 0xff // from white to white
	return color.NRGBA64{gain * uint16(c.R), gain * uint16(c.G), gain * uint16(c.B), gain * uint16(c.A)}
}

func narrow(c color.NRGBA64) color.NRGBA {
	return color.NRGBA{uint8(c.R >> 8), uint8(c.G >> 8), uint8(c.B >> 8), uint8(c.A >> 8)}
}

// Package sketch draws labelled figures: text, boxes, arrows and enlarged
// pictures on a white sheet.
package sketch

import (
	"image"
	"image/color"
	"math"
	"math/cmplx"
	"strings"

	"golang.org/x/image/draw"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"

	"github.com/denoise/denoise/internal/picture/raster"
)

// Sheet is a picture being drawn, with the styles for writing on it.
type Sheet struct {
	Title, Heading, Body Style

	rgba *image.RGBA
}

// Style is a typeface at one size, and a colour.
type Style struct {
	face   font.Face
	colour color.Color
}

// New returns a white sheet.
func New(width, height int) *Sheet {
	s := &Sheet{
		Title:   newStyle(gobold.TTF, 28, 20),
		Heading: newStyle(gobold.TTF, 20, 20),
		Body:    newStyle(goregular.TTF, 16, 70),
		rgba:    image.NewRGBA(image.Rect(0, 0, width, height)),
	}
	s.Fill(s.rgba.Rect, color.White)
	return s
}

func newStyle(ttf []byte, size float64, gray uint8) Style {
	parsed, err := opentype.Parse(ttf)
	if err != nil {
		panic(err) // the fonts are compiled in
	}
	face, err := opentype.NewFace(parsed, &opentype.FaceOptions{Size: size, DPI: 72})
	if err != nil {
		panic(err)
	}
	return Style{face, color.Gray{gray}}
}

// Width returns the pixels that a line of text takes.
func (st Style) Width(text string) int { return font.MeasureString(st.face, text).Ceil() }

// Text writes one line whose top left corner is at.
func (s *Sheet) Text(st Style, at image.Point, text string) {
	d := font.Drawer{Dst: s.rgba, Src: image.NewUniform(st.colour), Face: st.face, Dot: fixed.P(at.X, at.Y+st.face.Metrics().Ascent.Round())}
	d.DrawString(text)
}

// Paragraph is Text, with lines broken to fit width.
func (s *Sheet) Paragraph(st Style, at image.Point, width int, text string) {
	line := ""
	for word := range strings.FieldsSeq(text) {
		if line != "" && st.Width(line+word) > width {
			s.Text(st, at, line)
			line, at.Y = "", at.Y+st.face.Metrics().Height.Round()*6/5
		}
		line += word + " "
	}
	s.Text(st, at, line)
}

// Fill paints a rectangle.
func (s *Sheet) Fill(r image.Rectangle, c color.Color) {
	draw.Draw(s.rgba, r, image.NewUniform(c), image.Point{}, draw.Over)
}

// Frame draws a border of the given width around r.
func (s *Sheet) Frame(r image.Rectangle, width int, c color.Color) {
	outer := r.Inset(-width)
	s.Fill(image.Rect(outer.Min.X, outer.Min.Y, outer.Max.X, r.Min.Y), c)
	s.Fill(image.Rect(outer.Min.X, r.Max.Y, outer.Max.X, outer.Max.Y), c)
	s.Fill(image.Rect(outer.Min.X, r.Min.Y, r.Min.X, r.Max.Y), c)
	s.Fill(image.Rect(r.Max.X, r.Min.Y, outer.Max.X, r.Max.Y), c)
}

// Picture stretches m over r without smoothing, so that its pixels show.
func (s *Sheet) Picture(r image.Rectangle, m image.Image) {
	draw.NearestNeighbor.Scale(s.rgba, r, m, m.Bounds(), draw.Src, nil)
}

// Arrow draws an arrow between two different points, with a shaft of the given
// width.
func (s *Sheet) Arrow(from, to image.Point, width float64, c color.Color) {
	length, angle := cmplx.Polar(complex(float64(to.X-from.X), float64(to.Y-from.Y)))
	neck := max(length-3*width, length/3)
	corners := []complex128{
		complex(0, width/2), complex(neck, width/2), complex(neck, 1.6*width), complex(length, 0),
		complex(neck, -1.6*width), complex(neck, -width/2), complex(0, -width/2),
	}
	for i := range corners {
		corners[i] *= cmplx.Rect(1, angle)
	}
	s.polygon(from, length+2*width, corners, c)
}

// Dot draws a filled circle.
func (s *Sheet) Dot(centre image.Point, radius float64, c color.Color) {
	corners := make([]complex128, 48)
	for i := range corners {
		corners[i] = cmplx.Rect(radius, 2*math.Pi*float64(i)/float64(len(corners)))
	}
	s.polygon(centre, radius, corners, c)
}

// polygon fills a shape whose corners, as x+iy, are within reach of origin.
func (s *Sheet) polygon(origin image.Point, reach float64, corners []complex128, c color.Color) {
	half := int(reach) + 1
	z := vector.NewRasterizer(2*half, 2*half)
	pen := z.MoveTo
	for _, p := range corners {
		pen(float32(real(p))+float32(half), float32(imag(p))+float32(half))
		pen = z.LineTo
	}
	z.ClosePath()
	shape := image.NewAlpha(z.Bounds())
	z.Draw(shape, shape.Rect, image.Opaque, image.Point{})
	draw.DrawMask(s.rgba, shape.Rect.Add(origin).Sub(image.Pt(half, half)), image.NewUniform(c), image.Point{}, shape, image.Point{}, draw.Over)
}

// Image returns the sheet as an 8-bit RGB page.
func (s *Sheet) Image() *raster.Image {
	m := raster.New(raster.Layout{Width: s.rgba.Rect.Dx(), Height: s.rgba.Rect.Dy(), Model: raster.RGB})
	for i := range m.Width * m.Height {
		copy(m.Pix[3*i:3*i+3], s.rgba.Pix[4*i:])
	}
	return m
}

// RGBA returns the colours of m for Picture, without its alpha.
func RGBA(m *raster.Image) *image.RGBA {
	rgba := image.NewRGBA(image.Rect(0, 0, m.Width, m.Height))
	rgb := m.View().As(raster.Layout{Width: m.Width, Height: m.Height, Model: raster.RGB}).Image()
	for i := range m.Width * m.Height {
		copy(rgba.Pix[4*i:], rgb.Pix[3*i:3*i+3])
		rgba.Pix[4*i+3] = 255
	}
	return rgba
}

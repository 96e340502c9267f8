// Package imagetest makes and compares the pictures that the tests of the formats use.
package imagetest

import (
	"bytes"
	"context"
	"image"
	"image/color"
	"io"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// Layout returns a small layout of odd size.
func Layout(model raster.Model, t raster.Type, alpha raster.Alpha) raster.Layout {
	return raster.Layout{Width: 37, Height: 21, Model: model, Type: t, Alpha: alpha, Extra: min(int(alpha), 1)}
}

// RGB8 is the most common Layout.
var RGB8 = Layout(raster.RGB, raster.Uint8, raster.NoAlpha)

// Picture returns smooth waves that differ in each channel, with a little noise.
func Picture(l raster.Layout) *raster.Image {
	m, random := raster.New(l), rand.New(rand.NewPCG(1, 2))
	lo, hi := l.Range()
	row := make([]float64, l.Width*l.Channels())
	for y := range l.Height {
		for i := range row {
			x, c := i/l.Channels(), i%l.Channels()
			v := 0.5 + 0.4*math.Sin(float64(x*(c+1))/23+float64(y)/9+float64(c)) + 0.004*random.NormFloat64()
			row[i] = lo + v*(hi-lo)
		}
		m.Write(row, 0, y)
	}
	return m
}

// Opener is the Open function of a format.
type Opener func(*io.SectionReader) (*codec.File, error)

func (open Opener) file(b []byte) (*codec.File, error) {
	return open(io.NewSectionReader(bytes.NewReader(b), 0, int64(len(b))))
}

// Pages decodes every page of b.
func Pages(open Opener, b []byte) (pages []*raster.Image, err error) {
	file, err := open.file(b)
	for i := 0; err == nil && i < len(file.Pages); i++ {
		pages = append(pages, nil)
		pages[i], err = file.Decode(i)
	}
	return pages, codec.Classify(err)
}

// Must returns v, and ends the tests if err is not nil.
func Must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// Decode returns the first page of a valid file.
func Decode(open Opener, b []byte) *raster.Image { return Must(Pages(open, b))[0] }

// Written returns what write writes.
func Written(write func(io.Writer) error) []byte {
	var b bytes.Buffer
	err := write(&b)
	return Must(b.Bytes(), err)
}

// Options are for an encoder that must drop nothing.
var Options = codec.Options{Quality: 95, Workers: 1, Drop: func(what string) { panic("dropped " + what) }, Warn: func(text string) { panic(text) }}

// Encode returns m as a file.
func Encode(encode func(io.Writer, raster.View, codec.Options) error, m *raster.Image) []byte {
	return Written(func(w io.Writer) error { return encode(w, m.View(), Options) })
}

// Rewritten returns what the Rewrite of b's format makes of it once edit, which may be
// nil, has changed each page and brought it to the depth. It also returns the warnings.
func Rewritten(open Opener, b []byte, depth raster.Depth, edit func(*raster.Image)) (out []byte, warnings string) {
	file, hear := Must(open.file(b)), func(text string) { warnings += text + "\n" }
	var layouts []raster.Layout
	for _, l := range file.Pages {
		layouts = append(layouts, depth.Of(l))
	}
	out = Written(func(w io.Writer) error {
		e := Must(file.Rewrite(context.Background(), w, layouts, codec.Options{Workers: 2, Depth: depth, Drop: hear, Warn: hear}))
		defer e.Close()
		for i := range layouts {
			m := Must(file.Decode(i))
			if edit != nil {
				edit(m)
			}
			if err := e.Page(m.View()); err != nil {
				return err
			}
		}
		return nil
	})
	return out, warnings
}

// Values returns all those of m, row by row.
func Values(m *raster.Image) []float64 {
	n := m.Width * m.Channels()
	values := make([]float64, n*m.Height)
	for y := range m.Height {
		m.Read(values[y*n:][:n], 0, y)
	}
	return values
}

// Standard returns a gray or RGB page as an image.Image.
func Standard(m *raster.Image) *image.NRGBA64 {
	out, pixel := image.NewNRGBA64(image.Rect(0, 0, m.Width, m.Height)), make([]float64, m.Channels())
	lo, hi := m.Range()
	sample := func(c int) uint16 { return uint16(math.Round((pixel[c] - lo) / (hi - lo) * 0xffff)) }
	for y := range m.Height {
		for x := range m.Width {
			m.Read(pixel, x, y)
			last := m.Model.Channels() - 1
			c := color.NRGBA64{R: sample(0), G: sample(last / 2), B: sample(last), A: 0xffff}
			if m.Alpha != raster.NoAlpha {
				c.A = sample(last + 1)
			}
			out.SetNRGBA64(x, y, c)
		}
	}
	return out
}

// The least PSNR for Near, in dB.
const (
	Exact   = 90 // but for rounding at 16 bits
	Rounded = 50 // but for rounding at 8 bits
)

// Near checks that got shows want to within a PSNR of floor.
func Near(t *testing.T, got *raster.Image, want image.Image, floor float64) {
	t.Helper()
	shown, sum := Standard(got), 0.0
	if shown.Rect != want.Bounds() {
		t.Fatalf("the size is %v, want %v", shown.Rect, want.Bounds())
	}
	channels := func(c color.Color) [4]uint32 {
		r, g, b, a := c.RGBA()
		return [4]uint32{r, g, b, a}
	}
	for i := range got.Width * got.Height {
		a, b := channels(shown.At(i%got.Width, i/got.Width)), channels(want.At(i%got.Width, i/got.Width))
		for c := range a {
			sum += math.Pow((float64(a[c])-float64(b[c]))/0xffff, 2)
		}
	}
	if psnr := -10 * math.Log10(sum/float64(3*got.Width*got.Height)); psnr < floor {
		t.Errorf("%+v is at %.1f dB, want %.0f", got.Layout, psnr, floor)
	}
}

// Same checks that two pages have one layout and the same samples.
func Same(t *testing.T, got, want *raster.Image) {
	t.Helper()
	if got.Layout != want.Layout || !bytes.Equal(got.Pix, want.Pix) {
		t.Errorf("the page of %+v differs from that of %+v", got.Layout, want.Layout)
	}
}

// Fuzz checks that open and its decoder never panic, that pages are as they were
// announced, and that a rewritten file is read again.
func Fuzz(f *testing.F, open Opener, seeds ...[]byte) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		file, err := open.file(b)
		if err != nil {
			return
		}
		var pages []*raster.Image
		for i, l := range file.Pages[:min(len(file.Pages), 8)] {
			if float64(l.RowBytes())*float64(l.Height) > 1<<18 {
				return
			}
			m, err := file.Decode(i)
			if err != nil {
				continue
			}
			if pages = append(pages, m); m.Layout != l || len(m.Pix) != l.RowBytes()*l.Height {
				t.Errorf("page %d is %+v with %d bytes, and was announced as %+v", i, m.Layout, len(m.Pix), l)
			}
		}
		if file.Rewrite != nil && len(pages) == len(file.Pages) {
			out, _ := Rewritten(open, b, "", nil)
			if _, err := Pages(open, out); err != nil && !bytes.Equal(out, b) {
				t.Errorf("the rewritten file: %v", err)
			}
		}
	})
}

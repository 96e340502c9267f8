package page

import (
	"math"
	"testing"

	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/raster"
)

func rowOf(l raster.Layout, values ...float64) *raster.Image {
	l.Width, l.Height = len(values)/l.Channels(), 1
	m := raster.New(l)
	m.Write(values, 0, 0)
	return m
}

func TestValidAndGray(t *testing.T) {
	rgba := raster.Layout{Model: raster.RGB, Extra: 1, Alpha: raster.Straight}
	signed, floats := rgba, raster.Layout{Model: raster.RGB, Type: raster.Float32}
	signed.Type = raster.Int8
	for name, c := range map[string]struct {
		m      *raster.Image
		valid  [2]bool
		planes int
	}{
		"colour":                {rowOf(rgba, 1, 1, 1, 9, 1, 2, 1, 9), [2]bool{true, true}, 3},
		"hidden colour":         {rowOf(rgba, 1, 1, 1, 9, 1, 2, 1, 0), [2]bool{true, false}, 1},
		"signed alpha":          {rowOf(signed, 1, 2, 1, -128, 1, 1, 1, -5), [2]bool{false, true}, 1},
		"infinite in a channel": {rowOf(floats, 1, 1, 1, 1, 1, math.Inf(1)), [2]bool{true, false}, 1},
		"equal inks":            {rowOf(raster.Layout{Model: raster.CMYK}, 1, 1, 1, 1, 2, 2, 2, 2), [2]bool{true, true}, 4},
	} {
		p := New(c.m)
		if got := [2]bool{p.Valid.Has(0, 0), p.Valid.Has(1, 0)}; got != c.valid || len(p.Channels) != c.planes {
			t.Errorf("%s: valid %v in %d planes, want %v in %d", name, got, len(p.Channels), c.valid, c.planes)
		}
	}
}

// A change to one sample moves that value alone, and loses no digit of any.
func TestWriteKeepsWhatFloat32CannotHold(t *testing.T) {
	for _, size := range []float64{1e-200, 1, 1e200} {
		values := make([]float64, 3*chunkValues)
		for i := range values {
			values[i] = size * (1e6 + math.Sin(float64(i)))
		}
		m := rowOf(raster.Layout{Type: raster.Float64}, values...)
		p := New(m)
		f := frame.New(p.Layout)
		p.Store.Read(f.Planes)
		const changed = chunkValues + 7
		f.Planes[0].Pix[changed] += float32(size / p.Scale.Unit)
		p.Store.Write(f.Planes, nil)
		got := make([]float64, len(values))
		m.Read(got, 0, 0)
		for i, v := range values {
			if i != changed && got[i] != v || i == changed && !(math.Abs((got[i]-v)/size-1) < 1e-6) {
				t.Fatalf("size %g: value %d moved by %g", size, i, got[i]-v)
			}
		}
	}
}

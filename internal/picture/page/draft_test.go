package page

import (
	"math"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/raster"
)

// finish takes m through a draft in which change gives each valid value its successor.
func finish(m *raster.Image, o Output, change func(x int, v float64) float64) ([]float64, Loss) {
	d := NewDraft(m, o, false)
	p := d.Parts()[0].Picture(nil)
	f := frame.New(p.Layout)
	p.Store.Read(f.Planes)
	for c, plane := range f.Planes {
		for i, s := range plane.Pix {
			v := p.Scale.Value(c, s)
			plane.Pix[i] += float32((change(i%m.Width, v) - v) / p.Scale.Unit)
		}
	}
	p.Store.Write(f.Planes, p.Valid)
	loss, values := d.Finish(), make([]float64, m.Width*m.Height*m.Channels())
	for y := range m.Height {
		m.Read(values[y*m.Width*m.Channels():][:m.Width*m.Channels()], 0, y)
	}
	return values, loss
}

func plus(d float64) func(int, float64) float64 {
	return func(_ int, v float64) float64 { return v + d }
}

func TestFinishBlendsAndConverts(t *testing.T) {
	gray, alpha := raster.Layout{}, raster.Layout{Extra: 1, Alpha: raster.Straight}
	signed, premultiplied := raster.Layout{Extra: 1, Alpha: raster.Straight, Type: raster.Int16}, raster.Layout{Extra: 1, Alpha: raster.Premultiplied}
	floats, negative := raster.Layout{Type: raster.Float32}, rowOf(gray, 250)
	negative.Meta.Storage.MinIsWhite = true
	for name, c := range map[string]struct {
		m      *raster.Image
		output Output
		change float64
		want   []float64
	}{
		"fractions in 16 bits": {rowOf(gray, 0, 100, 255), Output{1, raster.Depth16, false}, 0.25, []float64{64, 25764, 65535}},
		"amount":               {rowOf(gray, 10, 250), Output{0.5, "", false}, 21.5, []float64{21, 253}},
		"amount 0":             {rowOf(floats, 0.1, 7), Output{0, "", false}, 3, []float64{0.1, 7}},
		"alpha and a hole":     {rowOf(alpha, 51, 51, 102, 0), Output{1, raster.Float, false}, 51, []float64{0.4, 0.2, 0.4, 0}},
		"signed counts":        {rowOf(signed, -5, -1, 9, -32768), Output{1, raster.Counts, false}, 0.5, []float64{-4.5, 32767.0 / 65535, 9, 0}},
		"signed to 8 bits":     {rowOf(raster.Layout{Type: raster.Int8}, -128, 0), Output{1, raster.Depth8, false}, 1, []float64{1, 129}},
		"maxval":               {rowOf(raster.Layout{Type: raster.Uint16, Max: 1000}, 200, 1000), Output{1, raster.Depth8, true}, 0, []float64{51, 255}},
		"32-bit counts":        {rowOf(raster.Layout{Type: raster.Uint32}, 4e9+1, 4e9+3), Output{1, raster.Counts, false}, 0.5, []float64{4e9 + 1.5, 4e9 + 3.5}},
		"premultiplied":        {rowOf(premultiplied, 9, 10), Output{1, raster.Depth16, true}, 5, []float64{2570, 2570}},
		"CMYK":                 {rowOf(raster.Layout{Model: raster.CMYK}, 1, 2, 3, 4), Output{0.5, raster.Counts, false}, 1, []float64{1.5, 2.5, 3.5, 4.5}},
		"counts from white":    {negative, Output{1, raster.Counts, false}, 0.5, []float64{4.5}},
	} {
		got, _ := finish(c.m, c.output, plus(c.change))
		if !slices.EqualFunc(got, c.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-5 }) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestDraftShowsTheInputsOwnScale(t *testing.T) {
	for _, depth := range raster.Depths {
		m := rowOf(raster.Layout{Type: raster.Int8}, -128, 3, 40, 127)
		want, got := New(m).Scale, NewDraft(m, Output{0.5, depth, false}, false).Parts()[0].Picture(nil).Scale
		if got.Origin[0] != want.Origin[0] || got.Unit != want.Unit || got.Black != -128 || got.White != 127 || !got.Integer {
			t.Errorf("%s: got %v, want %v", depth, got, want)
		}
	}
}

func filled(l raster.Layout, value byte) *raster.Image {
	l.Width, l.Height = 64, 16
	return &raster.Image{Layout: l, Pix: slices.Repeat([]byte{value}, l.RowBytes()*l.Height)}
}

func TestDitherKeepsLocalMeans(t *testing.T) {
	fractions := []float64{0, 0.1, 0.45, -0.3}
	got, _ := finish(filled(raster.Layout{Extra: 1, Alpha: raster.Straight}, 100), Output{1, "", true},
		func(x int, v float64) float64 { return v + fractions[x/16] })
	means := make([]float64, len(fractions))
	for i := 0; i < len(got); i += 2 {
		block := i / 2 % 64 / 16
		if means[block] += (got[i] - 100) / 256; got[i+1] != 100 || block == 0 && got[i] != 100 {
			t.Fatalf("pixel %d is %v", i/2, got[i:i+2])
		}
	}
	if !slices.EqualFunc(means, fractions, func(a, b float64) bool { return math.Abs(a-b) < 0.02 }) {
		t.Errorf("the means moved by %v, want %v", means, fractions)
	}
}

func TestCoarseOutputIsNoticed(t *testing.T) {
	for name, c := range map[string]struct {
		level  byte
		result func(x int, v float64) float64
		coarse bool
	}{
		"faint light":         {0, plus(0.2), true},
		"faint on a pedestal": {100, func(x int, v float64) float64 { return v + float64(x)/100 }, true},
		"a photograph":        {100, func(x int, v float64) float64 { return v + float64(x)*0.77 }, false},
		"no change":           {0, plus(0), false},
	} {
		for _, amount := range []float64{1, 0.9} { // in place, and on a copy
			if _, loss := finish(filled(raster.Layout{}, c.level), Output{Amount: amount}, c.result); loss.Coarse != c.coarse {
				t.Errorf("%s, amount %g: coarse is %v", name, amount, loss.Coarse)
			}
		}
		if _, loss := finish(filled(raster.Layout{}, c.level), Output{1, raster.Counts, false}, c.result); loss.Coarse {
			t.Errorf("%s: counts are coarse", name)
		}
	}
}

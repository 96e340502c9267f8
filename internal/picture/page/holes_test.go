package page

import (
	"fmt"
	"math"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/raster"
)

// shift adds to every valid value of each part of d.
func shift(d *Draft, by float64) {
	for _, part := range d.Parts() {
		p := part.Picture(nil)
		f := frame.New(p.Layout)
		p.Store.Read(f.Planes)
		for _, plane := range f.Planes {
			for i := range plane.Pix {
				plane.Pix[i] += float32(by / p.Scale.Unit)
			}
		}
		p.Store.Write(f.Planes, p.Valid)
	}
}

func TestEveryBandButAlphaIsData(t *testing.T) {
	nan := math.NaN()
	selection := rowOf(raster.Layout{Model: raster.RGB, Extra: 1}, 1, 2, 3, 0, 4, 5, 6, 9)
	selection.Meta.Storage.Selections = true
	for name, c := range map[string]struct {
		m           *raster.Image
		parts, want string
	}{
		"bands":          {rowOf(raster.Layout{Extra: 2}, 1, 2, 3, 4, 5, 6), "[[0 1 2]]", "[11 12 13 14 15 16]"},
		"around alpha":   {rowOf(raster.Layout{Extra: 2, Alpha: raster.Straight}, 1, 2, 3, 4, 0, 6), "[[0 2]]", "[11 2 13 4 0 6]"},
		"beside colours": {rowOf(raster.Layout{Model: raster.RGB, Extra: 1}, 1, 2, 3, 4, 5, 6, 7, 8), "[[0 1 2] [3]]", "[11 12 13 14 15 16 17 18]"},
		"an empty band":  {rowOf(raster.Layout{Extra: 1, Type: raster.Float32}, nan, 1, nan, 2), "[[1]]", "[NaN 11 NaN 12]"},
		"a selection":    {selection, "[[0 1 2]]", "[11 12 13 0 14 15 16 9]"},
	} {
		for _, dither := range []bool{false, true} {
			m := c.m.Clone()
			d := NewDraft(m, Output{Amount: 1, Dither: dither}, false)
			var channels [][]int
			for _, part := range d.Parts() {
				channels = append(channels, part.Channels)
			}
			parts := fmt.Sprint(channels)
			shift(d, 10)
			if d.Finish(); parts != c.parts || fmt.Sprint(imagetest.Values(m)) != c.want {
				t.Errorf("%s: the parts %s gave %v", name, parts, imagetest.Values(m))
			}
		}
	}
}

func TestNoDataMarksTheSamePixelsAfterwards(t *testing.T) {
	for name, c := range map[string]struct {
		kind       raster.Type
		marker, by float64
		values     []float64 // the first is missing
	}{
		"at black":      {raster.Uint8, 0, -9, []float64{0, 1, 200}},
		"at white":      {raster.Uint16, 65535, 9, []float64{65535, 65534, 7}},
		"in the middle": {raster.Int16, 0, -1, []float64{0, 1, 9}},
		"a float":       {raster.Float32, -9999, -0.5, []float64{-9999, -9998.5, 0.5}},
		"infinite":      {raster.Float64, math.Inf(-1), -1, []float64{math.Inf(-1), 0, 0.5}},
		"no number":     {raster.Float32, math.NaN(), -1, []float64{math.NaN(), 0, 0.5}},
	} {
		for _, depth := range append([]raster.Depth{""}, raster.Depths...) {
			for _, o := range []Output{{1, depth, false}, {1, depth, true}, {0.5, depth, false}, {0, depth, false}} {
				m := rowOf(raster.Layout{Type: c.kind}, c.values...)
				m.Meta.NoData = raster.NoData{Set: true, Value: c.marker}
				d := NewDraft(m, o, false)
				if valid := d.Parts()[0].Picture(nil).Valid; valid.Has(0, 0) || !valid.Has(1, 0) {
					t.Fatalf("%s: the wrong pixels are holes", name)
				}
				shift(d, c.by)
				d.Finish()
				if n, got := m.Meta.NoData, imagetest.Values(m); !n.Marks(got[0]) || n.Marks(got[1]) || n.Marks(got[2]) {
					t.Errorf("%s, %+v: the values %v have the no-data value %v", name, o, got, n)
				}
			}
		}
	}
}

func TestDraftOfAJPEGKeepsItsQuantisation(t *testing.T) {
	m := rowOf(raster.Layout{}, 1, 2)
	m.Meta.Storage.Steps = [2]float64{5, 5}
	if q := NewDraft(m, Output{Amount: 0.5}, false).Parts()[0].Picture(nil).Quantisation; q == nil || q.Luma != 5 {
		t.Errorf("got %+v", q)
	}
}

package raster

import (
	"slices"
	"testing"
)

// stored is how each orientation stores the picture "abc" over "def" (EXIF 2.32, figure 12).
var stored = [...]struct {
	width int
	pix   string
}{1: {3, "abcdef"}, {3, "cbafed"}, {3, "fedcba"}, {3, "defabc"}, {2, "adbecf"}, {2, "cfbead"}, {2, "fcebda"}, {2, "daebfc"}}

func TestOrientedBetweenAnyTwo(t *testing.T) {
	for from := Upright; from <= 8; from++ {
		m := &Image{Layout{Width: stored[from].width, Height: 6 / stored[from].width}, []byte(stored[from].pix), Meta{Orientation: from}}
		for to := Upright; to <= 8; to++ {
			if got := m.Oriented(to); string(got.Pix) != stored[to].pix || got.Width != stored[to].width {
				t.Errorf("%d to %d: %q of width %d, want %v", from, to, got.Pix, got.Width, stored[to])
			}
		}
	}
}

func TestAs(t *testing.T) {
	for name, c := range map[string]struct {
		from, to Layout
		in, want []float64
	}{
		"gray spreads":      {Layout{}, Layout{Model: RGB, Type: Uint16}, []float64{2}, []float64{514, 514, 514}},
		"12 bits stretch":   {Layout{Type: Uint16, Max: 4095}, Layout{Type: Uint16}, []float64{4095}, []float64{65535}},
		"signed shifts":     {Layout{Type: Int16}, Layout{Type: Uint16}, []float64{-1}, []float64{32767}},
		"floats clip":       {Layout{Model: RGB, Type: Float64}, Layout{Model: RGB}, []float64{-1, 0.2, 7}, []float64{0, 51, 255}},
		"floats stay":       {Layout{Type: Float64}, Layout{Type: Float32}, []float64{-7.5}, []float64{-7.5}},
		"inks multiply":     {Layout{Model: CMYK}, Layout{Model: RGB}, []float64{255, 0, 51, 55}, []float64{0, 200, 160}},
		"colour gives luma": {Layout{Model: RGB, Extra: 2}, Layout{}, []float64{0, 100, 0, 1, 2}, []float64{59}},
		"alpha divides":     {Layout{Extra: 1, Alpha: Premultiplied}, Layout{Extra: 1, Alpha: Straight}, []float64{10, 51}, []float64{50, 51}},
	} {
		c.from.Width, c.from.Height, c.to.Width, c.to.Height = 1, 1, 1, 1
		m, got := New(c.from), make([]float64, len(c.want))
		m.Write(c.in, 0, 0)
		if m.View().As(c.to).Image().Read(got, 0, 0); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

package raster

import (
	"image"
	"testing"
)

func TestAMosaicTurnsWithItsPage(t *testing.T) {
	const masked = 'x'
	for o := Upright; o <= 8; o++ {
		// Each active sample is the number of its site.
		m := New(Layout{Width: 5, Height: 4})
		m.Meta.Orientation = o
		m.Meta.Mosaic = &Mosaic{Pattern: GRBG, Black: [Sites]float64{0, 1, 2, 3}, Active: image.Rect(2, 1, 5, 4)}
		for i := range m.Pix {
			if m.Pix[i] = masked; image.Pt(i%5, i/5).In(m.Meta.Mosaic.Active) {
				m.Pix[i] = byte(i/5%2*2 + i%5%2)
			}
		}
		m = m.Oriented(Upright)
		for i, old := range m.Pix {
			at, got := image.Pt(i%m.Width, i/m.Width), m.Meta.Mosaic
			site := at.Y%2*2 + at.X%2
			if at.In(got.Active) != (old != masked) || old != masked && (got.Pattern[site] != GRBG[old] || got.Black[site] != float64(old)) {
				t.Fatalf("orientation %d: %+v is wrong at %v", o, got, at)
			}
		}
	}
}

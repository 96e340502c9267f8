package compare

import (
	"math"
	"testing"

	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
)

// thumbnailOf returns that of a scene under noise of sigma 10.
func thumbnailOf(scene func(x, y float64) float64, seed uint64) *Thumbnail {
	l := raster.Layout{Width: 128, Height: 128}
	m := simulator.Paint(l, func(x, y, _ int) float64 { return scene(float64(x), float64(y)) })
	simulator.AddWhite(m, 10, seed)
	return NewThumbnail(page.New(m))
}

func TestOnlyAnotherSceneIsACut(t *testing.T) {
	blank := func(_, _ float64) float64 { return 80 }
	hills := func(x, y float64) float64 { return 128 + 50*math.Sin(x/11)*math.Cos(y/7) }
	flash := func(x, y float64) float64 { return 80 + 100*math.Exp(-(x*x+y*y)/200) }
	for name, c := range map[string]struct {
		before, after func(x, y float64) float64
		cut           bool
	}{
		// These two hardly correlate either.
		"noise alone": {blank, blank, false},
		"a flash":     {blank, flash, false},

		"a pan":         {hills, func(x, y float64) float64 { return hills(x+20, y+8) }, false},
		"another scene": {hills, func(x, y float64) float64 { return 60 + x }, true},
	} {
		if got := thumbnailOf(c.after, 2).Since(thumbnailOf(c.before, 1)).Cut; got != c.cut {
			t.Errorf("%s is a cut: %t", name, got)
		}
	}
}

package inpaint

import (
	"math"
	"testing"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

func TestFillsEveryBandAndOnlyMaskedNoData(t *testing.T) {
	for _, l := range []raster.Layout{{Extra: 1}, {Model: raster.RGB, Extra: 1}} {
		l.Width, l.Height = 40, 32
		clean, n := imagetest.Picture(l), l.Channels()
		m, mask := clean.Clone(), raster.New(raster.Layout{Width: l.Width, Height: l.Height})
		m.Meta.NoData.Set = true
		const masked, unmasked = 16*40 + 20, 16*40 + 21
		clear(m.Pix[masked*n : (unmasked+1)*n])
		mask.Pix[masked] = 1
		o := pipeline.Defaults()
		o.Sigma = pipeline.Sigma{}
		imagetest.Must(Fill(t.Context(), m, mask, o))
		for c := range n {
			if got, want := m.Pix[masked*n+c], clean.Pix[masked*n+c]; math.Abs(float64(got)-float64(want)) > 10 || m.Pix[unmasked*n+c] != 0 {
				t.Errorf("%v, channel %d: filled with %d for %d, beside %d", l.Model, c, got, want, m.Pix[unmasked*n+c])
			}
		}
	}
}

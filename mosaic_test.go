package denoise

import (
	"bytes"
	"image"
	"math/rand/v2"
	"testing"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/picture/raster"
)

func TestAGrayImageIsNeverTakenForAMosaic(t *testing.T) {
	const side = 96
	rng := rand.New(rand.NewPCG(1, 1))
	m := image.NewGray(image.Rect(0, 0, side, side))
	for i := range m.Pix {
		m.Pix[i] = byte([]float64{60, 150, 150, 100}[i/side%2*2+i%2] + 8*rng.NormFloat64())
	}
	page := raster.New(raster.Layout{Width: side, Height: side})
	copy(page.Pix, m.Pix)
	o := pipeline.Defaults()
	if o.MosaicOf(page, nil) == nil {
		t.Fatal("the picture does not look like a mosaic, and so tests nothing")
	}
	o.Mosaic = pipeline.NoMosaic
	if _, err := pipeline.DenoisePage(t.Context(), page, o); err != nil {
		t.Fatal(err)
	}
	got, err := Image(t.Context(), m, Options{})
	if err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(got.(*image.Gray).Pix, page.Pix) {
		t.Error("it is not denoised as gray")
	}
}

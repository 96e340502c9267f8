package tiff

import (
	"errors"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	dt "github.com/denoise/denoise/internal/file/imageio/dng/dngtest"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

// filtered returns a TIFF/EP file with the pattern GBRG.
func filtered(photometric float64) dt.File {
	f := dt.Mosaic(6, 4, 0).File()
	f.Tags = f.Tags.With(dt.Tags{tagDNGVersion: {}, tagPhotometric: dt.Shorts(photometric), tagCFAPattern: dt.Bytes(1, 2, 0, 1)})
	return f
}

func TestAMosaicStaysOne(t *testing.T) {
	for _, photometric := range []float64{photometricCFA, photometricMinIsBlack} {
		out, warnings := it.Rewritten(Open, filtered(photometric).Bytes(), "", nil)
		meta := it.Decode(Open, out).Meta
		if meta.Mosaic == nil || meta.Mosaic.Pattern != raster.GBRG || meta.Storage.CFA != (photometric == photometricCFA) || warnings != "" {
			t.Errorf("photometric %v: %+v; warnings %q", photometric, meta.Mosaic, warnings)
		}
	}
}

func TestAMosaicOfAnotherFormatGetsItsTags(t *testing.T) {
	m := raster.New(raster.Layout{Width: 2, Height: 2})
	m.Meta.Mosaic = &raster.Mosaic{Pattern: raster.BGGR}
	if got := it.Decode(Open, encode(m)).Meta.Mosaic; got == nil || got.Pattern != raster.BGGR {
		t.Errorf("got %+v", got)
	}
}

func TestAMosaicWithAMakerNoteIsACamerasOwn(t *testing.T) {
	f := filtered(photometricCFA)
	f.EXIF = dt.Tags{ifd.TagMakerNote: dt.Blob("the maker's own")}
	if _, err := it.Pages(Open, f.Bytes()); !errors.Is(err, codec.ErrRaw) {
		t.Errorf("error %v", err)
	}
}

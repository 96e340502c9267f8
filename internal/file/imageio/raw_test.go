package imageio

import (
	"context"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/dng/dngtest"
	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

func TestRawFilesAndPicturesStayApart(t *testing.T) {
	raw := dngtest.Mosaic(8, 8, 0).File().Bytes()
	if out, warnings, err := convert(raw, ""); err != nil || warnings != "" || it.Must(open(out)).Format != DNG {
		t.Errorf("DNG to DNG: warnings %q, error %v", warnings, err)
	}
	for _, f := range writable {
		if _, _, err := convert(raw, f); err == nil || !strings.Contains(err.Error(), "raw developer") {
			t.Errorf("DNG to %v: error %v", f, err)
		}
	}
	if _, _, err := convert(file(it.Picture(it.RGB8), TIFF), DNG); err == nil || !strings.Contains(err.Error(), "only a DNG") {
		t.Errorf("TIFF to DNG: error %v", err)
	}
}

func TestABayerPatternIsKeptOrNamed(t *testing.T) {
	m := raster.New(raster.Layout{Width: 4, Height: 4})
	m.Meta.Mosaic = &raster.Mosaic{Pattern: raster.GRBG}
	for _, f := range writable {
		b, warnings := encode(m, f)
		kept := decode(b).Meta.Mosaic
		if (kept != nil && kept.Pattern == raster.GRBG) == strings.Contains(warnings, "the Bayer pattern (GRBG)") {
			t.Errorf("%v: it has %+v; warnings %q", f, kept, warnings)
		}
	}
}

// BenchmarkRaw reads and writes 24 megapixels as DNG and as JPEG. The DNG is to take
// no more time and no more bytes of memory.
func BenchmarkRaw(b *testing.B) {
	const width, height, sigma = 6000, 4000, 30
	shot := dngtest.Mosaic(width, height, sigma)
	plain := shot.File().Bytes()
	shot.Compression, shot.Tile = dngtest.LosslessJPEG, [2]int{256, 256}
	for _, c := range []struct {
		name string
		file []byte
	}{
		{"packed DNG", plain},
		{"compressed DNG", shot.File().Bytes()},
		{"JPEG", file(it.Picture(raster.Layout{Width: width, Height: height, Model: raster.RGB}), JPEG)},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				it.Must(0, Convert(context.Background(), io.Discard, it.Must(open(c.file)), EncodeOptions{Workers: runtime.GOMAXPROCS(0)}, nil))
			}
		})
	}
}

package main

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

func TestGDALsNoDataValuesMarkTheSamePixelsAfterwards(t *testing.T) {
	const side, collar, gdalMetadata = 32, 8 * 32, 42112
	// The scene is so near the mark that denoising or filling it would give holes.
	mark := []byte{0, 100, 255}
	m := raster.New(raster.Layout{Width: side, Height: side, Model: raster.RGB})
	m.Pix = bytes.Repeat(mark, side*side)
	for i := collar; i < side*side; i++ {
		m.Pix[3*i+1] += byte(1 - 2*((i+i/side)%2))
	}
	m.Meta.Private = []raster.Block{{Format: string(imageio.TIFF), ID: gdalMetadata<<16 | int(ifd.ASCII),
		Data: []byte(`<GDALMetadata><Item name="NODATA_VALUES">0 100 255</Item></GDALMetadata>`)}}
	mask := raster.New(raster.Layout{Width: side, Height: side})
	mask.Pix[collar-1] = 255

	dir := t.TempDir()
	save := func(name string, m *raster.Image) string {
		var b bytes.Buffer
		check(t, imageio.Encode(&b, m, imageio.EncodeOptions{Format: imageio.TIFF}))
		check(t, os.WriteFile(filepath.Join(dir, name), b.Bytes(), 0o666))
		return filepath.Join(dir, name)
	}
	in, out, maskFile := save("in.tif", m), filepath.Join(dir, "out.tif"), save("mask.tif", mask)
	for _, c := range []struct {
		flags []string
		holes int
	}{
		{nil, collar}, {[]string{"-dither"}, collar}, {[]string{"-amount", "0.9"}, collar},
		{[]string{"-depth", "16"}, collar}, {[]string{"-depth", "float"}, collar},
		{[]string{"-mask", maskFile}, collar - 1}, {[]string{"-mask", maskFile, "-amount", "0"}, collar},
	} {
		check(t, run(t.Context(), append(c.flags, "-quiet", "-sigma", "5", "-preset", "fast", in, out)))
		result := imagetest.Must(imageio.ReadFile(out))
		for i, pixel := range slices.Collect(slices.Chunk(imagetest.Values(result), len(mark))) {
			if result.Meta.NoData.Pixel.Marks(pixel) != (i < c.holes) {
				t.Fatalf("%v: pixel %d is %v, and the mark %v", c.flags, i, pixel, result.Meta.NoData.Pixel)
			}
		}
	}
}

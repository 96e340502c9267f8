package dng

import (
	"bytes"
	"context"
	"image"
	"image/color"
	"image/jpeg"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	dt "github.com/denoise/denoise/internal/file/imageio/dng/dngtest"
	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/file/imageio/tiff"
	"github.com/denoise/denoise/internal/picture/raster"
)

// storages are ways to store the same 12-bit values.
var storages = map[string]func(*dt.Shot){
	"packed":                   func(*dt.Shot) {},
	"packed, big-endian":       func(s *dt.Shot) { s.Bits, s.BigEndian, s.StripRows = 14, true, 5 },
	"16 bits":                  func(s *dt.Shot) { s.Bits, s.Nested = 16, true },
	"16 bits, big-endian":      func(s *dt.Shot) { s.Bits, s.BigEndian, s.Tile = 16, true, [2]int{16, 16} },
	"lossless strip":           func(s *dt.Shot) { s.Compression, s.BigEndian = dt.LosslessJPEG, true },
	"lossless tiles":           func(s *dt.Shot) { s.Compression, s.Tile, s.Nested = dt.LosslessJPEG, [2]int{16, 16}, true },
	"deflate":                  func(s *dt.Shot) { s.Compression, s.Bits, s.Predictor = dt.Deflate, 16, 2 },
	"deflate, two pixels back": func(s *dt.Shot) { s.Compression, s.Bits, s.Predictor, s.BigEndian = dt.Deflate, 16, 34892, true },
	"linear":                   linear,
	"linear, lossless":         func(s *dt.Shot) { linear(s); s.Compression, s.Tile = dt.LosslessJPEG, [2]int{32, 16} },
}

func TestEveryStorageIsReadAndWritten(t *testing.T) {
	const gain = 16 // from 12 bits to 16
	for name, storage := range storages {
		t.Run(name, func(t *testing.T) {
			s := shot(storage)
			near(t, it.Values(decode(s)), times(s.Samples, gain), 0)

			out, warnings := it.Rewritten(Open, s.File().Bytes(), "", func(m *raster.Image) { m.Pix[0]++ })
			want := times(s.Samples, gain)
			want[0]++
			near(t, it.Values(stored(out)), want, 0)
			raw := treeOf(out).raw
			if compressed := raw.Int(tagCompression, 0) == dt.LosslessJPEG; compressed != (s.Compression != dt.Plain) || warnings != "" {
				t.Errorf("the compression is %d; warnings %q", raw.Int(tagCompression, 0), warnings)
			}
			if black, white := raw.Int(tagBlack, 0), raw.Int(tagWhite, 0); black != gain*dt.Black || white != gain*dt.White {
				t.Errorf("the levels are %d and %d", black, white)
			}
		})
	}
}

func TestLibRawReadsTheOutput(t *testing.T) {
	it.Need(t, "unprocessed_raw")
	for _, compression := range []int{dt.Plain, dt.LosslessJPEG} {
		s := dt.Mosaic(300, 270, 200) // of several tiles
		s.Compression, s.Nested, s.BigEndian = compression, true, true
		s.Samples[0], s.Samples[2] = 0, 1<<11 // the widest difference, in 16 bits
		path := filepath.Join(t.TempDir(), "out.dng")
		it.Must(0, os.WriteFile(path, rewritten(s.File().Bytes()), 0o600))
		it.Must(exec.Command("unprocessed_raw", "-T", path).Output())
		near(t, it.Values(it.Decode(tiff.Open, it.Must(os.ReadFile(path+".tiff")))), times(s.Samples, 16), 0)
	}
}

func TestEightBitsGetEightMore(t *testing.T) {
	for _, compression := range []int{dt.Plain, dt.LosslessJPEG} {
		s := shot(func(s *dt.Shot) { s.Bits, s.Compression, s.Tags = 8, compression, nil })
		for i := range s.Samples {
			s.Samples[i] >>= 4
		}
		near(t, it.Values(decode(s)), times(s.Samples, 256), 0)
		near(t, light(rewritten(s.File().Bytes())), times(s.Samples, 1.0/255), 1e-12)
	}
}

func TestFloatsKeepTheirValues(t *testing.T) {
	for _, c := range []struct{ bits, exponent, compression, predictor int }{
		{16, 5, dt.Deflate, 34894}, {24, 7, dt.Deflate, 34895}, {32, 8, dt.Deflate, 3}, {16, 5, dt.Plain, 1}, {24, 7, dt.Plain, 1},
	} {
		s := shot(func(s *dt.Shot) {
			s.Float, s.Bits, s.Compression, s.Predictor, s.Tags = true, c.bits, c.compression, c.predictor, nil
		})
		// The low ten bits of each sample become a fraction, and the others choose the exponent.
		var want []float64
		for i, v := range s.Samples {
			fraction, bias := c.bits-1-c.exponent, 1<<(c.exponent-1)-1
			s.Samples[i] = (bias-v>>10)<<fraction | v%1024<<(fraction-10)
			want = append(want, math.Ldexp(1+float64(v%1024)/1024, -(v>>10)))
		}
		m := decode(s)
		near(t, it.Values(m), want, 0)
		out := rewritten(s.File().Bytes())
		near(t, it.Values(stored(out)), want, 0)
		if raw := treeOf(out).raw; m.Meta.Mosaic.White != 1 || raw.Int(tagWhite, 1) != 1 || raw.Int(tagCompression, 0) != c.compression {
			t.Errorf("%+v: white is %v, and the compression %d", c, m.Meta.Mosaic.White, raw.Int(tagCompression, 0))
		}
	}
}

// lossy returns a lossy DNG of one colour with these linear opcodes.
func lossy(colour color.RGBA, opcodes string) []byte {
	picture := image.NewPaletted(image.Rect(0, 0, width, height), color.Palette{colour})
	f := shot(func(s *dt.Shot) {
		linear(s)
		s.Bits, s.Tags = 8, dt.Tags{tagCompression: dt.Shorts(34892), tagLinearOpcodes: dt.Blob(opcodes)}
	}).File()
	f.Segments[0] = it.Written(func(w io.Writer) error { return jpeg.Encode(w, picture, &jpeg.Options{Quality: 100}) })
	return f.Bytes()
}

func polynomialOf(plane uint32, coefficients ...float64) string {
	return opcodeOf(mapPolynomial, []uint32{0, 0, height, width, plane, 1, 1, 1, uint32(len(coefficients) - 1)}, coefficients...)
}

func TestALossyFileBecomesLinear(t *testing.T) {
	colour := color.RGBA{R: 204, G: 102, B: 51, A: 255} // 0.8, 0.4 and 0.2
	curves := []string{polynomialOf(0, 0, 0, 1), polynomialOf(1, 0.1, 0.5)}
	later := []string{opcodeOf(gainMap, []uint32{7}), polynomialOf(2, 0, 0, 1)}
	for _, left := range [][]string{nil, later} {
		out := rewritten(lossy(colour, listOf(slices.Concat(curves, left)...)))
		const oneStep = 2 * 65535 / 255 // by which JPEG's colours may be off, on the steepest curve
		near(t, it.Values(stored(out))[:3], []float64{0.64 * 65535, 0.3 * 65535, 0.2 * 65535}, oneStep)
		raw, want := treeOf(out).raw, ""
		if left != nil {
			want = listOf(left...)
		}
		if got := string(raw.Bytes(tagLinearOpcodes)); got != want || raw.Int(tagWhite, 0) != 65535 || raw.Int(tagCompression, 0) != dt.LosslessJPEG {
			t.Errorf("the opcodes are %q, and white is %d", got, raw.Int(tagWhite, 0))
		}
	}
}

func TestTheBytesDoNotDependOnTheWorkers(t *testing.T) {
	s := dt.Mosaic(600, 300, 40)
	s.Compression = dt.LosslessJPEG
	file := s.File().Bytes()
	if !bytes.Equal(copyWith(file, 1), copyWith(file, 5)) {
		t.Error("they differ")
	}
}

// copyWith reads and writes a file.
func copyWith(b []byte, workers int) []byte {
	return it.Written(func(w io.Writer) error { return copyTo(w, b, workers) })
}

func copyTo(w io.Writer, b []byte, workers int) error {
	file := it.Must(Open(io.NewSectionReader(bytes.NewReader(b), 0, int64(len(b)))))
	options := it.Options
	options.Workers = workers
	return it.Must(file.Rewrite(context.Background(), w, file.Pages, options)).Page(it.Must(file.Decode(0)).View())
}

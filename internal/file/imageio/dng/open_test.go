package dng

import (
	"errors"
	"image"
	"image/color"
	"slices"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	dt "github.com/denoise/denoise/internal/file/imageio/dng/dngtest"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

func TestRefusals(t *testing.T) {
	quad := []float64{0, 0, 1, 1, 0, 0, 1, 1, 1, 1, 2, 2, 1, 1, 2, 2}
	xTrans := slices.Repeat([]float64{1, 1, 0, 1, 1, 2, 1, 1, 2, 1, 1, 0, 2, 0, 1, 0, 2, 1}, 2)
	for want, tags := range map[string]dt.Tags{
		"X-Trans":                {tagCFASize: dt.Shorts(6, 6), tagCFAPattern: dt.Bytes(xTrans...)},
		"Quad Bayer":             {tagCFASize: dt.Shorts(4, 4), tagCFAPattern: dt.Bytes(quad...)},
		"the CYGM colour filter": {tagCFAPattern: dt.Bytes(3, 5, 1, 4)},
		"staggered":              {tagCFALayout: dt.Shorts(2)},
		"is not described":       {tagCFASize: dt.Shorts(2, 4)},
		"(JPEG XL) is not supported; convert it with Adobe": {tagCompression: dt.Shorts(52546)},
		"interleaved":   {tagRowInterleave: dt.Shorts(2)},
		"DNG 2.0":       {tagBackwardVersion: dt.Bytes(2, 0, 0, 0)},
		"no raw image":  {tagPhotometric: dt.Shorts(1)},
		"active area":   {tagActiveArea: dt.Shorts(0, 0, height+1, width)},
		"black levels":  {tagBlackOfRows: dt.Signed(1, 2)},
		"not above":     {tagWhite: dt.Shorts(dt.Black)},
		"opcodes":       {tagStoredOpcodes: dt.Blob(listOf(opcodeOf(gainMap, []uint32{1}))[:22])},
		"overlaps":      {tagStripOffsets: dt.Longs(8)},
		"cut short":     {256: dt.Longs(60_000), 257: dt.Longs(60_000)},
		"4-bit samples": {258: dt.Shorts(4)},
	} {
		if _, err := it.Pages(Open, tagged(tags).File().Bytes()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func TestABayerPatternMayBeSpeltOutTwice(t *testing.T) {
	s := tagged(dt.Tags{tagCFASize: dt.Shorts(2, 4), tagCFAPattern: dt.Bytes(2, 1, 2, 1, 1, 0, 1, 0)})
	if got := decode(s).Meta.Mosaic.Pattern; got != raster.BGGR {
		t.Errorf("got %s", got)
	}
}

func TestAFileThatIsCutShortIsAnError(t *testing.T) {
	// The writer of the tests may end a file with a byte of padding, or with the empty link to a next directory.
	const spare = 4
	for _, name := range []string{"packed", "lossless tiles", "deflate"} {
		for _, last := range []bool{false, true} {
			f := furnished(shot(storages[name]))
			f.DirectoriesLast = last
			whole := f.Bytes()
			for n := range len(whole) - spare {
				if _, err := it.Pages(Open, whole[:n]); !errors.Is(err, codec.ErrDamaged) {
					t.Fatalf("%s: %d of %d bytes: error %v", name, n, len(whole), err)
				}
			}
		}
	}
}

func TestAFileThatHasLostTheMetadataAtItsEndIsAnError(t *testing.T) {
	const entryBytes, valueAt = 12, 8
	f := furnished(tagged(nil))
	f.DirectoriesLast = true
	whole := f.Bytes()
	first := treeOf(whole).first
	entry := slices.IndexFunc(first.Entries, func(e ifd.Entry) bool { return e.Tag == tagXMP })
	le.PutUint32(whole[int(first.offset)+2+entry*entryBytes+valueAt:], uint32(len(whole)))
	whole = append(whole, xmp...)
	it.Decode(Open, whole)
	if _, err := it.Pages(Open, whole[:len(whole)-1]); !errors.Is(err, codec.ErrDamaged) {
		t.Errorf("error %v", err)
	}
}

func FuzzOpen(f *testing.F) {
	seeds := append(it.Corpus("*.dng"), lossy(color.RGBA{A: 255}, listOf(polynomialOf(0, 0, 0, 1))))
	for _, storage := range storages {
		small := dt.Mosaic(6, 4, 40)
		storage(&small)
		seeds = append(seeds, small.File().Bytes(), furnished(small).Bytes())
	}
	for _, tags := range leveled {
		s := tagged(tags)
		s.Compression = dt.Deflate
		clear(s.Samples)
		seeds = append(seeds, s.File().Bytes())
	}
	it.Fuzz(f, Open, seeds...)
}

func FuzzOpcodes(f *testing.F) {
	f.Add([]byte(listOf(polynomialOf(0, 0, 0.5, 0.5), opcodeOf(fixMarkedPixels, []uint32{0, 1}))))
	f.Fuzz(func(t *testing.T, b []byte) {
		list, err := readOpcodes(b)
		if err == nil && len(b) > 0 && !strings.HasPrefix(string(b), string(joinOpcodes(list))) {
			t.Error("the list does not come back")
		}
		for _, op := range list {
			op.mark()
			if p, is := op.polynomial(image.Pt(width, height)); is && !(p.apply(0.5, 0) >= 0 && p.apply(0.5, 0) <= 1) {
				t.Errorf("%v leaves the range", p)
			}
		}
	})
}

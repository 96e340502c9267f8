package tiff

import (
	"bytes"
	"errors"
	"io"
	"math"
	"slices"
	"testing"

	xtiff "golang.org/x/image/tiff"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

func encode(pages ...*raster.Image) []byte { return encodeWithin(classicLimit, pages...) }

// encodeWithin writes pages as if offsets outside BigTIFF ended at limit.
func encodeWithin(limit int64, pages ...*raster.Image) []byte {
	return it.Written(func(w io.Writer) error {
		e := &encoder{w: w, opts: it.Options, limit: limit}
		for _, m := range pages {
			e.pages = append(e.pages, m.Layout)
		}
		for _, m := range pages {
			if err := e.Page(m.View()); err != nil {
				return err
			}
		}
		return nil
	})
}

func everyKind(storage raster.Storage) (pages []*raster.Image) {
	layouts := []raster.Layout{
		{Width: 5, Height: 3, Max: 63}, {Width: 5, Height: 3, Type: raster.Uint16, Max: 4095},
		{Width: 5, Height: 3, Type: raster.Uint32, Max: 1<<24 - 1}, {Width: 3, Height: 3, Extra: 5},
	}
	for t := raster.Uint8; t <= raster.Float64; t++ {
		layouts = append(layouts, it.Layout(raster.Model(t%3), t, raster.Alpha(t/2%3)))
	}
	for _, l := range layouts {
		m := it.Picture(l)
		m.Meta.Storage = storage
		m.Meta.Storage.Packed = true
		pages = append(pages, m)
	}
	return pages
}

func samePages(t *testing.T, b []byte, want []*raster.Image) {
	t.Helper()
	got := it.Must(it.Pages(Open, b))
	if len(got) != len(want) {
		t.Fatalf("%d pages, want %d", len(got), len(want))
	}
	for i := range got {
		it.Same(t, got[i], want[i])
	}
}

func TestEveryKindOfPageComesBack(t *testing.T) {
	for _, storage := range []raster.Storage{{}, {BigEndian: true, MinIsWhite: true}, {Uncompressed: true}, {Uncompressed: true, BigEndian: true},
		{Planar: true, Predictor: predictorFloat}, {Tile: [2]int{16, 32}, Predictor: predictorHorizontal, BigEndian: true}, {Uncompressed: true, Planar: true, Tile: [2]int{16, 16}},
	} {
		pages := everyKind(storage)
		samePages(t, encode(pages...), pages)
	}
}

func TestBigTIFFWhenItMayPassFourGB(t *testing.T) {
	pages := everyKind(raster.Storage{})
	b := encodeWithin(1<<16, pages...)
	square := func(side int) bool {
		return (&encoder{pages: []raster.Layout{{Width: side, Height: side}}, limit: classicLimit}).mayPassLimit()
	}
	if b[2] != '+' || !square(1<<16) || square(60_000) {
		t.Error("the wrong kind of TIFF")
	}
	samePages(t, b, pages)
	samePages(t, it.Tool(t, "tiffcp -c none in.tif out.tif", b), pages)
}

func TestAgreesWithXImage(t *testing.T) {
	for _, l := range []raster.Layout{it.RGB8, it.Layout(raster.Gray, raster.Uint16, raster.NoAlpha), it.Layout(raster.RGB, raster.Uint16, raster.Straight), {Width: 500, Height: 300}} {
		m := it.Picture(l)
		theirs := it.Must(xtiff.Decode(bytes.NewReader(encode(m))))
		it.Near(t, m, theirs, it.Exact)
		it.Near(t, it.Decode(Open, it.Written(func(w io.Writer) error { return xtiff.Encode(w, theirs, nil) })), theirs, it.Exact)
	}
}

func TestReadsWhatLibtiffWrites(t *testing.T) {
	bilevel := it.Picture(raster.Layout{Width: 3000, Height: 12})
	for i, v := range bilevel.Pix {
		bilevel.Pix[i] = 255 * (v / 128)
	}
	bilevel.Meta.Storage.Bits = 1
	for m, forms := range map[*raster.Image][]string{
		it.Picture(it.RGB8): {"-c packbits -p separate", "-c lzw:2 -t -w 16 -l 16 -p separate", "-c zip -f lsb2msb -r 2"},
		it.Picture(it.Layout(raster.RGB, raster.Uint16, raster.Straight)): {"-8 -B -c lzw:2", "-c zstd:2 -t"},
		it.Picture(it.Layout(raster.RGB, raster.Float32, raster.NoAlpha)): {"-c zip:3", "-B -c lzw:2"},
		bilevel: {"-c g3", "-c g3:2d:fill", "-c g4 -r 5"},
	} {
		for _, flags := range forms {
			it.Same(t, it.Decode(Open, it.Tool(t, "tiffcp "+flags+" in.tif out.tif", encode(m))), m)
		}
	}
	m := it.Picture(it.RGB8)
	for _, flags := range []string{"-c jpeg:95 -r 16", "-c jpeg:r:95 -t -w 16 -l 16"} {
		it.Near(t, it.Decode(Open, it.Tool(t, "tiffcp "+flags+" in.tif out.tif", encode(m))), it.Standard(m), 32)
	}
}

type tags map[uint16][]int64

// build returns a file of one directory and one strip, by default of 2x2 bytes.
func build(t tags, description, strip string) []byte {
	d := new(ifd.Dir)
	for _, set := range []tags{{tagWidth: {2}, tagHeight: {2}, tagBits: {8}, tagStripOffsets: {4096}}, t} {
		for tag, values := range set {
			d.SetInts(tag, ifd.Short, values...)
		}
	}
	d.Set(ifd.Entry{Tag: exif.TagDescription, Type: ifd.ASCII, Data: []byte(description)})
	size := len(exif.Block{Dir: d}.Encode())
	d.SetInts(tagStripOffsets, ifd.Short, int64(size))
	return append(exif.Block{Dir: d}.Encode(), strip...)
}

var handMade = map[string]struct {
	tags        tags
	strip, want string
}{
	"PackBits":     {tags{tagCompression: {compressionPackBits}}, "\xfea\x80\x00b", "aaab"},
	"LZW":          {tags{tagCompression: {compressionLZW}}, "\x80\x18\x60\x46\x28\x08", "aaab"},
	"white is 0":   {tags{tagPhotometric: {photometricMinIsWhite}, tagBits: {4}}, "\x0f\x1e", "\xff\x00\xee\x11"},
	"run lengths":  {tags{tagCompression: {compressionRuns}, tagBits: {1}}, "\x1d\x00\x35\xc0", "\xff\x00\x00\x00"},
	"group 4":      {tags{tagCompression: {compressionGroup4}, tagBits: {1}}, "\x5c", "\xff\x00\xff\x00"},
	"palette":      {tags{tagPhotometric: {photometricPalette}, tagBits: {1}, tagHeight: {1}, tagColorMap: {257, 514, 0, 0, 0, 65535}}, "\x40", "\x01\x00\x00\x02\x00\xff"},
	"deep palette": {tags{tagPhotometric: {photometricPalette}, tagBits: {1}, tagHeight: {1}, tagColorMap: {1, 258, 1, 258, 1, 258}}, "\x40", "\x01\x00\x02\x01"},
	"YCbCr":        {tags{tagPhotometric: {photometricYCbCr}, tagSamples: {3}}, "abcd\x80\x80", "aaabbbcccddd"},
	"half floats":  {tags{tagSampleFormat: {formatFloat}, tagBits: {16}, tagHeight: {1}}, "\x00\xc0\x01\x00", "\x00\x00\x00\xc0\x00\x00\x80\x33"},
}

func TestHandMadeFiles(t *testing.T) {
	for name, c := range handMade {
		pages, err := it.Pages(Open, build(c.tags, "", c.strip))
		if err != nil || string(pages[0].Pix) != c.want {
			t.Fatalf("%s: got %v, error %v", name, pages[0], err)
		}
		it.Same(t, it.Decode(Open, encode(pages[0])), pages[0])
	}
}

func TestEveryHalfFloatComesBack(t *testing.T) {
	wide, back := make([]byte, 4), make([]byte, 2)
	for h := range math.MaxUint16 + 1 {
		widenHalves(wide, le.AppendUint16(nil, uint16(h)))
		if narrowHalves(back, wide); int(le.Uint16(back)) != h && h&^halfSign <= halfInfinity {
			t.Fatalf("%#x became %x", h, back)
		}
	}
}

const imageJ = "ImageJ=1.54f\nimages=3\nslices=3\n\x00"

func TestImageJStack(t *testing.T) {
	table := tags{tagPhotometric: {photometricPalette}, tagColorMap: append(make([]int64, 767), 65535)}
	pages := it.Must(it.Pages(Open, build(table, imageJ, "abcdefghijkl")))
	b := encode(pages...)
	if !bytes.Contains(b, []byte("abcdefghijkl")) || bytes.Count(b, []byte(imageJ)) != 1 {
		t.Error("the planes are not back to back under one description")
	}
	samePages(t, b, pages)
	if !slices.ContainsFunc(it.Decode(Open, b).Meta.Private, func(b raster.Block) bool { return b.ID>>16 == tagColorMap }) {
		t.Error("the look-up table is lost")
	}
	if _, err := it.Pages(Open, build(nil, imageJ, "abcdefghij")); err != codec.ErrTruncated {
		t.Errorf("a cut stack: error %v", err)
	}
	if alone := it.Must(it.Pages(Open, build(nil, imageJ, "abcd"))); len(alone) != 1 {
		t.Errorf("a plane saved alone has %d pages", len(alone))
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		tags tags
		want error
	}{
		{tags{tagDNGVersion: {1}}, codec.ErrRaw},
		{tags{tagPhotometric: {photometricCFA}}, codec.ErrRaw},
		{tags{tagSubfileType: {reducedResolution}, tagSubIFDs: {8}}, codec.ErrRaw},
		{tags{tagPhotometric: {8}}, codec.ErrUnsupported},
		{tags{tagCompression: {34925}}, codec.ErrUnsupported},
		{tags{tagWidth: {60_000}, tagHeight: {60_000}, tagCompression: {compressionLZW}}, codec.ErrTruncated},
		{tags{tagRowsPerStrip: {1}}, codec.ErrDamaged},
	} {
		if _, err := it.Pages(Open, build(c.tags, "", "abcd")); !errors.Is(err, c.want) {
			t.Errorf("%v: error %v, want %v", c.tags, err, c.want)
		}
	}
}

func FuzzOpen(f *testing.F) {
	seeds := append(it.Corpus("*.tif"), build(nil, imageJ, "abcdefghijkl"), encode(everyKind(raster.Storage{})[:4]...))
	seeds = append(seeds, structured()...)
	seeds = append(seeds, filtered(photometricCFA).Bytes())
	for _, c := range handMade {
		seeds = append(seeds, build(c.tags, "", c.strip))
	}
	it.Fuzz(f, Open, seeds...)
}

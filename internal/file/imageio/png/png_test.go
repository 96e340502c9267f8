package png

import (
	"bytes"
	"compress/zlib"
	"errors"
	"hash/adler32"
	"hash/crc32"
	"image"
	"image/color/palette"
	"image/draw"
	stdpng "image/png"
	"io"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

func TestAgreesWithImagePNG(t *testing.T) {
	for _, model := range []raster.Model{raster.Gray, raster.RGB} {
		for _, depth := range []raster.Type{raster.Uint8, raster.Uint16} {
			for _, alpha := range []raster.Alpha{raster.NoAlpha, raster.Straight} {
				m := it.Picture(it.Layout(model, depth, alpha))
				ours := it.Encode(Encode, m)
				theirs := it.Must(stdpng.Decode(bytes.NewReader(ours)))
				it.Same(t, it.Decode(Open, ours), m)
				it.Near(t, m, theirs, it.Exact)
				it.Near(t, it.Decode(Open, standard(theirs)), theirs, it.Exact)
			}
		}
	}
}

func standard(m image.Image) []byte {
	return it.Written(func(w io.Writer) error { return stdpng.Encode(w, m) })
}

func TestPalettes(t *testing.T) {
	for _, n := range []int{2, 4, 16, 200} {
		m := image.NewPaletted(image.Rect(0, 0, 37, 21), append(slices.Clone(palette.Plan9[:n-1]), image.Transparent.C))
		draw.Src.Draw(m, image.Rect(0, 0, 30, 21), it.Standard(it.Picture(it.RGB8)), image.Point{})
		m.Pix[5] = byte(n - 1)
		it.Near(t, it.Decode(Open, standard(m)), m, it.Exact)
	}
}

func TestBandsJoinIntoOneStream(t *testing.T) {
	m := it.Picture(raster.Layout{Width: 1000, Height: 600})
	clear(m.Pix[:bandBytes]) // one band repeats, and the others do not
	it.Near(t, m, it.Must(stdpng.Decode(bytes.NewReader(it.Encode(Encode, m)))), it.Exact)
	if a, b := m.Pix[:400_000], m.Pix[400_000:]; joinAdler(adler32.Checksum(a), adler32.Checksum(b), len(b)) != adler32.Checksum(m.Pix) {
		t.Error("joinAdler is wrong")
	}
}

func TestPaethIsThatOfTheStandard(t *testing.T) {
	distance := func(a, b int) int { return max(a-b, b-a) }
	for i := range 1 << 24 {
		left, up, corner := i>>16, i>>8&255, i&255
		p, want := left+up-corner, left
		if distance(p, up) < distance(p, want) {
			want = up
		}
		if distance(p, corner) < distance(p, want) {
			want = corner
		}
		if got := paeth(left, up, corner); got != want {
			t.Fatalf("paeth(%d, %d, %d) = %d, want %d", left, up, corner, got, want)
		}
	}
}

func TestEveryFilterIsUndone(t *testing.T) {
	const step, n = 3, 111
	m := it.Picture(it.RGB8)
	padded := func(y int) []byte { return slices.Concat(make([]byte, step), m.Row(y), make([]byte, 8)) }
	for filter := range byte(filterPaeth + 1) {
		row := make([]byte, n, n+8)
		applyFilter(filter, row, padded(9), padded(8), step)
		if unfilter(filter, row, m.Row(8), step); !bytes.Equal(row, m.Row(9)) {
			t.Errorf("filter %d", filter)
		}
	}
}

// build returns a file of chunks, given as kind and data.
func build(chunks ...string) []byte {
	b := []byte(Signature)
	for pair := range slices.Chunk(append(chunks, "IEND", ""), 2) {
		b = appendChunk(b, pair[0], []byte(pair[1]))
	}
	return b
}

func deflated(s string) string {
	return string(it.Written(func(w io.Writer) error {
		z := zlib.NewWriter(w)
		z.Write([]byte(s))
		return z.Close()
	}))
}

const (
	twoByTwo = "\x00\x00\x00\x02\x00\x00\x00\x02"
	zero     = "\x00\x00\x00\x00"
)

var (
	// Gray of two bits, interlaced, in which 1 is transparent.
	interlaced = build("IHDR", twoByTwo+"\x02\x00\x00\x00\x01", "tRNS", "\x00\x01", "zTXt", "Title\x00\x00"+deflated("caf\xe9"),
		"tEXt", rawProfileKey+"xmp\x00"+rawProfile("xmp", []byte("<x/>")), "iTXt", "Author\x00\x00\x00\x00\x00é", "gAMA", zero,
		"IDAT", deflated("\x00\x40\x00\x80\x00\xc0"))
	animated = build("IHDR", twoByTwo+"\x08"+zero, "acTL", "\x00\x00\x00\x02"+zero,
		"fcTL", zero+twoByTwo+zero+zero+zero+"\x00\x00", "IDAT", deflated("\x00ab\x00cd"),
		"fcTL", "\x00\x00\x00\x01\x00\x00\x00\x01\x00\x00\x00\x01\x00\x00\x00\x01"+zero+zero+"\x00\x00", "fdAT", "\x00\x00\x00\x02"+deflated("\x00X"))
)

func TestInterlacedWithKeyAndText(t *testing.T) {
	m := it.Decode(Open, interlaced)
	it.Near(t, m, it.Must(stdpng.Decode(bytes.NewReader(interlaced))), it.Exact)
	m.Meta.Storage.Bits = 0
	got := it.Decode(Open, it.Encode(Encode, m)).Meta
	if !slices.Equal(got.Text, []raster.Text{{Key: "Title", Value: "café"}, {Key: "Author", Value: "é"}}) || string(got.XMP) != "<x/>" || len(got.Private) != 1 {
		t.Errorf("got %+v", got)
	}
}

func TestFramesArePages(t *testing.T) {
	if pages := it.Must(it.Pages(Open, animated)); len(pages) != 2 || string(pages[0].Pix) != "abcd" || string(pages[1].Pix) != "aXcd" {
		t.Errorf("got %v", pages)
	}
}

func TestAnyChangedByteOfThePixelsIsNoticed(t *testing.T) {
	b := it.Encode(Encode, it.Picture(raster.Layout{Width: 9, Height: 9}))
	for i := bytes.Index(b, []byte("IDAT")) + 4; i < len(b)-12; i++ {
		b[i] ^= 4
		if _, err := it.Pages(Open, b); !errors.Is(err, codec.ErrDamaged) {
			t.Errorf("byte %d: error %v", i, err)
		}
		b[i] ^= 4
	}
}

func FuzzOpen(f *testing.F) {
	// The checksums are mended, or hardly a change would get past them.
	mended := func(r *io.SectionReader) (*codec.File, error) {
		chunks, _, _ := listChunks(r)
		b := it.Must(io.ReadAll(r))
		for _, c := range chunks {
			be.PutUint32(b[c.offset+c.size:], crc32.ChecksumIEEE(b[c.offset-4:c.offset+c.size]))
		}
		return Open(io.NewSectionReader(bytes.NewReader(b), 0, r.Size()))
	}
	it.Fuzz(f, mended, append(it.Corpus("*.png"), interlaced, animated, it.Encode(Encode, it.Picture(it.RGB8)))...)
}

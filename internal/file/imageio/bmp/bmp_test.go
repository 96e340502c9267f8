package bmp

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"
	"testing"

	xbmp "golang.org/x/image/bmp"

	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

func TestAgreesWithXImage(t *testing.T) {
	for _, l := range []raster.Layout{it.RGB8, it.Layout(raster.Gray, raster.Uint8, raster.NoAlpha), it.Layout(raster.RGB, raster.Uint8, raster.Straight)} {
		m := it.Picture(l)
		b := it.Encode(Encode, m)
		theirs := it.Must(xbmp.Decode(bytes.NewReader(b)))
		it.Near(t, m, theirs, it.Exact)
		it.Same(t, it.Decode(Open, b), m)
		it.Same(t, it.Decode(Open, it.Written(func(w io.Writer) error { return xbmp.Encode(w, theirs) })), m)
	}
}

// build returns a file with a palette in which 0, 1 and 2 are the grays ".", "a" and "b".
func build(h infoHeader, pixels string) []byte {
	const palette = "...\x00aaa\x00bbb\x00"
	h.Size, h.Colours = v5HeaderSize, 3
	head := le.AppendUint32([]byte("BM\x00\x00\x00\x00\x00\x00\x00\x00"), uint32(fileHeaderSize+v5HeaderSize+len(palette)))
	return slices.Concat(it.Must(binary.Append(head, le, h)), []byte(palette+pixels))
}

var handMade = map[string]struct {
	header       infoHeader
	pixels, want string
}{
	"1 bit, top down": {infoHeader{Width: 3, Height: -2, Bits: 1}, "\xa0\x00\x00\x00\x40\x00\x00\x00", "a.a.a."},
	"RLE8 with a move": {infoHeader{Width: 3, Height: 4, Bits: 8, Compression: compressionRLE8},
		"\x00\x03\x01\x02\x01\x00\x00\x00\x00\x02\x01\x02\x02\x02\x00\x01", ".bb......aba"},
	"RLE4":  {infoHeader{Width: 6, Height: 1, Bits: 4, Compression: compressionRLE4}, "\x03\x12\x00\x03\x20\x10\x00\x01", "abab.a"},
	"5-6-5": {infoHeader{Width: 2, Height: 1, Bits: 16, Compression: compressionFields, Masks: [4]uint32{0xf800, 0x7e0, 0x1f}}, "\x1f\xf8\x00\x04", "\xff\x00\xff\x00\x82\x00"},
	"10 bits": {infoHeader{Width: 1, Height: 1, Bits: 32, Compression: compressionFields, Masks: [4]uint32{0x3ff << 20, 0x3ff << 10, 0x3ff}},
		"\x01\x00\xf0\x3f", "\xff\xff\x00\x00\x40\x00"},
	"unused fourth byte": {infoHeader{Width: 1, Height: 1, Bits: 32}, "bgr\x00", "rgb"},
}

func TestHandMadeFiles(t *testing.T) {
	for name, c := range handMade {
		if got := it.Decode(Open, build(c.header, c.pixels)).Pix; string(got) != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func FuzzOpen(f *testing.F) {
	seeds := it.Corpus("*.bmp")
	for _, c := range handMade {
		seeds = append(seeds, build(c.header, c.pixels))
	}
	it.Fuzz(f, Open, seeds...)
}

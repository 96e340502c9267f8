package jxl

import (
	"context"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/bmff"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

func open(file string) (*codec.File, error) {
	return Open(context.Background(), codec.Input{File: io.NewSectionReader(strings.NewReader(file), 0, int64(len(file)))})
}

// stream returns a codestream of 16x8 pixels. The bits of its metadata are given in the order
// in which they are read, with spaces between the fields.
func stream(metadata string) string {
	bits := strings.ReplaceAll("1 00000 111"+metadata, " ", "")
	packed := make([]byte, (len(bits)+7)/8)
	for i, bit := range bits {
		packed[i/8] |= byte(bit-'0') << (i % 8)
	}
	return BareSignature + string(packed)
}

func boxed(stream string, boxes ...[]byte) string {
	first, second := bmff.Make(streamPart, []byte("\x00\x00\x00\x00"+stream[:3])), bmff.Make(streamPart, []byte("\x80\x00\x00\x01"+stream[3:]))
	return BoxedSignature + "\r\n\x87\n" + string(slices.Concat(first, slices.Concat(boxes...), second))
}

var (
	plain     = stream("1")
	turned    = stream("0 1 101 0 0 0  0 10 1 00 1 1") // orientation 6, 10 bits
	animated  = stream("0 1 000 0 0 1")
	withDepth = stream("0 0 0 00 1 01 0000  1  0 10 0 00 00 00  1 1") // alpha, and then a depth map
	inked     = stream("0 0 0 00 1 10  0 01 0100 0 00 00 00  0 1")
)

// packedXMP is "<x/>" in Brotli.
const packedXMP = "\x8b\x01\x80<x/>\x03"

func TestHeaders(t *testing.T) {
	for file, want := range map[string]raster.Layout{
		plain:         {Width: 16, Height: 8, Model: raster.RGB},
		boxed(turned): {Width: 8, Height: 16, Model: raster.RGB, Type: raster.Uint16},
		withDepth:     {Width: 16, Height: 8, Model: raster.RGB, Extra: 1, Alpha: raster.Straight},
	} {
		if got := it.Must(open(file)).Pages[0]; got != want {
			t.Errorf("%q is %+v, want %+v", file, got, want)
		}
	}
	for file, want := range map[string]string{animated: "animation", inked: "CMYK", turned[:4]: "cut short", boxed(plain) + "\x00": "cut short"} {
		if _, err := open(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want %q", file, err, want)
		}
	}
}

func TestWhatVipsDoesNotGiveIsNamed(t *testing.T) {
	// This vips gives a black picture of 16x8, in RGBA.
	it.Mock(t, "vips", `printf '\266\246\362\10\20\0\0\0\10\0\0\0\4' > "$3"; head -c 563 /dev/zero >> "$3"`)
	file := boxed(withDepth, bmff.Make("jhgm"), bmff.Make(compressed, []byte(exifBox+"\xff\xff")), bmff.Make(compressed, []byte(xmpBox+packedXMP)))
	meta := it.Must(it.Must(open(file)).Decode(0)).Meta
	lost := strings.Join(meta.Dropped, "; ")
	if string(meta.XMP) != "<x/>" || len(meta.Dropped) != 3 || !strings.HasPrefix(lost, "the HDR gain map; the EXIF metadata, which is damaged or too large; the depth map") {
		t.Errorf("XMP %q, and dropped %s", meta.XMP, lost)
	}
}

func FuzzOpen(f *testing.F) {
	for _, seed := range []string{boxed(plain, bmff.Make(compressed, []byte(xmpBox+packedXMP))), turned, withDepth, boxed(plain, bmff.Make(exifBox, bmff.WrapEXIF([]byte("II*\x00\x08\x00\x00\x00\x00\x00"))))} {
		f.Add([]byte(seed))
	}
	for _, seed := range it.Corpus("*.jxl") {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		file, err := open(string(b))
		if err == nil && codec.CheckSize(file.Pages[0].Width, file.Pages[0].Height) != nil {
			t.Errorf("the page is %+v", file.Pages[0])
		}
	})
}

package webp

import (
	"bytes"
	"slices"
	"testing"

	"golang.org/x/image/webp"

	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/file/imageio/png"
	"github.com/denoise/denoise/internal/picture/raster"
)

var rgba = it.Layout(raster.RGB, raster.Uint8, raster.Straight)

func TestXImageReadsWhatIsWritten(t *testing.T) {
	wide := raster.Layout{Width: 9000, Height: 2, Model: raster.RGB}
	partlyFlat := it.Picture(it.RGB8)
	clear(partlyFlat.Pix[50:500])
	for _, m := range []*raster.Image{partlyFlat, it.Picture(rgba), it.Picture(wide), raster.New(wide), raster.New(rgba),
		it.Picture(raster.Layout{Width: 1, Height: 1, Model: raster.RGB})} {
		b := it.Encode(Encode, m)
		it.Near(t, m, it.Must(webp.Decode(bytes.NewReader(b))), it.Exact)
		it.Same(t, it.Decode(Open, b), m)
		if size := int(le.Uint32(b[4:])) + 8; size != len(b) {
			t.Errorf("%d bytes were planned and %d written", size, len(b))
		}
	}
}

func TestAgreesWithLibwebp(t *testing.T) {
	for _, l := range []raster.Layout{it.RGB8, rgba} {
		m := it.Picture(l)
		viaLibwebp := func(b []byte) *raster.Image { return it.Decode(png.Open, it.Tool(t, "dwebp in.webp -o out.png", b)) }
		it.Same(t, viaLibwebp(it.Encode(Encode, m)), m)
		lossy := it.Tool(t, "cwebp in.png -o out.webp", it.Encode(png.Encode, m))
		it.Near(t, it.Decode(Open, lossy), it.Standard(viaLibwebp(lossy)), it.Rounded)
	}
}

// animation shows three pixels, and then replaces the last.
func animation() []byte {
	b := appendCanvas(nil, raster.Layout{Width: 3, Height: 1}, 2)
	for x, pix := range []string{"abcdefghi", "XYZ"} {
		still := it.Encode(Encode, &raster.Image{Layout: raster.Layout{Width: len(pix) / 3, Height: 1, Model: raster.RGB}, Pix: []byte(pix)})
		b = appendChunk(b, "ANMF", slices.Concat([]byte{byte(x)}, make([]byte, 15), still[12:]))
	}
	return append(fileHeader(int64(len(b))), b...)
}

func TestFramesArePages(t *testing.T) {
	if pages := it.Must(it.Pages(Open, animation())); len(pages) != 2 || string(pages[1].Pix) != "abcdefXYZ" {
		t.Errorf("got %v", pages)
	}
}

func FuzzOpen(f *testing.F) {
	it.Fuzz(f, Open, append(it.Corpus("*.webp"), animation(), it.Encode(Encode, it.Picture(rgba)))...)
}

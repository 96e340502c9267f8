package codec

import (
	"bytes"
	"image"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/picture/raster"
)

func TestPackAndUnpack(t *testing.T) {
	for bits, samples := range map[int][]byte{
		4: {0xa, 0xb, 0xc, 0xd, 0xe, 0xf}, 6: {0x2a, 0x3c, 0x37, 0x2f}, 12: {0xbc, 0xa, 0xef, 0xd}, 24: {0xef, 0xcd, 0xab, 0},
	} {
		want, packed, unpacked := []byte{0xab, 0xcd, 0xef}, make([]byte, 3), make([]byte, len(samples))
		Pack(packed, samples, bits)
		if Unpack(unpacked, want, bits); !bytes.Equal(packed, want) || !bytes.Equal(unpacked, samples) {
			t.Errorf("%d bits: packed %x, unpacked %x", bits, packed, unpacked)
		}
	}
}

func TestCodeLengths(t *testing.T) {
	if got, want := CodeLengths([]int{45, 13, 0, 12, 16, 9, 5}, 15), []int{1, 3, 0, 3, 3, 4, 4}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	counts, kraft := []int{1, 1}, 0
	for i := range 38 { // Fibonacci numbers make the deepest tree
		counts = append(counts, counts[i]+counts[i+1])
	}
	for _, length := range CodeLengths(counts, 15) {
		kraft += 1 << (15 - length)
	}
	if kraft != 1<<15 {
		t.Errorf("the limited code fills %d of %d places", kraft, 1<<15)
	}
}

func TestAnimation(t *testing.T) {
	frame := func(x int, blend bool, d Disposal, pix ...byte) Frame {
		l := raster.Layout{Width: len(pix) / 2, Height: 1, Extra: 1, Alpha: raster.Straight}
		return Frame{image.Rect(x, 0, x+l.Width, 1), true, blend, d, func() (*raster.Image, error) { return &raster.Image{Layout: l, Pix: pix}, nil }}
	}
	file, err := Animation(raster.Layout{Width: 2, Height: 1}, raster.Meta{}, []Frame{
		frame(0, false, Leave, 10, 255, 20, 255), frame(0, true, Restore, 110, 51), frame(1, false, Clear, 7, 51), frame(0, true, Leave, 9, 0),
	})
	if err != nil {
		t.Fatal(err)
	}
	want := [][]byte{{10, 255, 20, 255}, {30, 255, 20, 255}, {10, 255, 7, 51}, {10, 255, 0, 0}}
	for _, page := range []int{0, 1, 2, 3, 1, 3, 3} {
		m, err := file.Decode(page)
		if err != nil || !bytes.Equal(m.Pix, want[page]) {
			t.Fatalf("page %d: %v, error %v", page, m, err)
		}
		clear(m.Pix) // editing a page must not reach the next
	}
}

func FuzzIPTC(f *testing.F) {
	f.Add([]byte("8BIM\x03\xed\x01a\x00\x00\x00\x01x\x00"), []byte("\x1c\x02x\x00\x02hi"))
	f.Fuzz(func(t *testing.T, resources, records []byte) {
		if IPTC(resources) == nil && len(records) > 0 && !bytes.Equal(IPTC(WithIPTC(resources, records)), records) {
			t.Error("the records did not come back")
		}
	})
}

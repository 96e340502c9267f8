package exif

import (
	"bytes"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/picture/raster"
)

// camera is a big-endian block with orientation 6, and a maker note at offset 64.
var camera = []byte("MM\x00*\x00\x00\x00\x08\x00\x02" +
	"\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06\x00\x00" + "\x87\x69\x00\x04\x00\x00\x00\x01\x00\x00\x00\x26" + "\x00\x00\x00\x00" +
	"\x00\x01" + "\x92\x7c\x00\x07\x00\x00\x00\x05\x00\x00\x00\x40" + "\x00\x00\x00\x00" + "........maker")

func TestUpdateLeavesTheMakerNoteInPlace(t *testing.T) {
	block, ok := Parse(camera)
	if !ok || block.Orientation() != 6 || block.SetOrientation(6) {
		t.Fatalf("got %+v", block.Dir)
	}
	resolution := raster.Resolution{X: 1e6 / 325, Y: 0.1, Unit: raster.Centimetre}
	block.SetOrientation(raster.Upright)
	block.SetResolution(resolution)
	b := block.Encode()
	got, _ := Parse(b)
	if got.Orientation() != raster.Upright || got.Resolution() != resolution || !got.BigEndian || string(b[64:69]) != "maker" ||
		string(got.Find(ifd.TagEXIF).Sub.Bytes(ifd.TagMakerNote)) != "maker" {
		t.Errorf("got %q", b)
	}
}

func TestUprightXMP(t *testing.T) {
	if got := UprightXMP([]byte(`tiff:Orientation="6" <tiff:Orientation>8<`)); string(got) != `tiff:Orientation="1" <tiff:Orientation>1<` {
		t.Errorf("got %s", got)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(camera)
	f.Fuzz(func(t *testing.T, b []byte) {
		block, _ := Parse(b)
		block.SetOrientation(7)
		block.SetResolution(block.Resolution())
		first := block.Encode()
		again, ok := Parse(first)
		if !ok || again.Orientation() != 7 || len(again.Entries) != len(block.Entries) {
			t.Fatalf("%q does not parse as it was written", first)
		}
		for _, e := range block.Entries {
			if !bytes.Equal(again.Bytes(e.Tag), e.Data) {
				t.Errorf("tag %d changed", e.Tag)
			}
		}
	})
}

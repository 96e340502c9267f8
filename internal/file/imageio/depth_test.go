package imageio

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/picture/raster"
)

// redescribed returns the metadata of an 8-bit page once that has the given depth.
func redescribed(meta raster.Meta, depth raster.Depth) raster.Meta {
	m := &raster.Image{Layout: depth.Of(raster.Layout{}), Meta: meta}
	redescribe(m, raster.Layout{}, depth)
	return m.Meta
}

func TestDescriptionsFollowTheDepth(t *testing.T) {
	for _, c := range []struct {
		depth      raster.Depth
		text, want string
	}{
		{raster.Counts, `<Pixels ID="0" Type="uint8" SignificantBits="8"><Detector Type="CCD"/>`, `<Pixels ID="0" Type="float"><Detector Type="CCD"/>`},
		{raster.Depth16, "ImageJ=1.5\nmin=1.0\nmax=200.0\ncf=0\nc0=3\nunit=um\n", "ImageJ=1.5\nmin=257\nmax=51400\nunit=um\n"},
		{raster.Counts, "ImageJ=1.5\nmax=200.0\n", "ImageJ=1.5\nmax=200.0\n"},
		{raster.Depth16, "max=200", "max=200"},
	} {
		block, _ := exif.Parse(nil)
		block.SetText(raster.Text{Key: raster.Description, Value: c.text})
		block, _ = exif.Parse(redescribed(raster.Meta{EXIF: block.Encode()}, c.depth).EXIF)
		if got := string(block.Bytes(exif.TagDescription)); got != c.want+"\x00" {
			t.Errorf("%s: got %q, want %q", c.depth, got, c.want)
		}
	}
}

func TestPrivateBlocksFollowTheDepth(t *testing.T) {
	tag := func(number int, kind ifd.Type, data string) raster.Block {
		return raster.Block{Format: "TIFF", ID: number<<16 | int(kind), Name: "a tag", Data: []byte(data)}
	}
	imageJ := func(most float64) string {
		return string(binary.BigEndian.AppendUint64([]byte("IJIJrang\x00\x00\x00\x01"), math.Float64bits(most)))
	}
	meta := redescribed(raster.Meta{Storage: raster.Storage{Bits: 4}, XMP: []byte(`<a tiff:BitsPerSample="8"/>`), Private: []raster.Block{
		tag(281, ifd.Short, "\xff\x00"), tag(320, ifd.Short, "\x00\x00"), tag(42113, ifd.ASCII, "-1\x00"),
		tag(50838, ifd.Short, "\x0c\x00\x08\x00"), tag(50839, ifd.Byte, imageJ(2)),
		{Format: "PNG", Data: []byte("\x00\x00\x00\x02bKGD\x00\x07sums")},
	}}, raster.Depth16)
	var got []string
	for _, b := range meta.Private {
		got = append(got, string(b.Data))
	}
	if len(got) != 3 || !slices.Equal(got[:2], []string{"\x0c\x00\x08\x00", imageJ(514)}) || !strings.Contains(got[2], "bKGD\x07\x07") {
		t.Errorf("the blocks are %q", got)
	}
	if len(meta.Dropped) != 1 || meta.Storage.Bits != 0 || bytes.Contains(meta.XMP, []byte("Bits")) {
		t.Errorf("dropped %q, with %d bits and the XMP %q", meta.Dropped, meta.Storage.Bits, meta.XMP)
	}
}

// An uncompressed TIFF is laid out before its first page is made.
func TestConvertWritesTheDepth(t *testing.T) {
	m := raster.New(raster.Layout{Width: 3, Height: 2})
	m.Meta = raster.Meta{Storage: raster.Storage{Uncompressed: true}, Text: []raster.Text{{Key: raster.Description, Value: `<Pixels Type="uint8">`}}}
	var in, out bytes.Buffer
	reopen := func(file *bytes.Buffer, err error) *Reader {
		if err != nil {
			t.Fatal(err)
		}
		r, err := Open(bytes.NewReader(file.Bytes()), int64(file.Len()), 0)
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	r := reopen(&in, Encode(&in, m, EncodeOptions{Format: TIFF}))
	r = reopen(&out, Convert(t.Context(), &out, r, EncodeOptions{Depth: raster.Depth16}, func(_ int, m *raster.Image) error {
		*m = *m.View().As(raster.Depth16.Of(m.Layout)).Image()
		return nil
	}))
	if m, err := r.Decode(0); err != nil || m.Type != raster.Uint16 || !bytes.Contains(m.Meta.EXIF, []byte(`Type="uint16"`)) {
		t.Errorf("got %+v, %v", m, err)
	}
}

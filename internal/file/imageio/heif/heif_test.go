package heif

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

func open(b []byte) (*codec.File, error) {
	return Open(context.Background(), codec.Input{File: section(b), MaxPixels: 1 << 16})
}

// coded returns the properties of a 10-bit AV1 picture.
func coded(width, height int, further ...box) boxList {
	size := slices.Concat(versioned(0, 0), uint32Of(width), uint32Of(height))
	return append(boxList{{kind: "av1C", data: []byte{0x81, 0, 0x4c, 0}}, {kind: "ispe", data: size}}, further...)
}

func auxiliary(shows string) boxList {
	return coded(4, 4, box{kind: "auxC", data: append(versioned(0, 0), shows+"\x00"...)})
}

// A draft is a file whose pictures have no pixels. Its first item is the primary one.
type draft struct{ builder }

func newDraft() *draft { return &draft{builder{numbers: map[string]int{}}} }

func (d *draft) add(kind string, properties boxList) int {
	return d.addItem(kind, "", false, inIndex, []byte("data"), properties)
}

func (d *draft) file() []byte { return append(bmff.Make("ftyp", []byte("avif")), d.index(0)...) }

// phonePicture is a turned grid with all that a phone adds.
func phonePicture() []byte {
	d := newDraft()
	grid := d.add("grid", coded(60, 40, box{kind: "irot", data: []byte{3}})[1:])
	d.refer(madeOf, grid, d.add("av01", coded(32, 40)), d.add("av01", coded(32, 40)))
	d.refer(thumbnailOf, d.add("av01", coded(6, 4)), grid)
	for _, shows := range []string{alphaTypes[1], "urn:mpeg:hevc:2015:auxid:2", "urn:com:apple:photo:2019:aux:semanticskinmatte"} {
		d.refer(auxiliaryOf, d.add("av01", auxiliary(shows)), grid)
	}
	gainMap, mapped := d.add("av01", coded(30, 20)), d.add(gainMapped, nil)
	d.refer(madeOf, mapped, grid, gainMap)
	d.refer(describes, d.addItem("mime", xmpType, true, inIndex, []byte("<of the gain map/>"), nil), gainMap)
	d.refer(describes, d.addItem("mime", xmpType, true, inIndex, []byte("<x/>"), nil), grid, mapped)
	return append(d.file(), bmff.Make("mpvd", []byte("video"))...)
}

func TestWhatAPhoneAddsIsNamedAndKeptFromVips(t *testing.T) {
	// This vips gives a black picture of 60x40, in 16-bit RGBA, unless it is shown more than the picture.
	it.Mock(t, "vips", `grep -qE 'tmap|thmb|irot|auxid:2' "$2" && exit 1
		printf '\266\246\362\10\74\0\0\0\50\0\0\0\4\0\0\0\0\0\0\0\2' > "$3"; head -c 19243 /dev/zero >> "$3"`)
	file := it.Must(open(phonePicture()))
	want := raster.Layout{Width: 40, Height: 60, Model: raster.RGB, Extra: 1, Alpha: raster.Straight, Type: raster.Uint16}
	m := it.Must(file.Decode(0))
	if !slices.Equal(file.Pages, []raster.Layout{want}) || m.Layout != want || string(m.Meta.XMP) != "<x/>" || m.Meta.Storage.Bits != 10 {
		t.Errorf("pages %+v, the first %+v with %+v", file.Pages, m.Layout, m.Meta)
	}
	lost := []string{
		"the HDR gain map", `the auxiliary picture "urn:com:apple:photo:2019:aux:semanticskinmatte"`,
		"the depth map", "the thumbnail", "the video of the motion photo",
	}
	if !slices.Equal(m.Meta.Dropped, lost) {
		t.Errorf("dropped %q", m.Meta.Dropped)
	}
}

func crop(width, height, offset int) box {
	one := uint32Of(1)
	return box{kind: "clap", data: slices.Concat(uint32Of(width), one, uint32Of(height), one, uint32Of(offset), one, uint32Of(0), one)}
}

func single(properties boxList) []byte {
	d := newDraft()
	d.add("av01", properties)
	return d.file()
}

func TestBadFilesAreRefusedFromTheIndex(t *testing.T) {
	loop := newDraft()
	loop.refer(madeOf, loop.add("grid", coded(4, 4)), 1)
	cut := newDraft()
	cut.addItem("av01", "", false, inFile, make([]byte, 1000), coded(4, 4))
	for want, file := range map[string][]byte{
		"too many parts":  loop.file(),
		"cut short":       cut.file(),
		"animation":       append(single(coded(4, 4)), bmff.Make("moov")...),
		"crop":            single(coded(8, 8, crop(4, 4, 3))),
		"far more pixels": single(coded(9000, 9000, crop(4, 4, 0))),
		"size is 0x4":     single(coded(0, 4)),
		"not supported":   single(coded(4, 4)[1:]),
	} {
		if _, err := open(file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

// FuzzOpen checks that the file which vips would be given holds the page's picture.
func FuzzOpen(f *testing.F) {
	f.Add(phonePicture())
	f.Add(single(coded(8, 8, crop(4, 4, 1), box{kind: "imir", data: []byte{1}}, box{kind: "colr", data: []byte("nclx\x00\x09\x00\x10\x00\x09\x00")})))
	for _, seed := range slices.Concat(it.Corpus("*.heic"), it.Corpus("*.avif")) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		file, err := open(b)
		if err != nil {
			return
		}
		c := it.Must(readContainer(section(b)))
		p := it.Must(newPage(newGatherer(c), c.standalone()[0]))
		bare := it.Written(func(w io.Writer) error { return write(w, c.brands, []entry{{picture: p.untransformed()}}) })
		again, err := open(bare)
		if err != nil || again.Pages[0].Width != p.stored.Width {
			t.Fatalf("the bare file: %v", err)
		}
		if codec.Pixels([]raster.Layout{p.stored}) > 1<<12 {
			return
		}
		m := raster.New(p.stored)
		for _, move := range p.moves {
			m = move.apply(m)
		}
		if m.Layout != file.Pages[0] {
			t.Errorf("the page is %+v, and was announced as %+v", m.Layout, file.Pages[0])
		}
	})
}

package imageio

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/cicp"
	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/file/imageio/png"
	"github.com/denoise/denoise/internal/picture/raster"
)

// converted has the formats that go through vips, each with a command that reads it without vips.
var converted = map[Format]string{
	HEIC: "heif-convert in.heic out.png",
	AVIF: "avifdec in.avif out.png",
	JXL:  "djxl in.jxl out.png",
}

// lossyFloor is the PSNR, in dB, that the default quality exceeds on the test picture, and a wrong turn or range does not.
const lossyFloor = 34

var (
	displayP3 = cicp.Colour{Primaries: cicp.DisplayP3, Transfer: 13}
	hdr10     = cicp.Colour{Primaries: 9, Transfer: 16}
)

func TestConvertedFormatsKeepTheLayout(t *testing.T) {
	it.Need(t, "vips")
	for format, reader := range converted {
		for _, l := range []raster.Layout{
			it.RGB8, it.Layout(raster.RGB, raster.Uint16, raster.Straight),
			it.Layout(raster.Gray, raster.Uint8, raster.Straight), it.Layout(raster.Gray, raster.Uint16, raster.NoAlpha),
		} {
			m := it.Picture(l)
			b, warnings := encode(m, format)
			got := decode(b)
			if got.Layout != l || strings.Contains(warnings, "12 bits") != (l.Type == raster.Uint16 && format != JXL) {
				t.Errorf("%+v as %v became %+v with warnings %q", l, format, got.Layout, warnings)
			}
			it.Near(t, got, it.Standard(m), lossyFloor)
			it.Near(t, decode(it.Tool(t, reader, b)), it.Standard(m), lossyFloor)
		}
	}
}

func TestConvertedFormatsKeepMetadataAndAreUpright(t *testing.T) {
	it.Need(t, "vips")
	source := photograph()
	source.Meta.ICC = displayP3.Profile(raster.RGB)
	for format := range converted {
		b := file(source, format)
		jpeg, _, err := convert(b, JPEG)
		got := decode(it.Must(jpeg, err))
		it.Near(t, got, it.Standard(source.Oriented(raster.Upright)), lossyFloor)
		sameProfile := bytes.Equal(got.Meta.ICC, source.Meta.ICC) || format == JXL && bytes.Contains(got.Meta.ICC, []byte("\x00D\x00C\x00I"))
		if !sameProfile || !got.Meta.Orientation.IsUpright() || string(got.Meta.XMP) != `<x tiff:Orientation="1"/>` {
			t.Errorf("%v: got %+v", format, got.Meta)
		}
		said := it.Said(t, "exiftool -s3 -n -EXIF:Orientation -DateTimeOriginal -XResolution in"+format.Extension(), b)
		if said != "1\n2020:01:02 03:04:05\n150\n" {
			t.Errorf("%v: ExifTool says %q", format, said)
		}
	}
}

func TestEveryTurnIsMadeOnce(t *testing.T) {
	it.Need(t, "vips")
	m := it.Picture(it.RGB8)
	bare := file(m, PNG)
	tagged := it.Tool(t, "exiftool -n -Orientation=6 -o out.png in.png", bare)
	const avifenc = "avifenc -s 10 -d 10 --min 0 --max 0 "
	for _, c := range []struct {
		command string
		input   []byte
		want    raster.Orientation
	}{
		{avifenc + "--irot 1 in.png out.avif", bare, 8},
		{avifenc + "--imir 0 in.png out.avif", bare, 4},
		{avifenc + "--irot 3 --imir 1 in.png out.avif", bare, 5},
		{avifenc + "--irot 3 in.png out.avif", tagged, 6},
		{avifenc + "--irot 0 in.png out.avif", tagged, 1},
		{"exiftool -n -Orientation=6 -o out.heic in.heic", file(m, HEIC), 6},
		{"exiftool -n -Orientation=6 -ExifImageWidth=21 -ExifImageHeight=37 -o out.heic in.heic", file(m, HEIC), 1},
		{"exiftool -n -Orientation=6 -o out.jxl in.jxl", file(m, JXL), 6},
		{"cjxl in.jpg out.jxl", it.Tool(t, "exiftool -n -Orientation=6 -o out.jpg in.jpg", file(m, JPEG)), 6},
	} {
		t.Run(c.command, func(t *testing.T) {
			tiff, _, err := convert(it.Tool(t, c.command, c.input), TIFF)
			got := decode(it.Must(tiff, err))
			m.Meta.Orientation = c.want
			it.Near(t, got, it.Standard(m.Oriented(raster.Upright)), lossyFloor)
			if !got.Meta.Orientation.IsUpright() {
				t.Errorf("the orientation is still %d", got.Meta.Orientation)
			}
		})
	}
}

func TestAVIFOfAnotherEncoder(t *testing.T) {
	it.Need(t, "vips")
	gray := file(it.Picture(it.Layout(raster.Gray, raster.Uint16, raster.NoAlpha)), PNG)
	for _, options := range []string{"-d 8 -r limited", "-d 10 -r limited", "-d 10", "-d 12"} {
		b := it.Tool(t, "avifenc -s 10 -y 400 --min 0 --max 0 "+options+" in.png out.avif", gray)
		it.Near(t, decode(b), it.Standard(decode(gray)), it.Rounded)
	}
	m := it.Picture(raster.Layout{Width: 128, Height: 64, Model: raster.RGB, Extra: 1, Alpha: raster.Straight})
	it.Same(t, decode(it.Tool(t, "avifenc -s 10 -l -g 2x1 in.png out.avif", file(m, PNG))), m)
	premultiplied := decode(it.Tool(t, "avifenc -s 10 --min 0 --max 0 --premultiply in.png out.avif", file(m, PNG)))
	it.Near(t, premultiplied.View().As(m.Layout).Image(), it.Standard(m), lossyFloor)

	cropped := decode(it.Tool(t, "avifenc -s 10 -l --crop 10,4,41,30 in.png out.avif", file(m, PNG)))
	if cropped.Width != 41 || cropped.Height != 30 || !bytes.HasPrefix(m.Row(4)[10*4:], cropped.Row(0)) {
		t.Errorf("the crop is wrong: %+v", cropped.Layout)
	}
}

func TestHDRStaysHDR(t *testing.T) {
	it.Need(t, "vips")
	b := it.Tool(t, "avifenc -s 10 -d 10 --cicp 9/16/9 in.png out.avif", file(it.Picture(it.RGB8), PNG))
	for _, format := range []Format{AVIF, HEIC, JXL, PNG} {
		out, warnings, err := convert(b, format)
		meta := decode(it.Must(out, err)).Meta
		// Some versions of vips cannot write AVIF with 10 bits.
		widened := format == AVIF && meta.Storage.Bits == 12 && strings.HasPrefix(warnings, "the installed vips cannot")
		kept := warnings == "" && (meta.Storage.Bits == 10 || !format.row().has(middling))
		if cicp.Of(meta) != hdr10 || meta.ICC != nil || !kept && !widened {
			t.Errorf("%v: got %+v with warnings %q", format, meta, warnings)
		}
	}
}

func TestCodedColourIsKeptOrNamed(t *testing.T) {
	for _, c := range []struct {
		colour  cicp.Colour
		format  Format
		profile bool
		warning string
	}{
		{cicp.SRGB, JPEG, false, ""},
		{displayP3, PNG, false, ""},
		{displayP3, JPEG, true, ""},
		{displayP3, PPM, false, "the colour space (Display P3 primaries, sRGB curve)"},
		{hdr10, TIFF, true, "HDR (BT.2020 primaries, PQ curve)"},
		{cicp.Colour{Primaries: 200, Transfer: 13}, JPEG, false, "CICP 200/13"},
	} {
		m := it.Picture(it.RGB8)
		c.colour.AddTo(&m.Meta)
		out, warnings, err := convert(it.Encode(png.Encode, m), c.format)
		meta := decode(it.Must(out, err)).Meta
		if (meta.ICC != nil) != c.profile || (warnings == "") != (c.warning == "") || !strings.Contains(warnings, c.warning) {
			t.Errorf("%v into %v: a profile of %d bytes, warnings %q", c.colour, c.format, len(meta.ICC), warnings)
		}
	}
}

func TestJXLWithoutLoss(t *testing.T) {
	it.Need(t, "vips")
	floats := it.Picture(it.Layout(raster.RGB, raster.Float32, raster.NoAlpha))
	floats.Write([]float64{3.5, -0.25, 1}, 0, 0)
	b := it.Written(func(w io.Writer) error { return Encode(w, floats, EncodeOptions{Format: JXL, Quality: 100}) })
	it.Same(t, decode(b), floats)

	odd := it.Picture(it.RGB8)
	odd.Meta.ICC = cicp.Colour{Primaries: 9, Transfer: 5}.Profile(raster.RGB)
	b, warnings := encode(odd, JXL)
	if !bytes.Equal(decode(b).Meta.ICC, odd.Meta.ICC) || !strings.Contains(warnings, "without loss") {
		t.Errorf("a profile that has no code points changed, with warnings %q", warnings)
	}
	_, warnings, _ = convert(it.Tool(t, "cjxl in.png out.jxl", file(odd, PNG)), PNG)
	if !strings.Contains(warnings, "linear sRGB") {
		t.Errorf("the same in a lossy file: warnings %q", warnings)
	}
}

func TestFurtherPicturesArePages(t *testing.T) {
	it.Need(t, "vips")
	heic, _, err := convert([]byte(twoPages), HEIC)
	r := it.Must(open(it.Must(heic, err)))
	if len(r.Pages) != 2 || it.Must(r.Decode(1)).Width != 2 {
		t.Errorf("the pages are %+v", r.Pages)
	}
	if said := it.Said(t, "heif-info in.heic", heic); strings.Count(said, "image: ") != 2 {
		t.Errorf("heif-info says %q", said)
	}
}

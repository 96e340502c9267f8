package imageio

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/file/imageio/tiff"
	"github.com/denoise/denoise/internal/picture/raster"
)

var writable = []Format{PNG, JPEG, TIFF, WebP, BMP, PGM, PPM, PNM, PAM, PFM, FITS}

// encode returns m as a file, and the warnings.
func encode(m *raster.Image, f Format) (b []byte, warnings string) {
	b = it.Written(func(w io.Writer) error {
		return Encode(w, m, EncodeOptions{Format: f, Warn: func(s string) { warnings += s + "\n" }})
	})
	return b, warnings
}

func file(m *raster.Image, f Format) []byte {
	b, _ := encode(m, f)
	return b
}

func open(b []byte) (*Reader, error) { return Open(bytes.NewReader(b), int64(len(b)), 0) }

func decode(b []byte) *raster.Image { return it.Must(it.Must(open(b)).Decode(0)) }

func convert(b []byte, f Format) (_ []byte, warnings string, err error) {
	var out bytes.Buffer
	r, err := open(b)
	if err == nil {
		err = Convert(context.Background(), &out, r, EncodeOptions{Format: f, Warn: func(s string) { warnings += s + "\n" }}, nil)
	}
	return out.Bytes(), warnings, err
}

func TestEveryLayoutIntoEveryFormat(t *testing.T) {
	for i := range 3 * 3 * 8 {
		m := it.Picture(it.Layout(raster.Model(i%3), raster.Type(i/9), raster.Alpha(i/3%3)))
		for _, f := range writable {
			b, warnings := encode(m, f)
			got := decode(b)
			want := m.View().As(got.Layout).Image()
			if f != JPEG {
				it.Same(t, got, want)
			} else if got.Model != raster.CMYK {
				it.Near(t, got, it.Standard(want), 34)
			}
			// Any change but a widening must have been mentioned.
			widened := got.Extra == m.Extra && (got.Model == m.Model || m.Model == raster.Gray) && (got.Type == m.Type || f == PFM && m.Type <= raster.Uint16)
			if widened != (warnings == "") || f == TIFF && got.Layout != m.Layout {
				t.Errorf("%+v as %v became %+v with warnings %q", m.Layout, f, got.Layout, warnings)
			}
		}
	}
}

// photograph has every kind of metadata.
func photograph() *raster.Image {
	m, block, sub := it.Picture(it.RGB8), exif.Block{Dir: &ifd.Dir{BigEndian: true}}, &ifd.Dir{BigEndian: true}
	sub.Set(ifd.Entry{Tag: 36867, Type: ifd.ASCII, Data: []byte("2020:01:02 03:04:05\x00")})
	block.Set(ifd.Entry{Tag: ifd.TagEXIF, Sub: sub})
	block.SetOrientation(6)
	m.Meta = raster.Meta{
		Orientation: 6, Resolution: raster.Resolution{X: 300, Y: 150, Unit: raster.Inch}, ICC: []byte("0123456789abcdefRGB profile"),
		EXIF: block.Encode(), XMP: []byte(`<x tiff:Orientation="6"/>`), Photoshop: codec.WithIPTC(nil, []byte("\x1c\x02x\x00\x03cap")),
		Text: []raster.Text{{Key: raster.Comment, Value: "a remark"}},
	}
	return m
}

func TestMetadataIsKeptOrNamed(t *testing.T) {
	source := photograph()
	upright := source.Oriented(raster.Upright)
	for _, from := range []Format{JPEG, TIFF} {
		for _, to := range writable {
			b, warnings, err := convert(file(source, from), to)
			got := decode(it.Must(b, err))
			shown := got.Oriented(raster.Upright)
			if to != PGM {
				it.Near(t, shown, it.Standard(upright), 34)
			}
			block, _ := exif.Parse(got.Meta.EXIF)
			camera := block.Find(ifd.TagEXIF)
			for word, c := range map[string]struct {
				kept  bool
				needs feature
			}{
				"ICC":        {bytes.Equal(got.Meta.ICC, source.Meta.ICC), profile},
				"EXIF":       {camera != nil && bytes.HasPrefix(camera.Sub.Bytes(36867), []byte("2020")), exifData},
				"XMP":        {bytes.Contains(got.Meta.XMP, []byte{'"', '0' + byte(got.Meta.Orientation)}), xmpData},
				"IPTC":       {bytes.Equal(got.Meta.Photoshop, source.Meta.Photoshop), photoshop},
				"resolution": {shown.Meta.Resolution == upright.Meta.Resolution, resolution},
			} {
				if c.kept != to.row().has(c.needs) || c.kept == strings.Contains(warnings, word) {
					t.Errorf("%v to %v: %s kept: %v, warnings %q", from, to, word, c.kept, warnings)
				}
			}
			if !bytes.Contains(b, []byte("a remark")) && !strings.Contains(warnings, "Comment") && !strings.Contains(warnings, "description") {
				t.Errorf("%v to %v: the comment is lost in silence", from, to)
			}
		}
	}
}

func TestWarnings(t *testing.T) {
	bright, inks, long := it.Picture(it.Layout(raster.Gray, raster.Float32, raster.NoAlpha)), it.Picture(it.Layout(raster.CMYK, raster.Uint8, raster.NoAlpha)), photograph()
	bright.Write([]float64{1.5}, 0, 0)
	inks.Meta.ICC = []byte("0123456789abcdefCMYK")
	long.Meta.Text = []raster.Text{{Key: raster.Description, Value: strings.Repeat("<OME/>", 20_000)}}
	for _, c := range []struct {
		m    *raster.Image
		f    Format
		want string
	}{{bright, PNG, "clipped"}, {inks, PNG, "CMYK ICC"}, {long, JPEG, "oversized EXIF tag 270"}} {
		if _, warnings := encode(c.m, c.f); !strings.Contains(warnings, c.want) {
			t.Errorf("warnings %q lack %q", warnings, c.want)
		}
	}
	if got := decode(file(long, JPEG)).Meta.Orientation; got != 6 {
		t.Errorf("with the description went the orientation: %d", got)
	}
}

func TestBilevelStaysSoWhileItIs(t *testing.T) {
	m := decode([]byte("P1 3 1 010"))
	for _, f := range []Format{PNG, TIFF} {
		m.Pix[1] = 0
		if got := decode(file(m, f)); got.Meta.Storage.Bits != 1 || !bytes.Equal(got.Pix, m.Pix) {
			t.Errorf("%v: got %+v", f, got)
		}
		m.Pix[1] = 7
		it.Same(t, decode(file(m, f)), m)
	}
}

const twoPages = "P5 1 1 255 aP5 2 1 255 bc"

func TestPages(t *testing.T) {
	if out, _, err := convert([]byte(twoPages), PNG); err == nil || !strings.Contains(err.Error(), "2 pages") || len(out) > 0 {
		t.Errorf("into PNG: %d bytes, error %v", len(out), err)
	}
	stack := it.Written(func(w io.Writer) error {
		return Convert(context.Background(), w, it.Must(open([]byte(twoPages))), EncodeOptions{Format: TIFF}, func(page int, m *raster.Image) error {
			m.Pix[0] = '0' + byte(page)
			return nil
		})
	})
	if got := it.Must(it.Must(open(stack)).Decode(1)).Pix; string(got) != "1c" {
		t.Errorf("the second page is %q", got)
	}
	if _, _, err := convert(stack, PGM); err == nil {
		t.Error("a stack went into a PGM, where most programs would see one page")
	}
	if out, _, err := convert([]byte(twoPages), ""); err != nil || bytes.Count(out, []byte("P5")) != 2 {
		t.Errorf("a stream became %q, error %v", out, err)
	}
}

func TestPreviewPagesDoNotMakeAStack(t *testing.T) {
	m, preview := it.Picture(it.RGB8), it.Picture(raster.Layout{Width: 2, Height: 2})
	preview.Meta.Private = []raster.Block{{Format: tiff.Name, ID: 254<<16 | int(ifd.Long), Data: []byte{1, 0, 0, 0}}}
	b := it.Written(func(w io.Writer) error {
		return Write(t.Context(), w, withoutFile(m.Layout, preview.Layout), EncodeOptions{Format: TIFF}, func(w *Writer) error {
			return errors.Join(w.Page(m), w.Page(preview))
		})
	})
	out, warnings, err := convert(b, PNG)
	if it.Same(t, decode(it.Must(out, err)), m); !strings.Contains(warnings, "preview") {
		t.Errorf("warnings %q", warnings)
	}
}

func TestBytesDoNotDependOnWorkers(t *testing.T) {
	m := it.Picture(raster.Layout{Width: 900, Height: 700})
	for _, f := range []Format{PNG, JPEG, TIFF} {
		want := file(m, f)
		for _, workers := range []int{2, 7} {
			if !bytes.Equal(want, it.Written(func(w io.Writer) error { return Encode(w, m, EncodeOptions{Format: f, Workers: workers}) })) {
				t.Errorf("%v differs with %d workers", f, workers)
			}
		}
	}
}

func TestCutFilesAreNeverPartialPictures(t *testing.T) {
	m := it.Picture(raster.Layout{Width: 9, Height: 10, Model: raster.RGB})
	for _, f := range writable {
		b := file(m, f)
		want := decode(b)
		for n := range b {
			out, _, err := convert(b[:n], PAM)
			if err == nil && f != PFM {
				it.Same(t, decode(out), want) // only an end marker is missing
			} else if err == nil || strings.Contains(err.Error(), "gave up") {
				t.Errorf("%v cut to %d bytes: error %v", f, n, err)
			}
		}
	}
}

type fullDisk struct{}

var errFull = errors.New("disk full")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestWriteErrorsComeBack(t *testing.T) {
	m := it.Picture(raster.Layout{Width: 900, Height: 700})
	for _, f := range writable {
		if err := Encode(fullDisk{}, m, EncodeOptions{Format: f, Workers: 3}); err != errFull {
			t.Errorf("%v: error %v", f, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for content, want := range map[string]string{
		"":      "empty",
		"hello": "not a PNG, JPEG, DNG, TIFF, WebP, BMP, PGM, PPM, PAM, PFM, FITS, HEIC, AVIF, JPEG XL, PBM or GIF image",
		"\x00\x00\x00\x18ftypheic\x00\x00\x00\x00mif1heic": "no sense",
		"\x00\x00\x00\x18ftypmif1\x00\x00\x00\x00mif1avif": "no sense",
		"\x00\x00\x00\x10ftypisom\x00\x00\x00\x01":         "it is video",
		"\x00\x00\x00\x10ftypcrx \x00\x00\x00\x01":         "camera raw",
		"II*\x00\x10\x00\x00\x00CR\x02\x00":                "camera raw",
		"\xff\x0a":                                         "cut short",
		"P6 60000 60000 255 ":                              "-max-pixels",
		"P6 6000 6000 255 ":                                "cut short",
	} {
		if _, err := open([]byte(content)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want %q", content, err, want)
		}
	}
	if _, err := Open(strings.NewReader(twoPages), int64(len(twoPages)), 2); err == nil {
		t.Error("the limit is not summed over pages")
	}
	if err := Encode(io.Discard, raster.New(raster.Layout{Width: 20_000, Height: 1}), EncodeOptions{Format: WebP}); err == nil {
		t.Error("WebP took 20000 pixels a side")
	}
}

func TestNames(t *testing.T) {
	for i, name := range WritableNames() {
		f, err := ParseFormat(name)
		known := append(slices.Insert(slices.Clone(writable), 2, DNG), Y4M, HEIC, AVIF, JXL)
		if err != nil || f.IsContainer() != (i >= len(known)) || i < len(known) && f != known[i] || it.Must(FormatOf("a"+strings.ToUpper(f.Extension()))) != f {
			t.Errorf("%s is %v, error %v", name, f, err)
		}
	}
	for _, path := range []string{"a.gif", "a.txt", "png"} {
		if f, err := FormatOf(path); err == nil {
			t.Errorf("%s is %v", path, f)
		}
	}
	if got := []string{OutputName("a.b/c.GIF"), OutputName("c.JPEG")}; !slices.Equal(got, []string{"a.b/c.png", "c.JPEG"}) {
		t.Errorf("got %q", got)
	}
	if !LooksLikeImage("a.NEF") || !LooksLikeImage("a.gif") || LooksLikeImage("notes.txt") || LooksLikeImage("png") {
		t.Error("LooksLikeImage is wrong")
	}
}

func TestReadFile(t *testing.T) {
	path, m := filepath.Join(t.TempDir(), "misnamed.jpg"), it.Picture(it.RGB8)
	it.Must(0, os.WriteFile(path, file(m, PNG), 0o600))
	it.Same(t, it.Must(ReadFile(path)), m)
	it.Must(0, os.WriteFile(path, []byte(twoPages), 0o600))
	if _, err := ReadFile(path); err == nil || !strings.Contains(err.Error(), path) {
		t.Errorf("two pages: error %v", err)
	}
}

// FuzzConvert checks that whatever is read, with whatever metadata, is written as a file that is read again.
func FuzzConvert(f *testing.F) {
	m := photograph()
	m.Width, m.Height = 3, 2
	for i, format := range writable {
		f.Add(file(m, format), uint8(i+1))
	}
	for i, seed := range it.Corpus("*") {
		f.Add(seed, uint8(i))
	}
	f.Fuzz(func(t *testing.T, b []byte, choice uint8) {
		r, err := Open(bytes.NewReader(b), int64(len(b)), 1<<12)
		var out bytes.Buffer
		format := writable[int(choice)%len(writable)]
		if err != nil || Convert(context.Background(), &out, r, EncodeOptions{Format: format}, nil) != nil {
			return
		}
		if _, _, err := convert(out.Bytes(), TIFF); err != nil {
			t.Errorf("the %v that was written: %v", format, err)
		}
	})
}

func BenchmarkFormats(b *testing.B) {
	m := it.Picture(raster.Layout{Width: 2000, Height: 1500, Model: raster.RGB})
	for _, f := range []Format{PNG, JPEG, TIFF, WebP, BMP, PPM} {
		content := file(m, f)
		for _, c := range []struct {
			name string
			run  func()
		}{
			{"read", func() { decode(content) }},
			{"write", func() { it.Must(0, Encode(io.Discard, m, EncodeOptions{Format: f})) }},
		} {
			b.Run(string(f)+"/"+c.name, func(b *testing.B) {
				b.SetBytes(int64(len(m.Pix)))
				b.ReportAllocs()
				for b.Loop() {
					c.run()
				}
			})
		}
	}
}

func TestAPageHasTheLightOfItsFormat(t *testing.T) {
	for format, want := range map[Format]raster.Light{FITS: raster.Linear, JPEG: raster.GammaCoded, WebP: raster.GammaCoded, TIFF: raster.UnknownLight} {
		var file bytes.Buffer
		if err := Encode(&file, raster.New(raster.Layout{Width: 8, Height: 8}), EncodeOptions{Format: format}); err != nil {
			t.Fatal(err)
		}
		r, err := Open(bytes.NewReader(file.Bytes()), int64(file.Len()), 0)
		if err != nil {
			t.Fatal(err)
		}
		if m, err := r.Decode(0); err != nil || m.Meta.Light != want {
			t.Errorf("%v: the light is not %v, or the error is %v", format, want, err)
		}
	}
}

package imageio

import (
	"bytes"
	"errors"
	"image"
	"image/color/palette"
	"image/gif"
	"io"
	"strings"
	"testing"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/file/imageio/jpeg"
	"github.com/denoise/denoise/internal/picture/raster"
)

const phoneXMP = `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description xmlns:c="http://ns.google.com/photos/1.0/camera/" ` +
	`xmlns:h="http://ns.adobe.com/hdr-gain-map/1.0/" xmlns:k="http://ns.google.com/photos/1.0/container/" xmlns:d="http://ns.google.com/photos/1.0/depthmap/" ` +
	`c:MotionPhoto="1" c:MicroVideoOffset="12" c:BurstID="7" h:Version="1.0" d:Data="AAAA"><k:Directory><rdf:Seq/></k:Directory></rdf:Description></rdf:RDF>`

func TestXMPClaimsOnlyWhatTheOutputHas(t *testing.T) {
	const video = "\x00\x00\x00\x0cftypmp42"
	m := photograph()
	m.Meta.XMP = []byte(phoneXMP)
	in := append(file(m, JPEG), video...)
	for _, f := range []Format{JPEG, PNG, TIFF, WebP} {
		out, warnings, err := convert(in, f)
		got := string(decode(it.Must(out, err)).Meta.XMP)
		for word, want := range map[string]bool{
			"MotionPhoto": f == JPEG, "MicroVideo": f == JPEG, "h:Version": f == JPEG, "k:Directory": f == JPEG, "BurstID": true, "d:Data": f == JPEG || f == TIFF,
		} {
			if strings.Contains(got, word) != want {
				t.Errorf("%v: %s is there: %v", f, word, !want)
			}
		}
		if kept := bytes.HasSuffix(out, []byte(video)); kept != (f == JPEG) || kept == strings.Contains(warnings, "video") {
			t.Errorf("%v: the video is kept: %v, warnings %q", f, kept, warnings)
		}
	}
}

func TestProfileOfOtherChannelsIsDropped(t *testing.T) {
	m := it.Picture(raster.Layout{Width: 8, Height: 8})
	m.Meta.ICC = photograph().Meta.ICC
	in := it.Encode(jpeg.Encode, m)
	for f, want := range map[Format]bool{PNG: false, TIFF: false, JPEG: true, WebP: true} {
		out, warnings, err := convert(in, f)
		if kept := decode(it.Must(out, err)).Meta.ICC != nil; kept != want || kept == strings.Contains(warnings, "ICC") {
			t.Errorf("%v: kept %v, warnings %q", f, kept, warnings)
		}
	}
}

func TestNoDataIsKeptOrNamed(t *testing.T) {
	m := it.Picture(it.Layout(raster.Gray, raster.Uint16, raster.NoAlpha))
	m.Meta.NoData = raster.NoData{Set: true, Value: 9}
	for _, f := range writable {
		b, warnings := encode(m, f)
		if kept := decode(b).Meta.NoData.Marks(9); kept != (f == TIFF || f == FITS) || kept == strings.Contains(warnings, "no-data") {
			t.Errorf("%v: kept %v, warnings %q", f, kept, warnings)
		}
	}
}

func TestTheStartOfAStreamShowsItsSize(t *testing.T) {
	m := it.Picture(raster.Layout{Width: 100, Height: 100, Model: raster.RGB})
	files := map[string][]byte{
		"text": []byte("P2 100 100 9 " + strings.Repeat("1   ", 100*100)), "pictures": []byte(strings.Repeat("P5 2 1 255 ab", 15_000)),
		"GIF": it.Written(func(w io.Writer) error {
			return gif.Encode(w, image.NewPaletted(image.Rect(0, 0, 100, 100), palette.Plan9), nil)
		}),
	}
	for _, f := range writable {
		files[string(f)] = file(m, f)
	}
	for name, b := range files {
		size := int64(len(b) - min(len(b)/3, 20_000))
		if name == "GIF" {
			size = int64(len(b) - 9)
		}
		if err := Vet(t.Context(), io.NewSectionReader(bytes.NewReader(b), 0, size), 9999); err == nil || !strings.Contains(err.Error(), "-max-pixels") {
			t.Errorf("%s over the limit: error %v", name, err)
		}
		if err := Vet(t.Context(), io.NewSectionReader(bytes.NewReader(b), 0, size), 30_000); err != nil {
			t.Errorf("%s within the limit: error %v", name, err)
		}
	}
	if err := Vet(t.Context(), io.NewSectionReader(strings.NewReader("rubbish"), 0, 7), 1); err == nil || errors.Is(err, codec.ErrDamaged) {
		t.Errorf("rubbish: error %v", err)
	}
}

package tiff

import (
	"fmt"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/picture/raster"
)

// placed spells each page's track as a letter, and its place on that as a digit.
func placed(description string, pages int) (string, error) {
	places, err := Places(slices.Repeat([]raster.Layout{{Width: 5, Height: 4}}, pages), func(int) ([]byte, error) { return []byte(description), nil })
	var tracks []Track
	text := ""
	for _, p := range places {
		if !slices.Contains(tracks, p.Track) {
			tracks = append(tracks, p.Track)
		}
		text += fmt.Sprintf("%c%d", 'a'+slices.Index(tracks, p.Track), p.At)
	}
	return text, err
}

func omeImage(order, data string) string {
	return `<Image><Pixels DimensionOrder="` + order + `" SizeZ="1" SizeC="2" SizeT="2">` + data + `</Pixels></Image>`
}

var axesCases = map[string]string{
	"a scan":                                     "a0a1a2",
	"ImageJ=1\nimages=3\n":                       "a0a1a2",
	"ImageJ=1\nchannels=3\n":                     "a0b0c0",
	"ImageJ=1\nchannels=2\nslices=2\n":           "a0b0a1b1",
	"ImageJ=1\nslices=2\nframes=2\n":             "a0b0a1b1",
	"ImageJ=1\nchannels=2\nslices=2\nframes=2\n": "a0b0c0d0a1b1c1d1",
	`{"shape": [2, 2, 4, 5], "axes": "CZYX"}`:    "a0a1b0b1",
	`{"shape": [2, 2, 4, 5]}`:                    "a0b0a1b1",
	`{"shape": [2, 4, 5, 1]}`:                    "a0a1b0b1",
	`{"shape": [2, 4, 5], "axes": "CYX"}`:        "a0b0",
	`{"shape": [4, 5]}`:                          "a0a1a2",
	"<OME>" + omeImage("XYCZT", "") + omeImage("XYTCZ", "") + "</OME>": "a0b0a1b1c0c1d0d1",
	`<OME UUID="here">` + omeImage("XYCZT", `<TiffData IFD="1" FirstC="1"><UUID>here</UUID></TiffData><TiffData IFD="0" FirstC="1" FirstT="1"/>`+
		`<TiffData IFD="0"><UUID>there</UUID></TiffData>`) + "</OME>": "a1a0b0",
}

func TestPlaces(t *testing.T) {
	for description, want := range axesCases {
		if got, err := placed(description, len(want)/2); got != want || err != nil {
			t.Errorf("%q: got %s and %v, want %s", description, got, err, want)
		}
	}
	if _, err := placed(`<OME><BinaryOnly/></OME>`, 2); err != ErrAxes {
		t.Errorf("without axes the error is %v", err)
	}
}

func FuzzPlaces(f *testing.F) {
	for description := range axesCases {
		f.Add(description)
	}
	f.Fuzz(func(t *testing.T, description string) {
		if _, err := placed(description, 12); err != nil && err != ErrAxes {
			t.Error(err)
		}
	})
}

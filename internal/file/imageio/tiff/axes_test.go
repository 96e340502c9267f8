package tiff

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	it "github.com/denoise/denoise/internal/file/imageio/imagetest"
	"github.com/denoise/denoise/internal/picture/raster"
)

var (
	gray   = raster.Layout{Width: 5, Height: 4}
	colour = raster.Layout{Width: 5, Height: 4, Model: raster.RGB}
)

// placed spells each page's track as a letter, and its place on that as a digit. Bars
// divide the descriptions of the pages, and the last is that of all further ones.
func placed(descriptions string, l raster.Layout, pages int) (string, error) {
	texts := strings.Split(descriptions, "|")
	places, err := Places(slices.Repeat([]raster.Layout{l}, pages), func(page int) ([]byte, error) {
		return []byte(texts[min(page, len(texts)-1)]), nil
	})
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

func omeSeries(order, data string) string {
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
	"<OME>" + omeSeries("XYCZT", "") + omeSeries("XYTCZ", "") + "</OME>": "a0b0a1b1c0c1d0d1",
	`<OME UUID="here">` + omeSeries("XYCZT", `<TiffData IFD="1" FirstC="1"><UUID>here</UUID></TiffData><TiffData IFD="0" FirstC="1" FirstT="1"/>`+
		`<TiffData IFD="0"><UUID>there</UUID></TiffData>`) + "</OME>": "a1a0b0",

	`{"from": "server:OMERO", "note": "<OME>", "gain": NaN, "Axes": 1, "shape": [2, 2, 4, 5], "axes": "CTYX"}`: "a0a1b0b1",
	"from server:OMERO, once <OME> too":                                "a0a1a2",
	"shape=(2, 2, 4, 5)|":                                              "a0b0a1b1",
	`{"shape": [2, 2, 4, 5], "axes": "λtyx"}`:                          "a0a1b0b1",
	`{"shape": [2, 2, 4, 5], "axes": ["channel", "time", "y", "x"]}`:   "a0a1b0b1",
	`{"shape": [2, 2, 4, 5], "axes": "EQYX"}`:                          "a0a1b0b1",
	`{"shape": [9, 4, 5]}|`:                                            "a0a1a2",
	`{"shape": [40, 50]}`:                                              "a0a1a2",
	`{"shape": [4, 5]}|{"shape": [2, 2, 4, 5], "axes": "TCYX"}|`:       "a0b0c0b1c1d0d1",
	`a scan||{"shape": [2, 4, 5], "axes": "CYX"}||{"shape": [4, 5]}`:   "a0a1b0c0d0",
	"ImageJ=1\nchannels=2\nframes=2\norder=default\n":                  "a0b0a1b1",
	"ImageJ=1\nchannels=2.0\nframes=2\norder=tcz\n":                    "a0a1b0b1",
	"SCIFIO=0.41\nchannels=2\nframes=2\n":                              "a0b0a1b1",
	"SCIFIO=0.41\naxes=X,Y,Time,Lifetime\nlengths=5,4,2,2\nframes=2\n": "a0a1b0b1",

	`<?xml version="1.0" encoding="latin1"?>` + "\n<!-- \xb5 -->" +
		strings.NewReplacer("</", "</o-1:", "<", "<o-1:").Replace(ome(omeSeries("XYTZC", "<TiffData/>"))): "a0a1b0b1",
	ome(omeSeries("XYCZT", `<TiffData IFD="4" NumPlanes="4"/>`) + omeSeries("XYTCZ", `<TiffData PlaneCount="4"/>`)): "a0a1b0b1c0d0c1d1",
	ome(omeSeries("XYTCZ", "<MetadataOnly/>") + omeSeries("XYCZT", "")):                                             "a0b0a1b1",

	withModulo(`<ModuloAlongT Type="lifetime" Start="0" End="1"/>`):                         "a0b0a1b1",
	withModulo(`<ModuloAlongT Type="phase" Start="0.1" Step="0.2" End="0.3"/>`):             "a0b0a1b1",
	withModulo(`<ModuloAlongT Type="tile"><Label/><Label/><Label/><Label/></ModuloAlongT>`): "a0b0c0d0",
	withModulo(`<ModuloAlongT Type="other" Start="1" End="4"/>`):                            "a0a1a2a3",
	withModulo(`<ModuloAlongT Type="other" TypeDescription="Rotation" End="3"/>`):           "a0b0c0d0",

	// Sets with no UUID on the root: a file for each channel, for each time, and one that only the pages tell.
	ome(omeSeries("XYTCZ", inFile("a", `PlaneCount="2"`)+inFile("b", `FirstC="1" PlaneCount="2"`))):                "a0a1",
	ome(omeSeries("XYCZT", inFile("a", `PlaneCount="2"`)+inFile("b", `FirstT="1" PlaneCount="2"`))):                "a0b0",
	ome(omeSeries("XYCZT", inFile("a", `IFD="0"`)+inFile("b", `FirstC="1" PlaneCount="3"`))):                       "a0b1a1",
	ome(omeSeries("XYCZT", `<TiffData IFD="0"/><TiffData IFD="1" FirstT="1"/>`+inFile("b", `IFD="0" FirstC="1"`))): "a0a1",
}

func ome(content string) string { return "<OME>" + content + "</OME>" }

func inFile(name, attributes string) string {
	return `<TiffData ` + attributes + `><UUID FileName="` + name + `">urn:uuid:` + name + `</UUID></TiffData>`
}

// withModulo describes four pages along T, into which another axis is folded.
func withModulo(along string) string {
	return ome(`<Image><Pixels DimensionOrder="XYCZT" SizeZ="1" SizeC="1" SizeT="4"/><AnnotationRef ID="note"/><AnnotationRef ID="m"/></Image>` +
		`<StructuredAnnotations><XMLAnnotation ID="m"><Value><Modulo>` + along + `</Modulo></Value></XMLAnnotation></StructuredAnnotations>`)
}

// colourCases are for pages of three samples.
var colourCases = map[string]string{
	`{"shape": [2, 2, 4, 5, 3], "axes": "TCYXS"}|`:                                       "a0b0a1b1",
	`{"shape": [3, 2, 4, 5], "axes": "SZYX"}|`:                                           "a0a1",
	`{"shape": [2, 3, 4, 5], "axes": "TCYX"}|`:                                           "a0b0c0a1b1c1", // indices into a palette
	`{"shape": [2, 3, 4, 5], "axes": "TCYX"}||{"shape": [2, 4, 5, 3]}`:                   "a0a1b0b1c0c1",
	"ImageJ=\nimages=6\nchannels=3\nframes=2\n":                                          "a0a1",
	"SCIFIO=0.41\naxes=X,Y,Channel,Time\nlengths=5,4,3,2\n":                              "a0a1",
	ome(`<Image><Pixels DimensionOrder="XYCZT" SizeZ="1" SizeC="6" SizeT="2"/></Image>`): "a0b0a1b1",
}

// unreadableAxes are descriptions that do not say which of four pages is which.
var unreadableAxes = []string{
	`{"shape": [2, 2, 4, 5], "axes": "TYX"}`,
	`{"shape": [2, 2, 4, 5], "axes": 4}`,
	`{"shape": [2, 2, 4, 5], "axes": "TC`,
	`{"shape": [2, 2, 8, 10], "axes": "TCYX"}`,
	`{"shape": [4, 2, 4, 5], "axes": "TCYX"}`,
	`{"shape": [4, 5]}|shape=(three, 4, 5)`,
	"ImageJ=1\nchannels=two\n",
	"ImageJ=1\nchannels=2\nframes=4\n",
	"ImageJ=1\nchannels=2\norder=ccz\n",
	"SCIFIO=0.41\naxes=X,Y,Time\nlengths=5,4,2,2\n",
	ome("<BinaryOnly/>"),
	"<OME><Image>",
	ome(omeSeries("XYCCT", "")),
	ome(omeSeries("XYCZT", `<TiffData FirstC="2"/>`)),
	ome(omeSeries("XYCZT", `<TiffData IFD="0"/><TiffData IFD="0" FirstC="1"/>`)),
	ome(omeSeries("XYCZT", inFile("a", "")) + omeSeries("XYTCZ", inFile("b", ""))),
	withModulo(`<ModuloAlongT Type="tile" Start="0" End="2"/>`),
	withModulo(`<ModuloAlongT Type="tile"/>`),
	strings.NewReplacer(`ID="m"><Value`, `ID="m" Namespace="dimension/modulo"><Value`, "Modulo>", "Other>").Replace(withModulo("")),
}

func TestPlaces(t *testing.T) {
	for l, cases := range map[raster.Layout]map[string]string{gray: axesCases, colour: colourCases} {
		for description, want := range cases {
			for _, text := range variants(description) {
				if got, err := placed(text, l, len(want)/2); got != want || err != nil {
					t.Errorf("%q: got %s and %v, want %s", text, got, err, want)
				}
			}
		}
	}
	for _, description := range unreadableAxes {
		if got, err := placed(description, gray, 4); err != ErrAxes {
			t.Errorf("%q: got %s and %v, want a refusal", description, got, err)
		}
	}
}

func TestTheDescriptionWithAxesCounts(t *testing.T) {
	const unnamed, named = `{"shape": [2, 2]}`, `{"shape": [2, 2], "axes": "YX"}`
	for _, c := range []struct{ first, second, want string }{
		{"dish 4", unnamed, unnamed}, {selfNamed, unnamed, selfNamed}, {selfNamed, named, named}, {selfNamed, "ImageJ=1", selfNamed},
	} {
		in := assemble("", handDir{texts: append(described(c.first), described(c.second)...), segments: []string{"abcd"}})
		if got := Description(it.Decode(Open, in).Meta); string(trimmed(got)) != c.want {
			t.Errorf("of %q and %q it is %q", c.first, c.second, got)
		}
	}
}

func FuzzPlaces(f *testing.F) {
	for _, description := range slices.Concat(slices.Collect(maps.Keys(axesCases)), slices.Collect(maps.Keys(colourCases)), unreadableAxes) {
		f.Add(description)
	}
	f.Fuzz(func(t *testing.T, description string) {
		for _, l := range []raster.Layout{gray, colour} {
			if _, err := placed(description, l, 12); err != nil && err != ErrAxes {
				t.Error(err)
			}
		}
	})
}

func TestScanImageIsRefusedOnlyWithSeveralChannels(t *testing.T) {
	for descriptions, refused := range map[string]bool{
		"frameNumbers = 1\n|frameNumbers = 1\n|frameNumbers = 2\n":  true,
		"frameNumbers = 1\n|frameNumbers = 12\n|frameNumbers = 3\n": false,
		"state.acq.numberOfChannelsSave=2\r":                        true,
		"state.acq.numberOfChannelsSave=1\r":                        false,
	} {
		if _, err := placed(descriptions, gray, 4); (err == ErrAxes) != refused {
			t.Errorf("%q: the error is %v", descriptions, err)
		}
	}
}

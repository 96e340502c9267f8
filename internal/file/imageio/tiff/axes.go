package tiff

import (
	"bytes"
	"cmp"
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A Place says where a page lies in a hyperstack. The pages of one Track are neighbours
// in the order of At: along time, or along z if there is no time.
type Place struct {
	Track Track
	At    int
}

// A Track is one channel, and one slice if there is time, of one position or series.
type Track struct{ series, others int }

// ErrAxes is the error for a hyperstack whose description does not say which page is which.
var ErrAxes = errors.New("its description does not say which pages are channels, slices and times")

// Description returns the ImageDescription of a decoded page.
func Description(m raster.Meta) []byte {
	block, _ := exif.Parse(m.EXIF)
	return bytes.TrimRight(block.Bytes(exif.TagDescription), "\x00")
}

// Places reads the axes that ImageJ, OME or tifffile describe, and returns the place of
// each page. Any other file is one track.
func Places(pages []raster.Layout, description func(page int) ([]byte, error)) ([]Place, error) {
	text, err := description(0)
	if err != nil {
		return nil, err
	}
	places := make([]Place, len(pages))
	for i := range places {
		places[i].At = i
	}
	switch {
	case isImageJ(text):
		imageJAxes(text, len(pages)).fill(places, 0)
	case bytes.Contains(text, []byte("<OME")) || bytes.Contains(text, []byte(":OME")):
		err = omePlaces(places, text)
	default:
		// tifffile describes each series on its first page.
		for first := 0; err == nil; text, err = description(first) {
			a := shapedAxes(text, pages[first])
			if a.pages() == 1 {
				break
			}
			end := min(first+a.pages(), len(pages))
			if a.fill(places[first:end], 1+first); end == len(pages) {
				break
			}
			first = end
		}
	}
	return places, err
}

// axes are those along which pages follow each other, the quickest first.
type axes []axis

type axis struct {
	name byte // T, Z, C, or any other capital; Q and I say nothing
	size int  // from 1 to codec.MaxPages
}

func newAxis(name byte, size int) axis { return axis{name, min(max(size, 1), codec.MaxPages)} }

func (a axes) pages() int {
	n := 1
	for _, axis := range a {
		n = int(min(int64(n)*int64(axis.size), codec.MaxPages))
	}
	return n
}

// place returns that of the i-th page of a series.
func (a axes) place(series, i int) Place {
	for _, names := range []string{"T", "Z", "QI"} {
		for k, axis := range slices.Backward(a) {
			if axis.size > 1 && strings.IndexByte(names, axis.name) >= 0 {
				stride := a[:k].pages()
				at := i / stride % axis.size
				return Place{Track{series, i - at*stride}, at}
			}
		}
	}
	return Place{Track: Track{series, i}}
}

func (a axes) fill(places []Place, series int) {
	for i := range places {
		places[i] = a.place(series, i)
	}
}

func imageJAxes(text []byte, pages int) (a axes) {
	values := map[string]string{}
	for line := range strings.Lines(string(text)) {
		key, value, _ := strings.Cut(strings.TrimSpace(line), "=")
		values[key] = value
	}
	for _, name := range []byte(strings.ToUpper(cmp.Or(values["order"], "czt"))) {
		size, _ := strconv.Atoi(values[map[byte]string{'C': "channels", 'Z': "slices", 'T': "frames"}[name]])
		a = append(a, newAxis(name, size))
	}
	return append(a, newAxis('Q', (pages+a.pages()-1)/a.pages()))
}

// shapedAxes reads the shape of an array whose last axes make up a page of layout l.
func shapedAxes(text []byte, l raster.Layout) (a axes) {
	var shaped struct {
		Shape []int
		Axes  string
	}
	if json.Unmarshal(text, &shaped) != nil {
		return nil
	}
	if len(shaped.Axes) != len(shaped.Shape) {
		shaped.Axes = strings.Repeat("Q", len(shaped.Shape))
	}
	samples := 1.0
	for i, size := range slices.Backward(shaped.Shape) {
		if samples < float64(l.Width)*float64(l.Height)*float64(l.Channels()) {
			samples *= float64(size)
		} else {
			a = append(a, newAxis(shaped.Axes[i], size))
		}
	}
	return a
}

type omeFile struct {
	UUID   string      `xml:",attr"`
	Pixels []omePixels `xml:"Image>Pixels"`
}

type omePixels struct {
	DimensionOrder      string `xml:",attr"`
	SizeZ, SizeC, SizeT int    `xml:",attr"`
	Channel             []struct {
		SamplesPerPixel int `xml:",attr"`
	}
	TiffData []omePlanes
}

// omePlanes says that pages from IFD on hold the planes from the given one on.
type omePlanes struct {
	IFD, PlaneCount        *int `xml:",attr"`
	FirstZ, FirstC, FirstT int  `xml:",attr"`
	UUID                   string
}

func omePlaces(places []Place, text []byte) error {
	var file omeFile
	decoder := xml.NewDecoder(bytes.NewReader(bytes.ToValidUTF8(text, nil)))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil } // all that counts is ASCII
	if decoder.Decode(&file) != nil || len(file.Pixels) == 0 {
		return ErrAxes
	}
	for i := range places { // a page that no image claims stays alone
		places[i] = Place{Track: Track{-1, i}}
	}
	next, left := 0, 2*len(places) // left bounds the work that overlapping claims can ask for
	for series, p := range file.Pixels {
		if len(p.Channel) > 0 {
			p.SizeC /= max(p.Channel[0].SamplesPerPixel, 1)
		}
		var a axes
		for _, name := range []byte(strings.TrimPrefix(p.DimensionOrder, "XY")) {
			a = append(a, newAxis(name, map[byte]int{'Z': p.SizeZ, 'C': p.SizeC, 'T': p.SizeT}[name]))
		}
		if len(a) != len("ZCT") {
			return ErrAxes
		}
		if p.TiffData == nil {
			p.TiffData = []omePlanes{{}}
		}
		for _, planes := range p.TiffData {
			if uuid := strings.TrimSpace(planes.UUID); uuid != "" && file.UUID != "" && uuid != file.UUID {
				continue // they are in another file
			}
			count, first := a.pages(), 0
			if planes.IFD != nil {
				next, count = max(*planes.IFD, 0), 1
			}
			if planes.PlaneCount != nil {
				count = *planes.PlaneCount
			}
			for k, axis := range a {
				at := map[byte]int{'Z': planes.FirstZ, 'C': planes.FirstC, 'T': planes.FirstT}[axis.name]
				first += min(max(at, 0), codec.MaxPages) * a[:k].pages()
			}
			for i := 0; i < count && next < len(places) && left > 0; i, next, left = i+1, next+1, left-1 {
				places[next] = a.place(series, first+i)
			}
		}
	}
	return nil
}

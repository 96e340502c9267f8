package vips

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"fmt"
	"io"

	"github.com/denoise/denoise/internal/picture/raster"
)

// ErrResult is the error for a run of vips that ends well, but without a usable result.
var ErrResult = errors.New("vips gave no usable picture; check that version 8.13 or later is installed")

// A header starts a file in vips's own format. The rows follow, and then a trailer.
type header struct {
	Magic                  uint32
	Width, Height, Bands   uint32
	_                      uint32
	Format, Coding, Colour uint32
	XRes, YRes             float32
	_                      [24]byte
}

// magic, read with the low byte first, marks a file whose samples are in that order too.
const magic = 0x08f2a6b6

// A sampleKind has vips's codes for a sample type, and for gray and RGB of that type.
type sampleKind struct{ format, gray, rgb uint32 }

var sampleKinds = map[raster.Type]sampleKind{
	raster.Uint8:   {format: 0, gray: 1, rgb: 22},
	raster.Uint16:  {format: 2, gray: 26, rgb: 25},
	raster.Float32: {format: 6, rgb: 28},
}

// A trailer is the XML that holds the metadata.
type trailer struct {
	XMLName xml.Name `xml:"root"`
	Space   string   `xml:"xmlns,attr"`
	Fields  []field  `xml:"meta>field"`
}

type field struct {
	Type  string `xml:"type,attr"`
	Name  string `xml:"name,attr"`
	Value string `xml:",chardata"`
}

const (
	namespace = "http://www.vips.ecs.soton.ac.uk/vips/8.13.0"
	iccField  = "icc-profile-data"
)

func writeNative(w io.Writer, v raster.View) error {
	kind := sampleKinds[v.Type]
	h := header{
		Magic: magic, Width: uint32(v.Width), Height: uint32(v.Height), Bands: uint32(v.Channels()),
		Format: kind.format, Colour: kind.rgb, XRes: 1, YRes: 1,
	}
	if v.Model == raster.Gray {
		h.Colour = kind.gray
	}
	if err := binary.Write(w, binary.LittleEndian, h); err != nil {
		return err
	}
	row := v.Rows()
	for y := range v.Height {
		if _, err := w.Write(row(y)); err != nil {
			return err
		}
	}
	if len(v.Meta.ICC) == 0 {
		return nil
	}
	profile := field{Type: "VipsBlob", Name: iccField, Value: base64.StdEncoding.EncodeToString(v.Meta.ICC)}
	return xml.NewEncoder(w).Encode(trailer{Space: namespace, Fields: []field{profile}})
}

// readNative reads a picture that must have the size of want, and any alpha that want has.
func readNative(r io.Reader, want raster.Layout) (*raster.Image, error) {
	got, err := readLayout(r)
	if err != nil {
		return nil, err
	}
	if got.Width != want.Width || got.Height != want.Height {
		return nil, fmt.Errorf("vips found %dx%d pixels where the file's header has %dx%d", got.Width, got.Height, want.Width, want.Height)
	}
	if got.Extra < want.Extra {
		return nil, errors.New("vips cannot read its alpha channel")
	}
	got.Alpha = want.Alpha
	m := raster.New(got)
	if _, err := io.ReadFull(r, m.Pix); err != nil {
		return nil, ErrResult
	}
	if got != want {
		m = m.View().As(want).Image()
	}
	m.Meta, err = readTrailer(r)
	return m, err
}

func readLayout(r io.Reader) (raster.Layout, error) {
	var h header
	err := binary.Read(r, binary.LittleEndian, &h)
	if err != nil || h.Magic != magic || h.Coding != 0 || h.Bands < 1 || h.Bands > 4 {
		return raster.Layout{}, ErrResult
	}
	l := raster.Layout{Width: int(h.Width), Height: int(h.Height)}
	if h.Bands >= 3 {
		l.Model = raster.RGB
	}
	l.Extra = int(h.Bands) - l.Model.Channels()
	for t, kind := range sampleKinds {
		if kind.format == h.Format {
			l.Type = t
			return l, nil
		}
	}
	return l, ErrResult
}

func readTrailer(r io.Reader) (raster.Meta, error) {
	var meta raster.Meta
	var t trailer
	if err := xml.NewDecoder(r).Decode(&t); err != nil && err != io.EOF {
		return meta, ErrResult
	}
	for _, f := range t.Fields {
		if f.Name != iccField {
			continue
		}
		blob, err := base64.StdEncoding.DecodeString(f.Value)
		if err != nil {
			return meta, ErrResult
		}
		meta.ICC = blob
	}
	return meta, nil
}

package dng

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/file/imageio/tiff"
	"github.com/denoise/denoise/internal/picture/raster"
)

// ErrNotFromDNG refuses to make a DNG of anything else.
var ErrNotFromDNG = errors.New("only a DNG is written as DNG, since a picture lacks a camera's colours and levels; write TIFF to keep every value")

// NewEncoder is the codec.NewEncoder for pages of other formats, and refuses them.
func NewEncoder(context.Context, io.Writer, []raster.Layout, codec.Options) (codec.Encoder, error) {
	return nil, ErrNotFromDNG
}

// A source is a file whose headers have been read.
type source struct {
	*tree
	sensor *tiff.Sensor
	layout raster.Layout // of the page
	filter *tiff.CFA     // nil unless the raw image is a mosaic
	levels *levels
	room   []tiff.Span // where new samples may go
}

// Is reports whether a TIFF is a DNG.
func Is(file *io.SectionReader) bool { return firstTag(file, tagVersion) != nil }

// firstTag returns the data of a tag in the first directory of a TIFF, or nil.
func firstTag(file *io.SectionReader, tag uint16) []byte {
	dirs, err := ifd.NewReader(file)
	if err != nil {
		return nil
	}
	first, _, err := dirs.Read(dirs.First, func(other uint16) bool { return other == tag })
	if err != nil {
		return nil
	}
	return first.Bytes(tag)
}

// Open reads the headers. The file's one page is its raw image.
func Open(file *io.SectionReader) (*codec.File, error) {
	s := new(source)
	if err := s.open(file); err != nil {
		if s.sensor != nil {
			return codec.Announced(s.sensor.Layout), withWayOut(err)
		}
		return nil, withWayOut(err)
	}
	f := codec.OnePage(s.layout, s.decode)
	f.Rewrite = s.rewrite
	return f, nil
}

// withWayOut gives advice that fits a raw file, for what is valid and not supported.
func withWayOut(err error) error {
	if errors.Is(err, codec.ErrUnsupported) {
		return codec.Refusal(fmt.Sprintf("%v; convert it with Adobe DNG Converter for Camera Raw 7.1, or develop it into a 16-bit TIFF first", err))
	}
	return err
}

func (s *source) open(file *io.SectionReader) (err error) {
	if s.tree, err = readTree(file); err != nil {
		return err
	}
	if s.sensor, err = tiff.OpenSensor(file, s.raw.Dir); err != nil {
		return err
	}
	if err := s.checkSupport(); err != nil {
		return err
	}
	if s.layout = s.sensor.Layout; !s.layout.Type.IsFloat() {
		s.layout.Type, s.layout.Max = raster.Uint16, 0
	}
	if s.raw.Int(tagPhotometric, 0) == photometricCFA {
		if s.filter, err = tiff.ReadCFA(s.raw.Dir); err != nil {
			return err
		}
	}
	if s.levels, err = readLevels(s.raw.Dir, s.sensor); err != nil {
		return err
	}
	s.levels.unscaled = hasAssumedLevels(s.first.Dir)
	if s.room, err = s.findRoom(s.sensor.Spans()); err != nil {
		return err
	}
	return s.checkEnd(s.room)
}

// checkSupport refuses the forms that the specification allows and cameras do not write.
func (s *source) checkSupport() error {
	const newest = "\x01\x07\xff\xff" // a reader must not guess at a file that says it needs a later one
	if version := s.first.Bytes(tagBackwardVersion); len(version) == len(newest) && string(version) > newest {
		return codec.Unsupported("DNG %d.%d", version[0], version[1])
	}
	l, bits := s.sensor.Layout, s.sensor.Bits
	mosaic := s.raw.Int(tagPhotometric, 0) == photometricCFA
	if l.Extra > 0 || mosaic && l.Channels() > 1 {
		return codec.Unsupported("DNG with %d samples a pixel", l.Channels())
	}
	if l.Type != raster.Float32 && (l.Type > raster.Uint16 || bits < 8 || bits > 16) {
		return codec.Unsupported("DNG with %d-bit samples of this kind", bits)
	}
	for _, tag := range []uint16{tagSubTileBlock, tagRowInterleave, tagColumnInterleave} {
		if slices.ContainsFunc(s.raw.Ints(tag), func(v int64) bool { return v != 1 }) {
			return codec.Unsupported("DNG with interleaved rows, columns or blocks")
		}
	}
	return nil
}

func (s *source) decode() (*raster.Image, error) {
	stored, err := s.sensor.Decode()
	if err != nil {
		return nil, withWayOut(err)
	}
	m := s.levels.toPage(stored)
	m.Meta.Orientation = exif.Block{Dir: s.first.Dir}.Orientation()
	if s.layout.Type.IsFloat() && s.sensor.Bits == 16 {
		m.Meta.Storage.Bits = 16
	}
	if s.filter != nil {
		m.Meta.Mosaic = s.mosaic(m.Meta.Storage.Finer)
	}
	return m, nil
}

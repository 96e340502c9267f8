package tiff

import (
	"cmp"
	"context"
	"io"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/file/imageio/jpeg"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A Sensor is the raw image of a DNG as far as TIFF describes it: samples in strips or
// tiles. What they mean is for package dng to say.
type Sensor struct {
	Layout raster.Layout // of what Decode returns
	Bits   int           // of a sample, as the directory has it
	Lossy  bool

	file     *io.SectionReader
	page     *page
	grid     grid
	segments []segment
}

// A Span is a run of the bytes of a file.
type Span struct{ Start, End int64 }

// OpenSensor checks the directory of a raw image, and that the file has all its samples.
// If only those are at fault, the Sensor that comes with the error has its Layout.
func OpenSensor(file *io.SectionReader, d *ifd.Dir) (*Sensor, error) {
	p, err := newPage(d, hints{sensor: true})
	if err != nil {
		return nil, err
	}
	s := &Sensor{Bits: p.bits, Lossy: d.Int(tagCompression, 0) == compressionLossyDNG, file: file, page: p}
	if p.compression == compressionJPEG && p.stored.Type.IsFloat() {
		return nil, codec.Damaged("it has floats in JPEG")
	}
	if p.compression == compressionJPEG && !s.Lossy {
		p.lossless = true
		p.stored.Type = raster.Uint16
	}
	if !s.Lossy {
		p.stored.Max = 0
	}
	s.Layout = p.stored
	if s.grid, err = p.grid(); err != nil {
		return s, err
	}
	return s, s.findSegments()
}

// findSegments is stricter than a TIFF's reader. A raw image has no holes, and it must be
// known where each segment ends, since a rewritten file uses that room again.
func (s *Sensor) findSegments() (err error) {
	g := s.grid
	if s.segments, err = s.page.segments(g, s.file); err != nil {
		return err
	}
	if g.sizes == nil || g.layers != 1 || len(s.segments) != g.across*g.down*g.planes {
		return codec.Damaged("it lists too few strips or tiles")
	}
	rowBytes := int64(codec.PackedBytes(g.width*g.channels, s.Bits))
	for i := range s.segments {
		segment := &s.segments[i]
		switch {
		case s.IsCompressed() && segment.size < g.sizes[i]:
			return codec.ErrTruncated
		case s.IsCompressed():
		case tileOf(s.page.Dir) == [2]int{}:
			segment.size = rowBytes * int64(segment.height)
		default:
			segment.size = min(segment.size, rowBytes*int64(g.height))
		}
	}
	return nil
}

// IsCompressed reports whether the samples are.
func (s *Sensor) IsCompressed() bool { return s.page.compression != compressionNone }

// Spans returns where the samples lie.
func (s *Sensor) Spans() (spans []Span) {
	for _, segment := range s.segments {
		spans = append(spans, Span{segment.offset, segment.offset + segment.size})
	}
	return spans
}

// Decode returns the samples as they are stored. It uses all CPUs that the process may.
func (s *Sensor) Decode() (*raster.Image, error) {
	readers := make([]*rowReader, min(pool.Size(0), len(s.segments)))
	for i := range readers {
		var err error
		if readers[i], err = s.page.newRowReader(s.grid); err != nil {
			return nil, err
		}
		defer readers[i].close()
	}
	m := raster.New(s.Layout)
	failures := make([]error, len(s.segments))
	_ = pool.Run(context.Background(), len(readers), len(s.segments), func(worker, i int) { // nothing cancels it
		failures[i] = readers[worker].decodeSegment(m, s.file, s.segments[i])
	})
	if err := cmp.Or(failures...); err != nil {
		return nil, err
	}
	return m, nil
}

// openLossless is open for lossless JPEG, whose samples fill the rows of the segment in order.
func (r *rowReader) openLossless(data []byte, s segment) (rowFunc, error) {
	stream, err := jpeg.NewLosslessReader(data)
	if err != nil {
		return nil, err
	}
	rowLength := int64(r.grid.width * r.grid.channels)
	if stream.Samples()%rowLength != 0 || stream.Samples()/rowLength < int64(s.height) {
		return nil, codec.Damaged("a JPEG strip or tile does not match its page")
	}
	return func() ([]byte, error) { return r.samples, stream.Fill(r.samples) }, nil
}

package tiff

import (
	"io"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/jpeg"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A rowFunc returns the next row of a segment as raster samples.
type rowFunc func() ([]byte, error)

// A rowReader turns the segments of one page into rows.
type rowReader struct {
	*page
	decompressor
	grid            grid
	predictor       int
	stride          int // how many samples back the predictor looks
	packed, samples []byte
}

func (p *page) newRowReader(g grid) (*rowReader, error) {
	r := &rowReader{page: p, grid: g, predictor: predictorNone, stride: g.channels}
	switch p.compression {
	case compressionLZW, compressionDeflate, compressionOldDeflate, compressionZstd:
		r.predictor = p.Int(tagPredictor, predictorNone)
	}
	if wide, is := widePredictors[r.predictor]; is {
		r.predictor, r.stride = wide.predictor, wide.pixels*g.channels
	}
	if r.predictor > predictorFloat || r.predictor > predictorNone && p.bits%8 != 0 {
		return nil, codec.Unsupported("TIFF predictor %d at %d bits", r.predictor, p.bits)
	}
	n := g.width * g.channels
	r.packed, r.samples = make([]byte, codec.PackedBytes(n, p.bits)), make([]byte, n*p.stored.Type.Size())
	return r, p.checkYCbCr(g)
}

func (r *rowReader) open(data *io.SectionReader, s segment) (rowFunc, error) {
	if r.compression == compressionJPEG {
		return r.openJPEG(data, s)
	}
	stream, err := r.decompress(data, r.page, r.grid.width)
	if err != nil {
		return nil, err
	}
	if h, v := r.subsampling(); h*v > 1 {
		return r.subsampledRows(stream, h, v), nil
	}
	return func() ([]byte, error) {
		if _, err := io.ReadFull(stream, r.packed); err != nil {
			return nil, err
		}
		return r.unpack(), nil
	}, nil
}

func (r *rowReader) openJPEG(data *io.SectionReader, s segment) (rowFunc, error) {
	b, err := codec.Bytes(data, 0, data.Size())
	if err != nil {
		return nil, err
	}
	if r.lossless {
		return r.openLossless(b, s)
	}
	coding := jpeg.Plain
	if r.sensor {
		coding = jpeg.AsMarked
	} else if r.isYCbCr() {
		coding = jpeg.YCC
	}
	m, err := jpeg.DecodeSegment(r.Bytes(tagJPEGTables), b, coding, func(l raster.Layout) error {
		const slack = 32 // some writers round the size up to whole units
		if l.Width < s.width || l.Height < s.height || l.Width > r.grid.width+slack || l.Height > r.grid.height+maxTileOverhang ||
			l.Channels() != r.grid.channels || l.Type != r.stored.Type || l.Max != r.stored.Max || r.bits < 8 {
			return codec.Damaged("a JPEG strip or tile does not match its page")
		}
		return nil
	})
	y := -1
	return func() ([]byte, error) { y++; return m.Row(y), nil }, err
}

// unpack returns the row that has just been read, as raster samples.
func (r *rowReader) unpack() []byte {
	row, size := r.packed, r.bits/8
	switch {
	case r.bits%8 != 0:
		codec.Unpack(r.samples, row, r.bits)
		return r.samples
	case r.predictor == predictorFloat:
		// The row is a plane for each byte of the samples, high byte first, differenced as bytes.
		accumulate(row, 1, r.stride)
		planes, n := r.samples[:copy(r.samples, row)], len(row)/size
		for i := range n {
			for b := range size {
				row[i*size+b] = planes[(size-1-b)*n+i]
			}
		}
	case r.BigEndian:
		codec.Swap(row, size)
	}
	if r.predictor == predictorHorizontal {
		accumulate(row, size, r.stride)
	}
	switch {
	case len(row) == len(r.samples):
		return row
	case r.stored.Type.IsFloat() && r.bits == 24:
		widenTriples(r.samples, row)
	case r.stored.Type.IsFloat():
		widenHalves(r.samples, row)
	default:
		codec.Swap(row, size)
		codec.Unpack(r.samples, row, r.bits)
	}
	return r.samples
}

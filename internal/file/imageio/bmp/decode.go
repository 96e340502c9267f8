package bmp

import (
	"bufio"
	"io"
	"math/bits"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// stride returns the bytes of a stored row.
func stride(width, bits int) int { return (codec.PackedBytes(width, bits) + 3) &^ 3 }

func (d *decoder) decode() (*raster.Image, error) {
	runs := d.Compression == compressionRLE8 || d.Compression == compressionRLE4
	length, left := stride(d.layout.Width, int(d.Bits)), d.file.Size()-d.start
	if left <= 0 || !runs && int64(length) > left/int64(d.layout.Height) {
		return nil, codec.ErrTruncated
	}
	m, r := raster.New(d.layout), bufio.NewReaderSize(io.NewSectionReader(d.file, d.start, left), 1<<16)
	m.Meta = d.meta
	stored, indices, rle := make([]byte, length+3), make([]byte, m.Width), runReader{r: r, bits: int(d.Bits)}
	var samples []float64
	for i := range m.Height {
		var err error
		if runs {
			err = rle.read(indices)
		} else {
			_, err = io.ReadFull(r, stored[:length])
		}
		if err != nil {
			return nil, err
		}
		y := m.Height - 1 - i
		if d.Height < 0 {
			y = i
		}
		switch {
		case d.palette != nil:
			if !runs {
				codec.Unpack(indices, stored, int(d.Bits))
			}
			d.palette.Expand(m.Row(y), indices, m.Channels())
		case int(d.Bits) == 8*m.Channels() && [3]uint32(d.Masks[:]) == [3]uint32(byteMasks[:]):
			copy(m.Row(y), stored)
			swapRedBlue(m.Row(y), m.Channels())
		default:
			samples = d.splitFields(samples[:0], stored)
			m.Write(samples, 0, y)
		}
	}
	return m, nil
}

func swapRedBlue(row []byte, channels int) {
	for i := 0; i+2 < len(row); i += channels {
		row[i], row[i+2] = row[i+2], row[i]
	}
}

// A field is where a channel lies in a pixel.
type field struct {
	shift int
	white uint32
}

func newField(mask uint32) field {
	shift := bits.TrailingZeros32(mask)
	return field{shift, mask >> shift}
}

// splitFields appends the samples of a stored row, which has three spare bytes.
func (d *decoder) splitFields(samples []float64, stored []byte) []float64 {
	_, white := d.layout.Range()
	for x := range d.layout.Width {
		pixel := le.Uint32(stored[x*int(d.Bits/8):]) & (1<<d.Bits - 1)
		for _, mask := range d.Masks[:d.layout.Channels()] {
			f := newField(mask)
			samples = append(samples, float64(pixel>>f.shift&f.white)*white/float64(max(f.white, 1)))
		}
	}
	return samples
}

// runReader decodes RLE4 and RLE8 a row at a time. Pixels that the file skips get index 0.
type runReader struct {
	r       *bufio.Reader
	bits    int
	x, skip int // where the next row with data starts, and the empty rows before it
	ended   bool
}

func (r *runReader) read(row []byte) error {
	const endOfRow, endOfPicture, move = 0, 1, 2
	clear(row)
	if r.skip > 0 || r.ended {
		r.skip--
		return nil
	}
	var packed, run [256]byte
	for {
		if _, err := io.ReadFull(r.r, packed[:2]); err != nil {
			return err
		}
		count, value := int(packed[0]), packed[1]
		switch {
		case count > 0:
			for i := range count {
				packed[i] = value
			}
		case value == endOfRow, value == endOfPicture:
			r.x, r.ended = 0, value == endOfPicture
			return nil
		case value == move:
			if _, err := io.ReadFull(r.r, packed[:2]); err != nil {
				return err
			}
			if r.x += int(packed[0]); packed[1] > 0 {
				r.skip = int(packed[1]) - 1
				return nil
			}
		default:
			count = int(value)
			if _, err := io.ReadFull(r.r, packed[:(codec.PackedBytes(count, r.bits)+1)&^1]); err != nil {
				return err
			}
		}
		codec.Unpack(run[:count], packed[:], r.bits)
		copy(row[min(r.x, len(row)):], run[:count]) // some writers code the padding of a row too
		r.x += count
	}
}

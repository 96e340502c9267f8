// Package bmff holds what HEIF and JPEG XL share: the boxes of the ISO base
// media file format, and the way in which EXIF is kept in them.
package bmff

import (
	"encoding/binary"
	"io"

	"github.com/denoise/denoise/internal/file/imageio/codec"
)

var be = binary.BigEndian

const (
	headerBytes = 8 // a size and a kind
	// Two sizes stand for others.
	sizeToTheEnd = 0
	sizeFollows  = 1 // in 64 bits
	// maxBoxes is more than a file has items, and bounds the memory that a list takes.
	maxBoxes = 1 << 17
)

// A Box is a run of bytes with a kind of four letters.
type Box struct {
	Kind string
	Data *io.SectionReader
}

// List finds the boxes that fill r. With an error it returns those before it,
// and what there is of a box that is cut short.
func List(r *io.SectionReader) (boxes []Box, err error) {
	for at := int64(0); at < r.Size(); {
		header, err := codec.Bytes(r, at, headerBytes)
		if err != nil {
			return boxes, err
		}
		start, size := at+headerBytes, int64(be.Uint32(header))
		switch size {
		case sizeToTheEnd:
			size = r.Size() - at
		case sizeFollows:
			long, err := codec.Bytes(r, start, 8)
			if err != nil {
				return boxes, err
			}
			start += 8
			size = int64(be.Uint64(long))
		}
		if size < start-at || len(boxes) == maxBoxes {
			return boxes, codec.Damaged("its boxes make no sense")
		}
		end := at + min(size, r.Size()-at)
		boxes = append(boxes, Box{string(header[4:]), io.NewSectionReader(r, start, end-start)})
		if end-at < size {
			return boxes, codec.ErrTruncated
		}
		at = end
	}
	return boxes, nil
}

// Bytes reads the box's data.
func (b Box) Bytes() ([]byte, error) { return codec.Bytes(b.Data, 0, b.Data.Size()) }

// Make returns a box whose data are the parts, which must come to less than 4 GB.
func Make(kind string, parts ...[]byte) []byte {
	box := append(make([]byte, 4), kind...)
	for _, part := range parts {
		box = append(box, part...)
	}
	be.PutUint32(box, uint32(len(box)))
	return box
}

// Package jpeg reads sequential and progressive JPEG with any subsampling, at 8
// or 12 bits, in gray, YCbCr, RGB, CMYK or YCCK, and writes baseline JPEG.
//
// image/jpeg will not do for either. It refuses some valid files and a missing
// end marker, does not interpolate chroma, needs 12 bytes a pixel for
// progressive coefficients alone, and writes only 4:2:0. Section numbers in
// this package are those of ITU-T T.81.
package jpeg

import (
	"bytes"
	"encoding/binary"
	"image"
	stdjpeg "image/jpeg"
	"sync"

	"github.com/denoise/denoise/internal/file/imageio/codec"
)

// Signature starts every JPEG file.
const Signature = "\xff\xd8\xff"

// Name marks the metadata blocks that only JPEG holds.
const Name = "JPEG"

// MaxSide is the largest width or height that other programs read.
const MaxSide = 65500

var be = binary.BigEndian

// The markers of table B.1.
const (
	markerBaseline    = 0xc0
	markerExtended    = 0xc1
	markerProgressive = 0xc2
	markerHuffman     = 0xc4
	markerRestart     = 0xd0 // the first of eight
	markerStart       = 0xd8
	markerEnd         = 0xd9
	markerScan        = 0xda
	markerQuant       = 0xdb
	markerInterval    = 0xdd
	markerApp         = 0xe0 // the first of sixteen
	markerComment     = 0xfe
)

// maxSegment is the most data that one segment holds.
const maxSegment = 1<<16 - 3

func isFrame(marker byte) bool {
	return marker&0xf0 == 0xc0 && marker != markerHuffman && marker != 0xc8 && marker != 0xcc
}

// nextMarker returns the first marker in b and what follows it, or 0 if there
// is none. Like libjpeg, it passes over stray bytes.
func nextMarker(b []byte) (marker byte, rest []byte) {
	for {
		i := bytes.IndexByte(b, 0xff)
		if i < 0 || i+1 == len(b) {
			return 0, nil
		}
		if b = b[i+1:]; b[0] != 0 && b[0] != 0xff {
			return b[0], b[1:]
		}
	}
}

// nextSegment is nextMarker that also splits off the marker's data.
func nextSegment(b []byte) (marker byte, data, rest []byte, err error) {
	marker, b = nextMarker(b)
	switch {
	case marker <= 1 || marker >= markerRestart && marker <= markerEnd:
		return marker, nil, b, nil
	case len(b) < 2 || int(be.Uint16(b)) > len(b):
		return 0, nil, nil, codec.ErrTruncated
	case be.Uint16(b) < 2:
		return 0, nil, nil, codec.Damaged("a segment has no length")
	}
	return marker, b[2:be.Uint16(b)], b[be.Uint16(b):], nil
}

// appendSegment appends a segment whose data is the parts, at most maxSegment bytes together.
func appendSegment(out []byte, marker byte, parts ...[]byte) []byte {
	data := bytes.Join(parts, nil)
	return append(be.AppendUint16(append(out, 0xff, marker), uint16(len(data)+2)), data...)
}

// zigzag gives the place in a block of each coefficient, in the order of the file.
var zigzag = func() (order [64]uint8) {
	k := 0
	for diagonal := range 15 {
		for i := max(0, diagonal-7); i <= min(diagonal, 7); i++ {
			row, column := i, diagonal-i
			if diagonal%2 == 0 {
				row, column = column, row
			}
			order[k] = uint8(8*row + column)
			k++
		}
	}
	return order
}()

// tables are what scans are decoded with.
type tables struct {
	quant   [4]*[64]uint16 // in zigzag order
	huffman [2][4]*huffman // for DC and for AC
}

// exampleTables returns the tables of annex K, which image/jpeg writes at
// quality 50. Quality scales their quantisers, and Motion JPEG frames assume their codes.
var exampleTables = sync.OnceValue(func() tables {
	var file bytes.Buffer
	var d decoder
	err := stdjpeg.Encode(&file, image.NewRGBA(image.Rect(0, 0, 1, 1)), &stdjpeg.Options{Quality: 50})
	if err == nil {
		err = d.read(file.Bytes())
	}
	if err != nil {
		panic(err)
	}
	return d.tables
})

func (t *tables) readQuant(b []byte) error {
	for len(b) > 0 {
		size, id := 1+int(b[0]>>4), b[0]&15
		if size > 2 || id > 3 || len(b) <= 64*size {
			return codec.Damaged("a quantisation table is invalid")
		}
		table := new([64]uint16)
		for k := range table {
			if table[k] = uint16(b[1+k*size]); size == 2 {
				table[k] = be.Uint16(b[1+2*k:])
			}
		}
		t.quant[id], b = table, b[1+64*size:]
	}
	return nil
}

func (t *tables) readHuffman(b []byte) error {
	invalid := codec.Damaged("a Huffman table is invalid")
	for len(b) > 0 {
		if len(b) < 17 || b[0]>>4 > 1 || b[0]&15 > 3 {
			return invalid
		}
		end := 17
		for _, count := range b[1:17] {
			end += int(count)
		}
		if end > len(b) {
			return invalid
		}
		h := newHuffman(b[1:17], b[17:end])
		if h == nil {
			return invalid
		}
		t.huffman[b[0]>>4][b[0]&15], b = h, b[end:]
	}
	return nil
}

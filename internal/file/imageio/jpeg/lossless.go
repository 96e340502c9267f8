package jpeg

import (
	"encoding/binary"

	"github.com/denoise/denoise/internal/file/imageio/codec"
)

// The lossless process of annex H, in which raw files keep their samples. Each sample is
// coded as its difference from a prediction, modulo 65536.
const (
	markerLossless = 0xc3
	// widestDifference is the category of the difference 32768, after which no bits follow (table H.2).
	widestDifference = 16
	// fromLeft is the predictor that takes the sample to the left (table H.1).
	fromLeft = 1
	// lastPredictor is the highest number that a predictor has.
	lastPredictor = 7
	// maxComponents is how many one scan may hold.
	maxComponents = 4
)

// A LosslessReader gives the samples of a lossless JPEG in the order in which they are coded. A
// raw file often cuts them into other rows and components than its picture has, so these do not show.
type LosslessReader struct {
	width, height int
	precision     int
	ids           []byte     // of the components
	codes         []*huffman // for each component
	predictor     int
	shift         int // the point transform: low bits that were left out
	interval      int // rows between restart markers; 0 for none

	bits       bitReader
	y          int
	row, above []uint16
	unread     []uint16 // the end of row
}

// NewLosslessReader reads the headers of a stream.
func NewLosslessReader(b []byte) (*LosslessReader, error) {
	r := new(LosslessReader)
	var t tables
	var pixelsBetweenRestarts int
	for {
		marker, data, rest, err := nextSegment(b)
		switch {
		case err != nil:
		case marker == 0, marker == markerEnd:
			err = codec.ErrTruncated
		case marker == markerLossless:
			err = r.readFrame(data)
		case isFrame(marker):
			err = codec.Unsupported("lossy JPEG in the place of lossless JPEG")
		case marker == markerHuffman:
			err = t.readHuffman(data)
		case marker == markerInterval && len(data) == 2:
			pixelsBetweenRestarts = int(be.Uint16(data))
		case marker == markerScan:
			r.bits.data = rest
			return r, r.readScan(data, &t, pixelsBetweenRestarts)
		}
		if err != nil {
			return nil, err
		}
		b = rest
	}
}

func (r *LosslessReader) readFrame(b []byte) error {
	const fixed, perComponent, unsampled = 6, 3, 0x11
	invalid := codec.Damaged("the frame header of a lossless JPEG is invalid")
	if r.ids != nil || len(b) <= fixed || len(b) != fixed+perComponent*int(b[5]) || b[5] > maxComponents {
		return invalid
	}
	r.precision = int(b[0])
	r.height = int(be.Uint16(b[1:]))
	r.width = int(be.Uint16(b[3:]))
	if r.precision < 2 || r.precision > 16 || r.width == 0 || r.height == 0 {
		return invalid
	}
	for b = b[fixed:]; len(b) > 0; b = b[perComponent:] {
		if b[1] != unsampled {
			return codec.Unsupported("subsampled lossless JPEG")
		}
		r.ids = append(r.ids, b[0])
	}
	return nil
}

func (r *LosslessReader) readScan(b []byte, t *tables, pixelsBetweenRestarts int) error {
	invalid := codec.Damaged("the scan header of a lossless JPEG is invalid")
	if r.ids == nil || len(b) == 0 || len(b) != 4+2*int(b[0]) {
		return invalid
	}
	if int(b[0]) != len(r.ids) {
		return codec.Unsupported("lossless JPEG in several scans")
	}
	for c := range r.ids {
		table := int(b[2+2*c] >> 4)
		if table >= len(t.huffman[0]) || t.huffman[0][table] == nil {
			return invalid
		}
		r.codes = append(r.codes, t.huffman[0][table])
	}
	r.predictor = int(b[len(b)-3])
	r.shift = int(b[len(b)-1] & 15)
	if r.predictor < fromLeft || r.predictor > lastPredictor || r.shift >= r.precision || pixelsBetweenRestarts%r.width != 0 {
		return invalid
	}
	r.interval = pixelsBetweenRestarts / r.width
	r.row = make([]uint16, r.width*len(r.ids))
	r.above = make([]uint16, len(r.row))
	return nil
}

// Samples returns how many the stream has.
func (r *LosslessReader) Samples() int64 { return int64(len(r.row)) * int64(r.height) }

// Fill fills dst with the next samples, each in two bytes with the low one first.
func (r *LosslessReader) Fill(dst []byte) error {
	for len(dst) >= 2 {
		if len(r.unread) == 0 {
			if err := r.nextRow(); err != nil {
				return err
			}
		}
		n := min(len(dst)/2, len(r.unread))
		for i, v := range r.unread[:n] {
			binary.LittleEndian.PutUint16(dst[2*i:], v<<r.shift)
		}
		dst, r.unread = dst[2*n:], r.unread[n:]
	}
	return nil
}

func (r *LosslessReader) nextRow() error {
	if r.y == r.height {
		return codec.ErrTruncated
	}
	restarts := r.y > 0 && r.interval > 0 && r.y%r.interval == 0
	if restarts {
		marker, rest := nextMarker(r.bits.data)
		if int(marker) != markerRestart+(r.y/r.interval-1)%8 {
			return codec.Damaged("a lossless JPEG lacks a restart marker")
		}
		r.bits = bitReader{data: rest}
	}
	r.row, r.above = r.above, r.row
	r.readDifferences()
	switch {
	case r.bits.overrun():
		return codec.ErrTruncated
	case r.bits.invalid:
		return codec.Damaged("a lossless JPEG has an invalid code")
	}
	r.addPredictions(r.y == 0 || restarts)
	r.unread = r.row
	r.y++
	return nil
}

// readDifferences fills the row with them.
func (r *LosslessReader) readDifferences() {
	c := 0
	for i := range r.row {
		switch category := r.bits.symbol(r.codes[c]); {
		case category < widestDifference:
			r.row[i] = uint16(r.bits.signed(category))
		case category == widestDifference:
			r.row[i] = 1 << 15
		default:
			r.bits.invalid = true
		}
		if c++; c == len(r.codes) {
			c = 0
		}
	}
}

// addPredictions turns the row's differences into samples (H.1.2.1). A first row has none above it.
func (r *LosslessReader) addPredictions(first bool) {
	row, above, n := r.row, r.above, len(r.codes)
	for c := range n {
		if first {
			row[c] += 1 << (r.precision - r.shift - 1)
		} else {
			row[c] += above[c]
		}
	}
	if first || r.predictor == fromLeft {
		for i := n; i < len(row); i++ {
			row[i] += row[i-n]
		}
		return
	}
	for i := n; i < len(row); i++ {
		row[i] += uint16(predict(r.predictor, int(row[i-n]), int(above[i]), int(above[i-n])))
	}
}

// predict is table H.1, from its second row on.
func predict(predictor, left, above, corner int) int {
	switch predictor {
	case 2:
		return above
	case 3:
		return corner
	case 4:
		return left + above - corner
	case 5:
		return left + (above-corner)>>1
	case 6:
		return above + (left-corner)>>1
	}
	return (left + above) >> 1
}

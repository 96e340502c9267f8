package pnm

import (
	"encoding/binary"
	"io"
	"math"
	"strconv"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// Open reads the header of every picture in r.
func Open(r *io.SectionReader) (*codec.File, error) {
	var headers []*header
	file := &codec.File{Decode: func(page int) (*raster.Image, error) { return headers[page].decode(r) }}
	for s := newScanner(r, 0); ; {
		h, err := s.header()
		if err != nil {
			return codec.Announced(file.Pages...), err
		}
		if int64(h.storedRow()) > (r.Size()-h.start)/int64(h.Height) {
			return codec.Announced(append(file.Pages, h.Layout)...), codec.ErrTruncated
		}
		headers, file.Pages = append(headers, h), append(file.Pages, h.Layout)
		if h.isText() {
			for i := h.storedRow() * h.Height; i > 0 && s.err == nil; i-- {
				h.textSample(s)
			}
		} else {
			s = newScanner(r, h.start+int64(h.storedRow())*int64(h.Height))
		}
		if s.err != nil {
			return codec.Announced(file.Pages...), s.err
		}
		if !s.atPicture() {
			return file, nil
		}
	}
}

// atPicture skips white space and reports whether another picture follows.
func (s *scanner) atPicture() bool {
	for {
		b, err := s.r.Peek(1)
		if err != nil || !isSpace(b[0]) {
			return err == nil && b[0] == 'P'
		}
		s.next()
	}
}

func (h *header) textSample(s *scanner) int {
	if h.isBitmap() {
		return 255 * (1 - s.number(1, 1))
	}
	_, white := h.Range()
	return s.number(maxWord, int(white))
}

func (h *header) decode(r *io.SectionReader) (*raster.Image, error) {
	m := raster.New(h.Layout)
	for _, comment := range h.comments {
		m.Meta.Text = append(m.Meta.Text, raster.Text{Key: raster.Comment, Value: comment})
	}
	if scale := math.Abs(h.scale); scale != 0 && scale != 1 {
		m.Meta.Private = []raster.Block{{Format: Name, Name: "the PFM scale", Data: strconv.AppendFloat(nil, scale, 'f', -1, 64)}}
	}
	if h.isBitmap() {
		m.Meta.Storage.Bits = 1
	}
	s := newScanner(r, h.start)
	if h.isText() {
		for i, size := 0, m.Type.Size(); i < len(m.Pix); i += size {
			v := h.textSample(s)
			copy(m.Pix[i:i+size], []byte{byte(v), byte(v >> 8)})
		}
		return m, s.err
	}
	stored := make([]byte, h.storedRow())
	for y := range m.Height {
		if _, err := io.ReadFull(s.r, stored); err != nil {
			return nil, err
		}
		row := m.Row(rowOrder(m.Layout, y))
		if h.isBitmap() {
			codec.Unpack(row, stored, 1)
			for x := range row {
				row[x]-- // 1 is black
			}
		} else if copy(row, stored); h.scale >= 0 {
			codec.Swap(row, m.Type.Size())
		}
	}
	if exceedsMax(m) {
		return nil, codec.Damaged("a sample is above its largest value, %d", m.Max)
	}
	return m, nil
}

// rowOrder returns the row that is stored y-th: PFM starts at the bottom.
func rowOrder(l raster.Layout, y int) int {
	if l.Type.IsFloat() {
		return l.Height - 1 - y
	}
	return y
}

func exceedsMax(m *raster.Image) bool {
	for i := 0; m.Max != 0 && i < len(m.Pix); i += m.Type.Size() {
		v := uint32(m.Pix[i])
		if m.Type == raster.Uint16 {
			v = uint32(binary.LittleEndian.Uint16(m.Pix[i:]))
		}
		if v > m.Max {
			return true
		}
	}
	return false
}

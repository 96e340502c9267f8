package ifd

import (
	"io"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
)

// Header says how a file's directories are encoded.
type Header struct {
	BigEndian bool
	Big       bool // BigTIFF, with 64-bit offsets
}

// sizes returns the bytes of a directory's count of entries, and of an offset.
func (h Header) sizes() (count, offset int) {
	if h.Big {
		return 8, 8
	}
	return 2, 4
}

// Reader reads the directories of one file. Directories and values may overlap
// and so add up to far more than the file, so a Reader has a budget of bytes in
// proportion to the file's size. A copy of a Reader has a budget of its own.
type Reader struct {
	Header
	First int64 // the offset of the first directory

	file   *io.SectionReader
	budget int64
}

// NewReader reads the header of r.
func NewReader(r *io.SectionReader) (Reader, error) {
	b, err := codec.Bytes(r, 0, 8)
	if err != nil {
		return Reader{}, err
	}
	if !slices.Contains([]string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, string(b[:4])) {
		return Reader{}, codec.Damaged("it has no TIFF header")
	}
	h := Header{BigEndian: b[0] == 'M', Big: b[2]|b[3] == '+'}
	if b = b[4:]; h.Big {
		if b, err = codec.Bytes(r, 8, 8); err != nil {
			return Reader{}, err
		}
	}
	return Reader{Header: h, First: unsigned(orderOf(h.BigEndian), b), file: r, budget: 4*r.Size() + 1<<20}, nil
}

func (r *Reader) bytes(offset, n int64) ([]byte, error) {
	if codec.Within(r.file, offset, n) {
		if r.budget -= n; r.budget < 0 {
			return nil, codec.Damaged("its directories overlap")
		}
	}
	return codec.Bytes(r.file, offset, n)
}

// All is the choice of every tag.
func All(uint16) bool { return true }

// Read returns the wanted entries of the directory at offset, with the EXIF,
// GPS and interoperability directories below them, and the offset of the next.
func (r *Reader) Read(offset int64, want func(tag uint16) bool) (d *Dir, next int64, err error) {
	return r.read(offset, want, 2)
}

func (r *Reader) read(offset int64, want func(uint16) bool, nesting int) (d *Dir, next int64, err error) {
	order := orderOf(r.BigEndian)
	countSize, offsetSize := r.sizes()
	b, err := r.bytes(offset, int64(countSize))
	if err != nil {
		return nil, 0, err
	}
	count, entrySize := unsigned(order, b), 4+2*offsetSize
	if count > 1<<16 {
		return nil, 0, codec.Damaged("a directory has %d entries", count)
	}
	offset += int64(countSize)
	table, err := r.bytes(offset, count*int64(entrySize))
	if err != nil {
		return nil, 0, err
	}
	if b, err := r.bytes(offset+int64(len(table)), int64(offsetSize)); err == nil {
		next = unsigned(order, b) // some writers leave out the last one
	}
	d = &Dir{BigEndian: r.BigEndian, LinkAt: offset + int64(len(table))}
	seen := map[uint16]int{}
	for field := range slices.Chunk(table, entrySize) {
		e := Entry{Tag: order.Uint16(field), Type: Type(order.Uint16(field[2:]))}
		count, value := unsigned(order, field[4:4+offsetSize]), field[4+offsetSize:]
		if size := e.Type.size(); leadsToDir(e.Tag) || size > 0 && count > int64(offsetSize/size) {
			d.Starts = append(d.Starts, unsigned(order, value))
		}
		if seen[e.Tag]++; !want(e.Tag) || seen[e.Tag] > 2 || seen[e.Tag] == 2 && e.Tag != TagDescription {
			continue
		}
		if !r.load(&e, count, value, nesting) {
			d.Damaged = append(d.Damaged, e.Tag)
			continue
		}
		if d.Entries = append(d.Entries, e); e.Sub != nil {
			d.Damaged = append(d.Damaged, e.Sub.Damaged...)
		}
	}
	return d, next, nil
}

// load fetches the count values of e, which lie in field or where it points.
func (r *Reader) load(e *Entry, count int64, field []byte, nesting int) bool {
	if e.Type.size() == 0 || count > r.file.Size() {
		return false
	}
	var err error
	if size := count * int64(e.Type.size()); size <= int64(len(field)) {
		e.Data = field[:size:size]
	} else {
		e.offset = unsigned(orderOf(r.BigEndian), field)
		e.Data, err = r.bytes(e.offset, size)
	}
	if leadsToDir(e.Tag) {
		if err != nil || nesting == 0 || count != 1 {
			return false
		}
		e.offset = unsigned(orderOf(r.BigEndian), e.Data)
		e.Sub, _, err = r.read(e.offset, All, nesting-1)
		e.Data = nil
	}
	return err == nil
}

package ifd

import (
	"cmp"
	"slices"
)

// Block is a run of bytes of a file that is being written: its header, or
// directories. It ends the chain of directories until Link continues it.
type Block struct {
	Header
	Start int64 // where Bytes go in the file; even
	Bytes []byte

	link int // where in Bytes the last offset of a next directory is; 0 for none
}

// Begin returns the start of a file whose first directory will be d.
//
// Many maker notes hold offsets from the start of the file in a layout that
// only the maker knows, so d's is put back where it was read if that is near.
// The header is followed by preamble.
func Begin(h Header, d *Dir, preamble string) *Block {
	order := orderOf(h.BigEndian)
	b := &Block{Header: h, Bytes: []byte("II")}
	if h.BigEndian {
		b.Bytes = []byte("MM")
	}
	if h.Big {
		b.Bytes = order.AppendUint16(order.AppendUint16(order.AppendUint16(b.Bytes, '+'), 8), 0)
	} else {
		b.Bytes = order.AppendUint16(b.Bytes, '*')
	}
	_, offsetSize := h.sizes()
	b.link = len(b.Bytes)
	b.padTo(b.link + offsetSize)
	b.appendValue([]byte(preamble))

	const near = 1 << 14
	if e := d.Find(TagEXIF); e != nil && e.Sub != nil {
		if note := e.Sub.Find(TagMakerNote); note != nil && note.offset >= b.End() && note.offset < near {
			b.padTo(int(note.offset))
			b.appendValue(note.Data)
			note.placed = true
		}
	}
	return b
}

// End returns the offset in the file that follows the block.
func (b *Block) End() int64 { return b.Start + int64(len(b.Bytes)) }

// Link makes the directory at offset the next after those in the block.
func (b *Block) Link(offset int64) {
	if b.link != 0 {
		b.putOffset(b.link, offset)
	}
}

// Append adds d, its values and its sub-directories, as the next in the chain.
func (b *Block) Append(d *Dir) {
	b.Link(b.End())
	b.link = b.appendDir(d)
}

// AppendNested adds directories that form a chain of their own, and returns their offsets.
func (b *Block) AppendNested(dirs []*Dir) (offsets []int64) {
	outer := b.link
	b.link = 0
	for _, d := range dirs {
		offsets = append(offsets, b.End())
		b.Append(d)
	}
	b.link = outer
	return offsets
}

// Clone returns a copy that shares no bytes with b.
func (b *Block) Clone() *Block {
	c := *b
	c.Bytes = slices.Clone(b.Bytes)
	return &c
}

func (b *Block) padTo(n int) { b.Bytes = append(b.Bytes, make([]byte, n-len(b.Bytes))...) }

// appendValue keeps the block's length even, as offsets must be.
func (b *Block) appendValue(data []byte) {
	b.Bytes = append(b.Bytes, data...)
	b.padTo(len(b.Bytes) + len(b.Bytes)%2)
}

func (b *Block) putOffset(at int, offset int64) { copy(b.Bytes[at:], b.OffsetBytes(offset)) }

// OffsetBytes returns an offset as the file has it.
func (h Header) OffsetBytes(offset int64) []byte {
	_, size := h.sizes()
	return appendUnsigned(orderOf(h.BigEndian), nil, size, offset)
}

// appendDir returns where it left room for the offset of the next directory.
func (b *Block) appendDir(d *Dir) (link int) {
	order := orderOf(b.BigEndian)
	countSize, offsetSize := b.sizes()
	b.Bytes = appendUnsigned(order, b.Bytes, countSize, int64(len(d.Entries)))
	at := len(b.Bytes)
	b.padTo(at + len(d.Entries)*(4+2*offsetSize) + offsetSize)
	for _, e := range slices.SortedStableFunc(slices.Values(d.Entries), func(a, b Entry) int { return cmp.Compare(a.Tag, b.Tag) }) {
		count, value := e.Count(), at+4+offsetSize
		switch {
		case e.Sub != nil:
			if count, e.Type = 1, Long; b.Big {
				e.Type = Pointer8
			}
			if e.placed {
				b.putOffset(value, e.offset)
				break
			}
			b.putOffset(value, b.End())
			b.appendDir(e.Sub)
		case len(e.Data) <= offsetSize:
			copy(b.Bytes[value:], e.Data)
		case e.placed:
			b.putOffset(value, e.offset)
		default:
			b.putOffset(value, b.End())
			b.appendValue(e.Data)
		}
		order.PutUint16(b.Bytes[at:], e.Tag)
		order.PutUint16(b.Bytes[at+2:], uint16(e.Type))
		b.putOffset(at+4, int64(count))
		at = value + offsetSize
	}
	return at
}

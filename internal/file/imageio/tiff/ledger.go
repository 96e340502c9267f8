package tiff

import (
	"bytes"
	"io"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
)

// smallestPicture is the fewest bytes that are taken for a picture. Slack of any
// length would be a whole number of smaller ones too often.
const smallestPicture = 64

// An extent is the bytes of a file that hold all the samples of a directory, uncompressed
// and in order. Only there can further planes follow without a directory of their own.
type extent struct{ start, size int64 }

// extent returns that of the page in a file of the given size, or an empty one.
func (p *page) extent(fileSize int64) extent {
	if p.compression != compressionNone || p.Find(tagTileWidth) != nil {
		return extent{}
	}
	g, err := p.grid()
	if err != nil || g.offsets[0] == 0 {
		return extent{}
	}
	row, planes := int64(codec.PackedBytes(g.width*g.channels, p.bits)), int64(g.planes*g.layers)
	if row > fileSize/planes/int64(p.stored.Height) {
		return extent{}
	}
	e := extent{g.offsets[0], row * int64(p.stored.Height) * planes}
	lastRows := int64(p.stored.Height - (g.down-1)*g.height)
	if g.offsets[planes*int64(g.down)-1]+lastRows*row != e.start+e.size {
		return extent{}
	}
	return e
}

// A ledger knows where the parts of a file start, and so which bytes belong to none.
type ledger struct {
	file   *io.SectionReader
	dirs   ifd.Reader
	starts []int64
}

// note adds the parts of l, which was read from d.
func (g *ledger) note(l *link, d *ifd.Dir) {
	g.starts = append(append(g.starts, l.offset), d.Starts...)
	if l.extent.size > 0 {
		g.starts = append(g.starts, l.extent.start)
		return
	}
	offsets, _ := segmentTags(d)
	g.starts = append(g.starts, d.Ints(offsets)...)
}

// close readies the ledger for questions, once all parts have been noted.
func (g *ledger) close() {
	g.starts = append(g.starts, g.file.Size())
	slices.Sort(g.starts)
}

// limit returns the first start of a part from offset on, or the end of the file.
func (g *ledger) limit(offset int64) int64 {
	i, _ := slices.BinarySearch(g.starts, min(offset, g.file.Size()))
	return min(g.starts[i], g.file.Size())
}

// room returns how many times the file has the size of e from its start on, before anything else.
func (g *ledger) room(e extent) int64 {
	end := e.start + e.size
	n := (g.limit(end) - e.start) / e.size
	if n > 1 && g.hasDirectory(end) {
		return 1
	}
	return n
}

// hasDirectory reports whether one starts at the first even offset from the given one on. A
// program that edits a file may leave one behind, to which nothing leads any more.
func (g *ledger) hasDirectory(offset int64) bool {
	d, _, err := g.dirs.Read(offset+offset%2, func(tag uint16) bool { return tag == tagWidth || tag == tagHeight })
	isSide := func(tag uint16) bool { return d.Find(tag) != nil && d.Find(tag).Count() == 1 }
	return err == nil && isSide(tagWidth) && isSide(tagHeight)
}

// isPadding reports whether the bytes from offset up to the next part are all the same.
func (g *ledger) isPadding(offset int64) bool {
	const step = 1 << 16 // bytes that are read at a time
	// Each read has the last byte of the one before.
	for end := g.limit(offset); offset < end; offset += step - 1 {
		b, err := codec.Bytes(g.file, offset, min(step, end-offset))
		if err != nil || bytes.Count(b, b[:1]) != len(b) {
			return false
		}
	}
	return true
}

// audit refuses a file in which a whole number of planes follows the pages of a directory, and
// nothing accounts for them. Other data there that could hold a plane is marked as a trailer.
func (g *ledger) audit(chain []*link) error {
	// Directories may share samples, and then only the one that reaches furthest counts.
	furthest := map[int64]*link{}
	for _, l := range chain {
		limit := g.limit(l.end())
		if other := furthest[limit]; other == nil || l.end() > other.end() {
			furthest[limit] = l
		}
	}
	for _, l := range chain {
		end, plane := l.end(), l.extent.size
		limit := g.limit(end)
		if plane < smallestPicture || limit-end < plane || furthest[limit] != l || g.hasDirectory(end) || g.isPadding(end) {
			continue
		}
		const alignment = 1 // the byte that makes the next offset even
		if (limit-end)%plane <= alignment {
			return codec.Damaged("it holds %d more planes than its directories and descriptions account for, which would be lost; "+
				"save it again from the program that wrote it", (limit-end)/plane*int64(l.page.depth))
		}
		l.trailer = true
	}
	return nil
}

// end returns the offset that follows the extents of all pages of l.
func (l *link) end() int64 {
	return l.extent.start + max(l.extent.size, int64(l.stack.pages)*l.stack.stride)
}

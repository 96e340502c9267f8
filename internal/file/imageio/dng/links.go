package dng

import (
	"io"

	"github.com/denoise/denoise/internal/file/imageio/ifd"
)

// A relinked file has a few of its offsets replaced.
type relinked struct {
	file  io.ReaderAt
	links []link
}

// A link is the bytes of an offset, and where they lie.
type link struct {
	at    int64
	bytes []byte
}

// relink returns the file with its header, and any chain of directories, leading to the new
// places of those that have moved.
func (t *tree) relink(moved map[int64]int64) *io.SectionReader {
	r := relinked{file: t.file, links: []link{{0, t.headerBytes(moved[t.first.offset])}}}
	for _, d := range t.all {
		if to, has := moved[d.next]; has {
			r.links = append(r.links, link{d.LinkAt, t.header.OffsetBytes(to)})
		}
	}
	return io.NewSectionReader(r, 0, t.file.Size())
}

func (r relinked) ReadAt(b []byte, offset int64) (int, error) {
	n, err := r.file.ReadAt(b, offset)
	for _, l := range r.links {
		from, to := max(l.at, offset), min(l.at+int64(len(l.bytes)), offset+int64(n))
		if from < to {
			copy(b[from-offset:to-offset], l.bytes[from-l.at:])
		}
	}
	return n, err
}

// headerBytes returns the start of a file whose first directory is at an offset.
func (t *tree) headerBytes(first int64) []byte {
	b := ifd.Begin(t.header, new(ifd.Dir), "")
	b.Link(first)
	return b.Bytes
}

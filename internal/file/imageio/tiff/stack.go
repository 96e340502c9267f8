package tiff

import (
	"github.com/denoise/denoise/internal/file/imageio/codec"
)

// A stack says how one directory stands for several pages.
type stack struct {
	pages int
	// stride is the bytes from one page to the next where they lie back to back. A
	// volume, which lists the strips or tiles of every slice, has none.
	stride int64
	// single says that the description is true only of a single directory.
	single bool
}

// findStack counts the pages of l, which may be the only directory of its file.
// ImageJ writes stacks over 4 GB with one directory, MetaMorph all of them, and
// tifffile any that it is asked to.
func (l *link) findStack(fileSize int64, only bool, most int) error {
	p := l.page
	l.stack = stack{pages: 1}
	pages := 1
	switch samples := l.area * int64(p.samples); {
	case p.depth > 1:
		// A description has the planes of a volume outside its slices, which pages cannot do.
		pages, l.stack.single = p.depth, p.isPlanar()
	case l.claim.truncated && samples > 0:
		pages, l.stack.single = int(min(l.claim.samples()/samples, codec.MaxSide)), true
	case only && l.claim.images > 0:
		pages = l.claim.images
	case only && p.Find(tagMetaMorphPlanes) != nil:
		pages = p.Find(tagMetaMorphPlanes).Count()
	}
	if pages < 2 {
		l.stack.single = false
		return nil
	}
	if p.depth > 1 {
		// Each layer of tiles has an offset of its own in the file, of 2 bytes or more.
		if int64(pages/min(max(p.Int(tagTileDepth, 1), 1), maxTileDepth)) > fileSize/2 {
			return codec.ErrTruncated
		}
	} else {
		offset := int64(p.Int(tagStripOffsets, 0))
		row, height := int64(codec.PackedBytes(p.stored.Width*p.samples, p.bits)), int64(p.stored.Height)
		switch room := (fileSize - offset) / row / height; {
		case p.compression != compressionNone || offset == 0, room < 2 && !l.stack.single:
			l.stack.single = false
			return nil // a plane that was saved alone, still with the stack's description
		case room < int64(pages):
			l.stack.pages = int(min(max(room, 1), int64(most)))
			return codec.ErrTruncated
		}
		l.stack.stride = row * height
	}
	if pages > most {
		return codec.Unsupported("a stack of %d planes", pages)
	}
	l.stack.pages = pages
	return nil
}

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

// findStack counts the pages of l, which is the i-th of so many directories. It takes no more than most.
func (l *link) findStack(g *ledger, i, directories, most int) (err error) {
	if l.page.depth > 1 {
		l.stack, err = l.volume(g.file.Size())
	} else {
		l.stack, err = l.planes(g, i, directories)
	}
	if pages := l.stack.pages; pages > max(most, 1) {
		l.stack.pages = 1
		return codec.Unsupported("a stack of %d planes", pages)
	}
	return err
}

// onePage is the stack of an ordinary directory.
var onePage = stack{pages: 1}

func (l *link) volume(fileSize int64) (stack, error) {
	p := l.page
	// Each layer of tiles has an offset of its own in the file, of 2 bytes or more.
	if int64(p.depth/min(max(p.Int(tagTileDepth, 1), 1), maxTileDepth)) > fileSize/2 {
		return onePage, codec.ErrTruncated
	}
	// A description has the planes of a volume outside its slices, which pages cannot do.
	return stack{pages: p.depth, single: p.isPlanar()}, nil
}

// planes returns the stack of the planes that lie back to back from those of l on.
func (l *link) planes(g *ledger, i, directories int) (stack, error) {
	s := l.claimed(directories == 1)
	if s.pages < 2 || l.extent.size == 0 {
		return onePage, nil
	}
	room := g.room(l.extent)
	switch truncated := l.claim.array.truncated; {
	case room >= int64(s.pages):
		return s, nil
	case truncated && directories-i >= s.pages:
		return onePage, nil // the planes have directories after all
	case !truncated && (room < 2 || g.isPadding(l.end())):
		return onePage, nil // a plane that was saved alone, still with the stack's description
	}
	return stack{pages: int(max(room, 1))}, codec.ErrTruncated
}

// claimed returns the stack that the tags of l speak of, which may be the only directory of its file.
// ImageJ writes stacks over 4 GB with one directory, MetaMorph all of them, and tifffile any that
// it is asked to, though its older versions do not say so.
func (l *link) claimed(only bool) stack {
	s, array := stack{stride: l.extent.size}, l.claim.array
	parts := int(min(array.parts(l.area*int64(l.page.samples)), codec.MaxSide))
	switch metaMorph := l.page.Find(tagMetaMorphPlanes); {
	case array.truncated:
		s.pages, s.single = parts, true
	case !only:
	case l.claim.images > 1:
		s.pages = l.claim.images
	case metaMorph != nil:
		s.pages = metaMorph.Count()
	default:
		s.pages, s.single = parts, true
	}
	return s
}

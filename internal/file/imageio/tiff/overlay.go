package tiff

import (
	"io"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/picture/raster"
)

// An overlay copies a file with new samples in the place of the old. Zeiss, MetaMorph and
// Micro-Manager fill their files with offsets in layouts of their own, which then all stay true.
type overlay struct {
	w      io.Writer
	source *source
	done   int   // pages
	at     int64 // how far the file has been written

	description   []byte // replaces the first page's
	descriptionAt int64
}

// plainSegments returns page i with its segments, or no segments if its samples are not stored as they are.
func (s *source) plainSegments(i int) (*page, []segment) {
	p, err := s.page(i)
	if err != nil || p.compression != compressionNone || p.palette != nil || p.isYCbCr() || p.bits != 8*p.stored.Type.Size() ||
		tileOf(p.Dir) != [2]int{} || p.Int(tagFillOrder, 1) != 1 {
		return nil, nil
	}
	g, err := p.grid()
	if err != nil {
		return nil, nil
	}
	segments, err := p.segments(g, s.file)
	if err != nil || len(segments) != g.down*g.planes {
		return nil, nil
	}
	for i, segment := range segments {
		segments[i].size = int64(segment.width*g.channels*p.stored.Type.Size()) * int64(segment.height)
	}
	return p, segments
}

// canOverlay reports whether pages of these layouts fit where the file has its own, in their order.
func (s *source) canOverlay(pages []raster.Layout) bool {
	var end int64
	for i, l := range pages {
		p, segments := s.plainSegments(i)
		if segments == nil || p.layout != l {
			return false
		}
		for _, c := range s.pages[i].companions {
			if c.nested || c.role == overview && c.tile != [2]int{} { // more than a thumbnail
				return false
			}
		}
		for _, segment := range segments {
			if segment.offset < end || !codec.Within(s.file, segment.offset, segment.size) {
				return false
			}
			end = segment.offset + segment.size
		}
	}
	return true
}

func newOverlay(w io.Writer, s *source, opts codec.Options) *overlay {
	o := &overlay{w: w, source: s}
	if first, err := s.read(s.dirs.First, ifd.All); err == nil {
		if e := first.Find(exif.TagDescription); e != nil && isOME(e.Data) && e.Offset() > 0 {
			var inSet bool
			o.descriptionAt = e.Offset()
			if o.description, inSet = anonymous(e.Data); inSet {
				opts.Warn(omeSetWarning)
			}
		}
	}
	return o
}

func (o *overlay) Close() error { return nil }

func (o *overlay) Page(v raster.View) error {
	p, segments := o.source.plainSegments(o.done)
	if segments == nil {
		return codec.Damaged("it changed while it was read")
	}
	packer := newPacking(v, p.BigEndian, false).newPacker()
	for _, s := range segments {
		if err := o.copyTo(s.offset); err != nil {
			return err
		}
		if err := packer.write(o.w, s); err != nil {
			return err
		}
		o.at += s.size
	}
	if o.done++; o.done == len(o.source.pages) {
		return o.copyTo(o.source.file.Size())
	}
	return nil
}

// copyTo copies the file as far as the given offset.
func (o *overlay) copyTo(end int64) error {
	if n := int64(len(o.description)); n > 0 && o.at <= o.descriptionAt && o.descriptionAt+n <= end {
		if err := codec.Copy(o.w, o.source.file, o.at, o.descriptionAt-o.at); err != nil {
			return err
		}
		if _, err := o.w.Write(o.description); err != nil {
			return err
		}
		o.at = o.descriptionAt + n
	}
	from := o.at
	o.at = end
	return codec.Copy(o.w, o.source.file, from, end-from)
}

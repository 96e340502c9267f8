package fits

import (
	"context"
	"io"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// An encoder writes pages as images: those of a source, among its other units, or new ones.
type encoder struct {
	w      io.Writer
	pages  int
	isCube bool // pages of another format make one image
	opts   codec.Options
	source *source // nil if the pages come from another format

	done   int
	copied int64  // how far the source has been written
	image  *image // the one that is being written
}

// NewEncoder is a codec.NewEncoder for pages without alpha. Gray pages of one layout
// become a cube. Otherwise each page is a unit, with a plane for each channel.
func NewEncoder(_ context.Context, w io.Writer, pages []raster.Layout, opts codec.Options) (codec.Encoder, error) {
	differs := func(l raster.Layout) bool { return l != pages[0] || l.Channels() > 1 }
	return &encoder{w: w, pages: len(pages), isCube: !slices.ContainsFunc(pages, differs), opts: opts}, nil
}

func (s *source) rewrite(_ context.Context, w io.Writer, pages []raster.Layout, opts codec.Options) (codec.Encoder, error) {
	e := &encoder{w: w, pages: len(pages), opts: opts, source: s}
	rescaled := slices.DeleteFunc(slices.Clone(s.pictures), func(u *unit) bool { return !u.isRescaled(opts.Depth) })
	e.warnOfCopies(len(rescaled) > 0)
	return e, e.revisePrimary(rescaled)
}

func (e *encoder) Close() error {
	e.endImage()
	return nil
}

func (e *encoder) endImage() {
	if e.image != nil {
		e.image.release()
		e.image = nil
	}
}

func (e *encoder) Page(v raster.View) error {
	var old io.Reader // the samples that v replaces
	if e.source != nil {
		p := e.source.pages[e.done]
		old = io.NewSectionReader(e.source.file, p.offset(), p.size)
		if p.index == 0 {
			if err := codec.Copy(e.w, e.source.file, e.copied, p.start-e.copied); err != nil {
				return err
			}
			e.image, e.copied = e.revised(p.unit, v), p.end()
		}
		if err := e.noteChange(p, v); err != nil {
			return err
		}
	} else if e.image == nil {
		e.image = e.fresh(v)
	}
	if err := e.image.add(e.w, v, old); err != nil {
		return err
	}
	e.done++
	if e.image.left == 0 {
		e.endImage()
	}
	if e.done == e.pages && e.source != nil && e.copied < e.source.file.Size() {
		return codec.Copy(e.w, e.source.file, e.copied, e.source.file.Size()-e.copied)
	}
	return nil
}

// noteChange gives the image its HISTORY if v, which replaces p, is the first of its pages to differ.
func (e *encoder) noteChange(p plane, v raster.View) error {
	if e.image.edited {
		return nil
	}
	differs, err := e.source.differs(p, v, e.opts.Depth)
	if differs {
		e.image.edited, e.image.history = true, editedHistory(e.opts)
	}
	return err
}

// fresh returns an image that starts with the page v of another format.
func (e *encoder) fresh(v raster.View) *image {
	m := &image{left: 1, edited: true, history: editedHistory(e.opts)}
	planes := int64(v.Channels())
	if e.isCube {
		m.left = int64(e.pages)
		planes = m.left
	}
	h := &m.header
	if e.done == 0 {
		h.set("SIMPLE", "T")
	} else {
		h.set("XTENSION", "'IMAGE   '")
	}
	h.setInteger("BITPIX", 0) // its place is fixed
	h.setInteger("NAXIS", min(planes+1, 3))
	h.setInteger("NAXIS1", int64(v.Width))
	h.setInteger("NAXIS2", int64(v.Height))
	if planes > 1 {
		h.setInteger("NAXIS3", planes)
	}
	if e.done > 0 {
		h.setInteger("PCOUNT", 0)
		h.setInteger("GCOUNT", 1)
		h.set("EXTNAME", "'SCI     '") // or it might be taken for a mask of the first
		h.setInteger("EXTVER", int64(e.done))
	} else if m.left < int64(e.pages) {
		h.set("EXTEND", "T")
	}
	if planes == 3 && v.Model != raster.RGB {
		h.set("CTYPE3", "'PLANE   '") // or it would be read as colour
	}
	m.describe(v, raster.Unscaled)
	h.setPattern(v)
	for _, text := range v.Meta.Text {
		h.remark("COMMENT", text.Value)
	}
	return m
}

// revised returns the image that replaces u, and starts with v.
func (e *encoder) revised(u *unit, v raster.View) *image {
	m := &image{header: slices.Clone(u.header), samples: u.samples, physical: u.physical(), left: u.pages}
	m.blank, m.hasBlank = u.blank()
	keepsSamples := v.Layout == u.layout && (e.opts.Depth == "" || u.bitpix != 64)
	if keepsSamples {
		return m
	}
	m.history, m.rescaled = convertedHistory, u.isRescaled(e.opts.Depth)
	physical := u.physical()
	if m.rescaled {
		keys := u.valueKeys()
		if physical != raster.Unscaled {
			keys = append(keys, "BSCALE", "BZERO")
		}
		e.dropCards(&m.header, keys)
		physical = raster.Unscaled
	}
	m.describe(v, physical)
	return m
}

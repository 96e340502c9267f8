package fits

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// An encoder writes pages as images: those of a source, among its other units, or new ones.
type encoder struct {
	w      io.Writer
	pages  []raster.Layout
	opts   codec.Options
	source *source // nil if the pages come from another format

	done   int
	copied int64  // how far the source has been written
	image  *image // the one that is being written
}

// NewEncoder is a codec.NewEncoder for pages without alpha. Gray pages of one layout
// become a cube. Otherwise each page is a unit, with a plane for each channel.
func NewEncoder(_ context.Context, w io.Writer, pages []raster.Layout, opts codec.Options) (codec.Encoder, error) {
	return &encoder{w: w, pages: pages, opts: opts}, nil
}

func (s *source) rewrite(_ context.Context, w io.Writer, pages []raster.Layout, opts codec.Options) (codec.Encoder, error) {
	if s.ancillary != nil {
		opts.Warn("flags, masks and errors are copied, not denoised: the extensions " + strconv.QuoteToASCII(strings.Join(s.ancillary, ", ")))
	}
	return &encoder{w: w, pages: pages, opts: opts, source: s}, nil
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
	if e.done == len(e.pages) && e.source != nil && e.copied < e.source.file.Size() {
		return codec.Copy(e.w, e.source.file, e.copied, e.source.file.Size()-e.copied)
	}
	return nil
}

// fresh returns an image that starts with the page v of another format.
func (e *encoder) fresh(v raster.View) *image {
	m := &image{left: 1}
	planes := int64(v.Channels())
	if planes == 1 && !slices.ContainsFunc(e.pages, func(l raster.Layout) bool { return l != e.pages[0] }) {
		m.left = int64(len(e.pages))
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
	} else if m.left < int64(len(e.pages)) {
		h.set("EXTEND", "T")
	}
	if planes == 3 && v.Model != raster.RGB {
		h.set("CTYPE3", "'PLANE   '") // or it would be read as colour
	}
	m.describe(v, raster.Unscaled)
	for _, text := range v.Meta.Text {
		h.remark("COMMENT", text.Value)
	}
	e.addHistory(h)
	return m
}

// valueKeys are the cards that are true only of the values at their own depth.
var valueKeys = []string{"BUNIT", "SATURATE", "SATLEVEL", "PEDESTAL", "CBLACK", "CWHITE", "GAIN", "EGAIN", "PHOTFLAM", "PHOTFNU", "MAGZP", "MAGZERO"}

// revised returns the image that replaces u, and starts with v.
func (e *encoder) revised(u *unit, v raster.View) *image {
	m := &image{header: slices.Clone(u.header), samples: u.samples, physical: u.physical(), left: u.pages}
	m.blank, m.hasBlank = u.blank()
	if depth := e.opts.Depth; v.Layout != u.layout || depth != "" && u.bitpix == 64 {
		physical := u.physical()
		if m.rescaled = depth.Rescaling(u.layout) != raster.Unscaled; m.rescaled {
			if lost := m.remove(valueKeys...); lost != nil || physical != raster.Unscaled {
				if physical != raster.Unscaled {
					lost = append(lost, "BSCALE", "BZERO")
				}
				e.opts.Warn("dropped the cards " + strings.Join(lost, ", ") + ", which are for another depth; -depth counts keeps them")
			}
			physical = raster.Unscaled
		}
		m.describe(v, physical)
	}
	e.addHistory(&m.header)
	return m
}

func (e *encoder) addHistory(h *header) {
	h.remark("HISTORY", cmp.Or(e.opts.History, "Written by denoise"))
}

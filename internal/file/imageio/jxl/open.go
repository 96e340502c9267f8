// Package jxl reads and writes JPEG XL. Its header and its boxes of metadata are
// handled here, and its pixels by vips.
package jxl

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/bmff"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/file/imageio/jpeg"
	"github.com/denoise/denoise/internal/file/imageio/vips"
	"github.com/denoise/denoise/internal/picture/raster"
)

type decoder struct {
	*header
	file   *io.SectionReader
	meta   raster.Meta
	packed []string           // the kinds of the compressed boxes
	turn   raster.Orientation // that only EXIF asks for
}

// Open reads the header and the metadata. It runs no program until the page is decoded.
func Open(ctx context.Context, in codec.Input) (*codec.File, error) {
	boxes, listErr := listBoxes(in.File)
	h, err := headerOf(boxes)
	if err != nil {
		return nil, err
	}
	if listErr != nil {
		return codec.Announced(h.Layout), listErr
	}
	d := &decoder{header: h, file: in.File}
	d.meta, d.packed, err = readMeta(boxes)
	if err != nil {
		return nil, err
	}
	if !h.turned {
		d.turn = bmff.TurnInEXIF(d.meta, h.Layout)
	}
	shown := h.Layout
	if d.turn.Transposes() {
		shown.Width, shown.Height = shown.Height, shown.Width
	}
	return codec.OnePage(shown, func() (*raster.Image, error) { return d.decode(ctx) }), nil
}

func (d *decoder) decode(ctx context.Context) (*raster.Image, error) {
	fill := func(w io.Writer) error { return codec.Copy(w, d.file, 0, d.file.Size()) }
	m, err := vips.Load(ctx, "jxlload", fill, d.Layout)
	if err != nil {
		return nil, err
	}
	meta := d.completeMeta(m.Meta)
	m.Meta.Orientation = d.turn
	m = m.Oriented(raster.Upright)
	m.Meta = bmff.Upright(meta)
	return m, nil
}

// completeMeta returns the file's metadata with what only vips has found: the profile of the pixels
// that it gave and, in its later versions, what is compressed.
func (d *decoder) completeMeta(found raster.Meta) raster.Meta {
	meta := d.meta
	meta.Dropped = slices.Concat(meta.Dropped, d.dropped)
	for _, kind := range d.packed {
		switch {
		case kind == exifBox && found.EXIF != nil:
			exif.Adopt(&meta, found.EXIF)
		case kind == xmpBox && found.XMP != nil:
			meta.XMP = found.XMP
		default:
			meta.Dropped = append(meta.Dropped, boxName(kind)+", which is compressed, and which the installed vips does not unpack")
		}
	}
	meta.XMP = jpeg.WithoutClaims(meta.XMP)

	if d.colour.IsHDR() { // which a profile would only approximate
		d.colour.AddTo(&meta)
	} else {
		meta.ICC = found.ICC
	}
	if d.xyb && d.hasProfile {
		meta.Dropped = append(meta.Dropped, "the ICC colour profile of the lossy JPEG XL, which vips gives as linear sRGB: vivid colours are clipped, and shadows may band")
	}
	switch {
	case d.Type != raster.Uint16:
	case d.bits < 16:
		meta.Storage.Bits = d.bits
	case d.bits > 16:
		meta.Dropped = append(meta.Dropped, fmt.Sprintf("the low bits of the %d-bit samples, of which vips gives 16", d.bits))
	}
	return meta
}

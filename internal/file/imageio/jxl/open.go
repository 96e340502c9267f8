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
	"github.com/denoise/denoise/internal/file/imageio/vips"
	"github.com/denoise/denoise/internal/picture/raster"
)

type decoder struct {
	*header
	file *io.SectionReader
	meta raster.Meta
	turn raster.Orientation // that only EXIF asks for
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
	d := &decoder{header: h, file: in.File, meta: readMeta(boxes)}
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
	meta := d.completeMeta(m.Meta.ICC)
	m.Meta.Orientation = d.turn
	m = m.Oriented(raster.Upright)
	m.Meta = bmff.Upright(meta)
	return m, nil
}

// completeMeta returns the file's metadata with the profile of the pixels that vips gave.
func (d *decoder) completeMeta(profile []byte) raster.Meta {
	meta := d.meta
	meta.Dropped = slices.Concat(meta.Dropped, d.dropped)
	if d.colour.IsHDR() { // which a profile would only approximate
		d.colour.AddTo(&meta)
	} else {
		meta.ICC = profile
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

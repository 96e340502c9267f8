package jxl

import (
	"bytes"
	"context"
	"fmt"
	"io"

	"github.com/denoise/denoise/internal/file/imageio/bmff"
	"github.com/denoise/denoise/internal/file/imageio/cicp"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/vips"
	"github.com/denoise/denoise/internal/picture/raster"
)

// losslessQuality is the quality that changes no sample, as with cjxl.
const losslessQuality = 100

type encoder struct {
	ctx  context.Context
	w    io.Writer
	opts codec.Options
}

// NewEncoder returns the encoder of one page, of a layout that vips.Save takes.
func NewEncoder(ctx context.Context, w io.Writer, _ []raster.Layout, opts codec.Options) (codec.Encoder, error) {
	return &encoder{ctx, w, opts}, vips.Find()
}

func (e *encoder) Page(v raster.View) error {
	// vips takes colour only as a profile, which libjxl turns into code points where it can.
	// Without one, it would call floats linear.
	colour := cicp.Of(v.Meta)
	if colour.IsHDR() || len(v.Meta.ICC) == 0 && (v.Type.IsFloat() || !colour.IsPlain()) {
		v.Meta.ICC = colour.Profile(v.Model)
		if v.Meta.ICC == nil {
			e.opts.Drop(fmt.Sprintf("the colour space (%v)", colour))
		}
	}
	boxes, h, err := e.code(v, e.opts.Quality)
	if err == nil && h.xyb && h.hasProfile {
		e.opts.Warn("written without loss, since vips would not get this ICC colour profile back from a lossy JPEG XL")
		boxes, h, err = e.code(v, losslessQuality)
	}
	if err != nil {
		return err
	}
	if colour.IsHDR() && h.colour != colour {
		e.opts.Warn(cicp.OnlyAsProfile(colour))
	}
	return writeBoxes(e.w, boxes, v.Meta)
}

func (e *encoder) Close() error { return nil }

// code returns the file that vips makes of v.
func (e *encoder) code(v raster.View, quality int) ([]bmff.Box, *header, error) {
	option := fmt.Sprint("--Q=", quality)
	if quality == losslessQuality {
		option = "--lossless"
	}
	file, err := vips.Save(e.ctx, "jxlsave", v, option)
	if err != nil {
		return nil, nil, err
	}
	boxes, listErr := listBoxes(io.NewSectionReader(bytes.NewReader(file), 0, int64(len(file))))
	h, err := headerOf(boxes)
	if listErr != nil || err != nil || h.Layout != v.Layout {
		return nil, nil, vips.ErrResult
	}
	return boxes, h, nil
}

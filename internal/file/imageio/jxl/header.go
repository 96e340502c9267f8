package jxl

import (
	"cmp"

	"github.com/denoise/denoise/internal/file/imageio/cicp"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A header is what the start of a codestream says, as ISO/IEC 18181-1 lays it out.
type header struct {
	raster.Layout // as it is shown
	bits          int
	turned        bool // by the decoder
	xyb           bool // the pixels are coded in a colour space of the format's own, as lossy ones are
	hasProfile    bool
	colour        cicp.Colour // Unspecified if code points cannot say it
	dropped       []string
}

var errAnimation = codec.Refusal("it is an animation, of which vips would read one frame; " +
	"convert it first, for example with `djxl IN out.apng`")

func readHeader(stream []byte) (*header, error) {
	r := &bitReader{data: stream}
	if signature := r.bits(16); signature != 0x0aff && !r.short {
		return nil, codec.Damaged("it has no JPEG XL codestream")
	}
	h := &header{bits: 8, xyb: true, colour: cicp.SRGB}
	h.Model = raster.RGB
	h.Width, h.Height = r.size()
	var err error
	if allDefault := r.flag(); !allDefault {
		err = h.readMetadata(r)
	}
	if r.short {
		return nil, codec.ErrTruncated
	}
	return h, cmp.Or(err, codec.CheckSize(h.Width, h.Height))
}

func (h *header) readMetadata(r *bitReader) error {
	if hasExtraFields := r.flag(); hasExtraFields {
		orientation := raster.Orientation(r.bits(3) + 1)
		h.turned = !orientation.IsUpright()
		if orientation.Transposes() {
			h.Width, h.Height = h.Height, h.Width
		}
		if hasDisplaySize := r.flag(); hasDisplaySize {
			r.size()
		}
		if hasPreview := r.flag(); hasPreview {
			r.skipPreviewSize()
			h.dropped = append(h.dropped, "the preview")
		}
		if isAnimation := r.flag(); isAnimation {
			return errAnimation
		}
	}
	h.Type, h.bits = r.depth()
	r.flag() // whether 16 bits do for the decoder's buffers
	for range r.choice(span{0, 0}, span{1, 0}, span{2, 4}, span{1, 12}) {
		if err := h.readExtraChannel(r); err != nil {
			return err
		}
	}
	h.xyb = r.flag()
	if isSRGB := r.flag(); !isSRGB {
		h.readColour(r)
	}
	return nil
}

// The kinds of extra channel that need more than a warning.
const (
	alphaChannel  = 0
	depthChannel  = 1
	spotChannel   = 2
	blackChannel  = 4
	mosaicChannel = 5
)

func (h *header) readExtraChannel(r *bitReader) error {
	kind, alpha := alphaChannel, raster.Straight
	if allDefault := r.flag(); !allDefault {
		kind = r.enum()
		r.depth()
		r.choice(span{0, 0}, span{3, 0}, span{4, 0}, span{1, 3}) // how much smaller it is
		nameBytes := r.choice(span{0, 0}, span{0, 4}, span{16, 5}, span{48, 10})
		r.skip(8 * nameBytes)
		if kind == alphaChannel && r.flag() {
			alpha = raster.Premultiplied
		}
	}
	name := "an extra channel"
	switch kind {
	case alphaChannel:
		if h.Alpha == raster.NoAlpha {
			h.Extra, h.Alpha = 1, alpha
			return nil
		}
	case depthChannel:
		name = "the depth map"
	case spotChannel:
		r.skip(4 * 16) // its colour, in half floats
		name = "the channel of a spot colour"
	case blackChannel:
		return codec.Unsupported("CMYK in JPEG XL")
	case mosaicChannel:
		r.choice(span{1, 0}, span{0, 2}, span{3, 4}, span{19, 8})
	}
	h.dropped = append(h.dropped, name)
	return nil
}

// The values that describe colour. Primaries and curves have the numbers of H.273.
const (
	graySpace = 1
	xybSpace  = 2

	d65White = 1
	custom   = 2 // a white or primaries whose coordinates follow
	dciWhite = 11
)

func (h *header) readColour(r *bitReader) {
	h.colour = cicp.Unspecified
	h.hasProfile = r.flag()
	space := r.enum()
	if space == graySpace {
		h.Model = raster.Gray
	}
	if h.hasProfile || space == xybSpace {
		return
	}
	white := r.enum()
	if white == custom {
		r.skipCoordinates(2)
	}
	primaries := cicp.BT709
	if space != graySpace {
		primaries = r.enum()
	}
	if primaries == custom {
		r.skipCoordinates(6)
	}
	if hasGamma := r.flag(); hasGamma {
		return
	}
	transfer := byte(r.enum())
	switch {
	case primaries == cicp.DCIP3 && white == d65White:
		h.colour = cicp.Colour{Primaries: cicp.DisplayP3, Transfer: transfer}
	case primaries == cicp.DCIP3 && white == dciWhite, primaries != custom && white == d65White:
		h.colour = cicp.Colour{Primaries: byte(primaries), Transfer: transfer}
	}
}

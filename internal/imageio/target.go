package imageio

import (
	"io"

	"github.com/denoise/denoise/internal/imageio/bmp"
	"github.com/denoise/denoise/internal/imageio/codec"
	"github.com/denoise/denoise/internal/imageio/jpeg"
	"github.com/denoise/denoise/internal/imageio/png"
	"github.com/denoise/denoise/internal/imageio/pnm"
	"github.com/denoise/denoise/internal/imageio/raster"
	"github.com/denoise/denoise/internal/imageio/webp"
)

// A feature is something that some formats hold and others do not.
type feature uint

const (
	gray feature = 1 << iota
	rgb
	cmyk
	alpha
	extras   // premultiplied alpha, and channels that are not alpha
	shallow  // gray of 1, 2 or 4 bits
	deep     // 16 bits
	anyWhite // any largest sample value
	anyType  // every raster.Type, half floats, and any whole number of bits
	floatOnly
	sequence // pictures one after another, which only readers of Netpbm streams expect
	pages
	orientation // a tag that viewers obey
	resolution
	profile
	exifData
	xmpData
	photoshop
	comments // text without a keyword
	keywords // text with any keyword
)

// A target is what an output format holds, and its encoder.
type target struct {
	features feature
	maxSide  int
	encode   func(io.Writer, raster.View, codec.Options) error // nil for TIFF, whose pages depend on each other
}

func (t target) has(f feature) bool { return t.features&f != 0 }

const (
	netpbm   = deep | anyWhite | sequence | comments
	embedded = resolution | profile | exifData | xmpData
)

var targets = map[Format]target{
	PNG:  {gray | rgb | alpha | shallow | deep | embedded | photoshop | keywords, codec.MaxSide, png.Encode},
	JPEG: {gray | rgb | cmyk | orientation | embedded | photoshop | comments, jpeg.MaxSide, jpeg.Encode},
	TIFF: {gray | rgb | cmyk | alpha | extras | shallow | anyType | pages | orientation | embedded | photoshop, codec.MaxSide, nil},
	WebP: {rgb | alpha | embedded, webp.MaxSide, webp.Encode},
	BMP:  {gray | rgb | alpha | resolution | profile, codec.MaxSide, bmp.Encode},
	PGM:  {gray | netpbm, codec.MaxSide, pnm.Encode},
	PPM:  {rgb | netpbm, codec.MaxSide, pnm.Encode},
	PNM:  {gray | rgb | netpbm, codec.MaxSide, pnm.Encode},
	PAM:  {gray | rgb | cmyk | alpha | netpbm, codec.MaxSide, pnm.EncodePAM},
	PFM:  {gray | rgb | floatOnly | sequence, codec.MaxSide, pnm.EncodePFM},
}

// layout returns the nearest layout to l that the format holds.
func (t target) layout(l raster.Layout) raster.Layout {
	if !t.has([...]feature{gray, rgb, cmyk}[l.Model]) {
		if l.Model = raster.RGB; !t.has(rgb) {
			l.Model = raster.Gray
		}
	}
	switch {
	case t.has(extras):
	case t.has(alpha) && l.Alpha != raster.NoAlpha:
		l.Extra, l.Alpha = 1, raster.Straight
	default:
		l.Extra, l.Alpha = 0, raster.NoAlpha
	}
	switch {
	case t.has(floatOnly):
		l.Type, l.Max = raster.Float32, 0
	case t.has(anyType) && l.Max&(l.Max+1) == 0, t.has(anyWhite) && l.Type <= raster.Uint16:
	case t.has(anyType):
		l.Max = 0
	case t.has(deep) && l.Type.Size() > 1:
		l.Type, l.Max = raster.Uint16, 0
	default:
		l.Type, l.Max = raster.Uint8, 0
	}
	return l
}

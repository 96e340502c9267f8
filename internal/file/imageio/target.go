package imageio

import (
	"io"

	"github.com/denoise/denoise/internal/file/imageio/bmp"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/fits"
	"github.com/denoise/denoise/internal/file/imageio/jpeg"
	"github.com/denoise/denoise/internal/file/imageio/png"
	"github.com/denoise/denoise/internal/file/imageio/pnm"
	"github.com/denoise/denoise/internal/file/imageio/tiff"
	"github.com/denoise/denoise/internal/file/imageio/webp"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A feature is something that some formats hold and others do not.
type feature uint

const (
	gray feature = 1 << iota
	rgb
	cmyk
	alpha
	extras   // premultiplied alpha, and channels that are not alpha
	bands    // further channels of a page without alpha
	shallow  // gray of 1, 2 or 4 bits
	deep     // 16 bits
	anyWhite // any largest sample value
	anyType  // every raster.Type, and any whole number of bits
	halves   // 16-bit floats
	noData   // a value that marks missing samples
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
	encoder  codec.NewEncoder
}

// pageByPage is the encoder of a format whose pages do not depend on each other.
type pageByPage func(raster.View) error

func (e pageByPage) Page(v raster.View) error { return e(v) }
func (pageByPage) Release()                   {}

func each(encode func(io.Writer, raster.View, codec.Options) error) codec.NewEncoder {
	return func(w io.Writer, _ []raster.Layout, opts codec.Options) codec.Encoder {
		return pageByPage(func(v raster.View) error { return encode(w, v, opts) })
	}
}

func (t target) has(f feature) bool { return t.features&f != 0 }

const (
	netpbm   = deep | anyWhite | sequence | comments
	embedded = resolution | profile | exifData | xmpData
)

var targets = map[Format]target{
	PNG:  {gray | rgb | alpha | shallow | deep | embedded | photoshop | keywords, codec.MaxSide, each(png.Encode)},
	JPEG: {gray | rgb | cmyk | orientation | embedded | photoshop | comments, jpeg.MaxSide, each(jpeg.Encode)},
	TIFF: {gray | rgb | cmyk | alpha | extras | shallow | anyType | halves | noData | pages | orientation | embedded | photoshop, codec.MaxSide, tiff.NewEncoder},
	FITS: {gray | rgb | bands | anyType | noData | pages | comments, codec.MaxSide, fits.NewEncoder},
	WebP: {rgb | alpha | embedded, webp.MaxSide, each(webp.Encode)},
	BMP:  {gray | rgb | alpha | resolution | profile, codec.MaxSide, each(bmp.Encode)},
	PGM:  {gray | netpbm, codec.MaxSide, each(pnm.Encode)},
	PPM:  {rgb | netpbm, codec.MaxSide, each(pnm.Encode)},
	PNM:  {gray | rgb | netpbm, codec.MaxSide, each(pnm.Encode)},
	PAM:  {gray | rgb | cmyk | alpha | netpbm, codec.MaxSide, each(pnm.EncodePAM)},
	PFM:  {gray | rgb | floatOnly | sequence, codec.MaxSide, each(pnm.EncodePFM)},
}

// layout returns the nearest layout to l that the format holds.
func (t target) layout(l raster.Layout) raster.Layout {
	model := l.Model
	if !t.has([...]feature{gray, rgb, cmyk}[l.Model]) {
		if l.Model = raster.RGB; !t.has(rgb) {
			l.Model = raster.Gray
		}
	}
	switch {
	case t.has(extras), t.has(bands) && l.Alpha == raster.NoAlpha && l.Model == model:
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

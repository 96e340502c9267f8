package imageio

import (
	"context"
	"io"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/tiff"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A row is all that this package knows of one format.
type row struct {
	name     Format
	suffixes string  // of file names, between spaces, the usual one first
	matches  sniffer // nil if no file is recognised as this format
	// confirms, if set, looks deeper into a file that matches, where the first bytes do not tell.
	confirms func(*io.SectionReader) bool

	// A file that matches is opened, unless there is a refusal.
	refusal  error
	open     codec.Opener
	streamed bool         // open reads from start to end, so a pipe needs no copy
	light    raster.Light // of its values, unless a page says otherwise
	// places says where each page lies in a hyperstack. If it is nil, they follow each other.
	places func(*Reader) ([]tiff.Place, error)

	encoder   codec.NewEncoder // nil if the format is not written
	writtenAs Format           // what stands in for a format that is only read
	features  feature
	maxSide   int // in pixels; 0 for no limit of its own
	// resolutionInEXIF reports whether only EXIF can hold a page's resolution. It may be nil.
	resolutionInEXIF func(raster.View) bool
}

// A feature is something that some formats hold and others do not.
type feature uint64

const (
	gray feature = 1 << iota
	rgb
	cmyk
	alpha
	extras   // premultiplied alpha, and channels that are not alpha
	bands    // further channels of a page without alpha
	shallow  // gray of 1, 2 or 4 bits
	deep     // 16 bits
	middling // 10 and 12 bits
	anyWhite // any largest sample value
	anyType  // every raster.Type, and any whole number of bits
	packed   // samples with no more bits than they need
	halves   // 16-bit floats
	noData   // a value that marks missing samples
	floatOnly
	rgbFloats // 32-bit floats, but not in gray
	lossy     // compression at a chosen quality
	sequence  // pictures one after another, which only readers of Netpbm streams expect
	pages
	frames      // video, and nothing else
	clips       // compressed video with its sound and more, which ffmpeg reads and writes
	mosaics     // the pattern of a colour filter
	original    // what a camera's sensor saw, which is converted neither to a picture nor from one
	orientation // a tag that viewers obey
	resolution
	profile
	strictProfile // only a profile of the page's own channels
	codedColour   // the code points of package cicp
	exifData
	mergedEXIF // EXIF's tags among the format's own, and so never the block as it is
	xmpData
	photoshop
	comments // text without a keyword
	keywords // text with any keyword
	trailer  // JPEG's gain maps and videos after the picture, of which the XMP tells

	netpbm   = deep | anyWhite | sequence | comments
	embedded = resolution | profile | exifData | xmpData

	heifFeatures = gray | rgb | alpha | deep | middling | anyWhite | lossy | pages | embedded | strictProfile | codedColour
)

func (r row) has(f feature) bool { return r.features&f != 0 }

// layout returns the nearest layout to l that the format holds.
func (r row) layout(l raster.Layout) raster.Layout {
	holdsModel := r.has([...]feature{raster.Gray: gray, raster.RGB: rgb, raster.CMYK: cmyk}[l.Model])
	switch {
	case holdsModel:
	case r.has(rgb):
		l.Model = raster.RGB
	default:
		l.Model = raster.Gray
	}
	switch {
	case r.has(extras), r.has(bands) && l.Alpha == raster.NoAlpha && holdsModel:
	case r.has(alpha) && l.Alpha != raster.NoAlpha:
		l.Extra, l.Alpha = 1, raster.Straight
	default:
		l.Extra, l.Alpha = 0, raster.NoAlpha
	}
	wholeBits := l.Max&(l.Max+1) == 0
	switch {
	case r.has(floatOnly):
		l.Type, l.Max = raster.Float32, 0
	case r.has(rgbFloats) && l.Type.IsFloat():
		l.Model, l.Type = raster.RGB, raster.Float32
	case r.has(anyType) && wholeBits, r.has(anyWhite) && l.Type <= raster.Uint16:
	case r.has(anyType):
		l.Max = 0
	case r.has(deep) && l.Type.Size() > 1:
		l.Type, l.Max = raster.Uint16, 0
	default:
		l.Type, l.Max = raster.Uint8, 0
	}
	return l
}

// fromFile makes an Opener of a reader that needs only the file.
func fromFile(open func(*io.SectionReader) (*codec.File, error)) codec.Opener {
	return func(_ context.Context, in codec.Input) (*codec.File, error) { return open(in.File) }
}

// eachPage makes the encoder of a format whose pages do not depend on each other.
func eachPage(encode func(io.Writer, raster.View, codec.Options) error) codec.NewEncoder {
	return func(_ context.Context, w io.Writer, _ []raster.Layout, opts codec.Options) (codec.Encoder, error) {
		return codec.PageEncoder(func(v raster.View) error { return encode(w, v, opts) }), nil
	}
}

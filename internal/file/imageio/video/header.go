// Package video describes the frames of a video, whatever file they come in, and takes them
// apart into pages. It converts no colours: luma and chroma are gray pages at their own
// resolutions, and RGB is one page of colour.
package video

import (
	"fmt"

	"github.com/denoise/denoise/internal/picture/raster"
)

// The samplings that are not named by three digits, as 420 is.
const (
	Mono = "mono"
	RGB  = "rgb"
)

// Halvings has, for each sampling of chroma, how often its resolution is halved across and down.
var Halvings = map[string][2]int{"444": {0, 0}, "440": {0, 1}, "422": {1, 0}, "420": {1, 1}, "411": {2, 0}, "410": {2, 2}}

// A Header describes every frame of a stream.
type Header struct {
	Width, Height int
	Bits          int    // of a sample, 8 to 16
	Sampling      string // Mono, RGB or a key of Halvings
	Alpha         bool
	FullRange     bool
	Siting        string // where chroma lies among the luma, in ffmpeg's word; "" if that is not known

	Interlaced  bool // some frames or all are two fields
	BottomFirst bool // of those fields

	Rate        Ratio // frames a second
	Aspect      Ratio // the width of a pixel over its height
	Orientation raster.Orientation

	Tags   []string // the words of its YUV4MPEG2 header, if it came with one
	Length int64    // about how many frames there are; 0 if that is not known
}

// String describes the frames as a message would.
func (h Header) String() string {
	text := fmt.Sprintf("%dx%d, %s, %d bits a sample", h.Width, h.Height, h.Sampling, h.Bits)
	if h.Alpha {
		text += ", alpha"
	}
	if h.Interlaced {
		text += ", interlaced"
	}
	return text
}

// halvings returns how often colour plane p is halved across and down.
func (h Header) halvings(p int) (x, y int) {
	if p == 0 {
		return 0, 0
	}
	return Halvings[h.Sampling][0], Halvings[h.Sampling][1]
}

// Plane returns the layout of one channel at the full resolution, such as alpha.
func (h Header) Plane() raster.Layout {
	l := raster.Layout{Width: h.Width, Height: h.Height}
	if h.Bits > 8 {
		l.Type = raster.Uint16
	}
	if h.Bits%8 != 0 {
		l.Max = 1<<h.Bits - 1
	}
	return l
}

// Planes returns the layouts of luma and any Cb and Cr, or the one of RGB. Alpha is not among them.
func (h Header) Planes() []raster.Layout {
	first := h.Plane()
	switch h.Sampling {
	case Mono:
		return []raster.Layout{first}
	case RGB:
		first.Model = raster.RGB
		return []raster.Layout{first}
	}
	x, y := h.halvings(1)
	chroma := first
	chroma.Width = (h.Width-1)>>x + 1
	chroma.Height = (h.Height-1)>>y + 1
	return []raster.Layout{first, chroma, chroma}
}

// FrameBytes returns the length of the samples of a frame.
func (h Header) FrameBytes() (n int64) {
	planes := h.Planes()
	if h.Alpha {
		planes = append(planes, h.Plane())
	}
	for _, l := range planes {
		n += int64(l.RowBytes()) * int64(l.Height)
	}
	return n
}

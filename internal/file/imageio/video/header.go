// Package video describes the frames of a video, whatever file they come in, in the terms of
// YUV4MPEG2. It converts no colours: each plane is a gray page at its own resolution.
package video

import (
	"fmt"
	"strings"

	"github.com/denoise/denoise/internal/picture/raster"
)

// A Header describes every frame of a stream.
type Header struct {
	Width, Height int
	Bits          int    // of a sample, 8 to 16
	Sampling      string // mono, 411, 420, 422, 444 or 444alpha
	Interlaced    bool   // some frames or all are two fields
	FullRange     bool

	Tags   []string // the words of its YUV4MPEG2 header, which also have the frame rate and the aspect
	Length int64    // about how many frames there are; 0 if that is not known
}

// String describes the frames as a message would.
func (h Header) String() string {
	text := fmt.Sprintf("%dx%d, %s, %d bits a sample", h.Width, h.Height, h.Sampling, h.Bits)
	if h.Interlaced {
		text += ", interlaced"
	}
	return text
}

// halvings returns how often plane p is halved across and down.
func (h Header) halvings(p int) (x, y int) {
	switch {
	case p == 0 || strings.HasPrefix(h.Sampling, "444"):
		return 0, 0
	case h.Sampling == "411":
		return 2, 0
	case h.Sampling == "422":
		return 1, 0
	}
	return 1, 1
}

// Planes returns the layouts of luma, and of any Cb, Cr and alpha.
func (h Header) Planes() []raster.Layout {
	count := ColourPlanes
	switch h.Sampling {
	case "mono":
		count = 1
	case "444alpha":
		count++
	}
	planes := make([]raster.Layout, count)
	for p := range planes {
		x, y := h.halvings(p)
		planes[p] = raster.Layout{Width: (h.Width-1)>>x + 1, Height: (h.Height-1)>>y + 1}
		if h.Bits > 8 {
			planes[p].Type = raster.Uint16
		}
		if h.Bits%8 != 0 {
			planes[p].Max = 1<<h.Bits - 1
		}
	}
	return planes
}

// FrameBytes returns the length of the samples of a frame.
func (h Header) FrameBytes() (n int64) {
	for _, l := range h.Planes() {
		n += int64(l.RowBytes()) * int64(l.Height)
	}
	return n
}

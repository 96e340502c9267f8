// Package y4m reads and writes YUV4MPEG2, the raw video that ffmpeg pipes, a frame at
// a time. It converts no colours: each plane is a gray page at its own resolution.
package y4m

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// Signature starts every stream.
const Signature = "YUV4MPEG2 "

// A Header describes every frame of a stream.
type Header struct {
	Width, Height int
	Bits          int    // of a sample, 8 to 16
	Sampling      string // mono, 411, 420, 422, 444 or 444alpha
	Interlaced    bool   // some frames or all are two fields
	FullRange     bool

	tags []string // all of the line after the signature, as it was
}

var colourSpace = regexp.MustCompile(`^(?:(420)(?:jpeg|mpeg2|paldv)|(411|444alpha)|(420|422|444)(?:p(\d\d?))?|(mono)(\d\d?)?)$`)

func parseHeader(line string) (Header, error) {
	h := Header{Bits: 8, Sampling: "420", tags: strings.Split(line, " ")}
	for _, tag := range h.tags {
		switch key, value := tag[:min(len(tag), 1)], tag[min(len(tag), 1):]; key {
		case "W":
			h.Width, _ = strconv.Atoi(value)
		case "H":
			h.Height, _ = strconv.Atoi(value)
		case "I":
			h.Interlaced = value == "t" || value == "b" || value == "m"
		case "X":
			h.FullRange = h.FullRange || value == "COLORRANGE=FULL"
		case "C":
			found := colourSpace.FindStringSubmatch(value)
			if found != nil {
				h.Sampling = cmp.Or(found[1], found[2], found[3], found[5])
				h.Bits, _ = strconv.Atoi(cmp.Or(found[4], found[6], "8"))
			}
			if found == nil || h.Bits < 8 || h.Bits > 16 {
				return h, fmt.Errorf("%w; give ffmpeg -pix_fmt yuv420p, yuv422p, yuv444p or gray", codec.Unsupported("the colour space %.20q", value))
			}
		}
	}
	return h, codec.CheckSize(h.Width, h.Height)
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
	planes := make([]raster.Layout, cmp.Or(map[string]int{"mono": 1, "444alpha": 4}[h.Sampling], 3))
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

// WithBits returns the header of the same video with samples of 8 or 16 bits.
func (h Header) WithBits(bits int) (Header, error) {
	space := h.Sampling
	switch {
	case bits == h.Bits:
		return h, nil
	case space == "411" || space == "444alpha":
		return h, fmt.Errorf("YUV4MPEG2 holds %s only in 8 bits", space)
	case bits > 8 && space == "mono":
		space += strconv.Itoa(bits)
	case bits > 8:
		space += "p" + strconv.Itoa(bits)
	case space == "420":
		space += "jpeg"
	}
	h.Bits = bits
	h.tags = append(slices.DeleteFunc(slices.Clone(h.tags), func(tag string) bool {
		return strings.HasPrefix(tag, "C") || strings.HasPrefix(tag, "XYSCSS=") // the second repeats the first
	}), "C"+space)
	return h, nil
}

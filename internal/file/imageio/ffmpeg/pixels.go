package ffmpeg

import (
	"fmt"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/video"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A pixelFormat is one of ffmpeg's many ways to store a frame.
type pixelFormat struct {
	Name       string
	Across     int `json:"log2_chroma_w"`
	Down       int `json:"log2_chroma_h"`
	Flags      struct{ RGB, Palette, Alpha int }
	Components []struct {
		Bits int `json:"bit_depth"`
	}
}

func (r *report) pixelFormat(name string) pixelFormat {
	i := slices.IndexFunc(r.PixelFormats, func(p pixelFormat) bool { return p.Name == name })
	if i < 0 {
		return pixelFormat{}
	}
	return r.PixelFormats[i]
}

// samples returns the Bits, Sampling and Alpha of the nearest planar format.
func (p pixelFormat) samples() video.Header {
	h := video.Header{Bits: 8, Sampling: "444"}
	for _, c := range p.Components {
		h.Bits = max(h.Bits, min(c.Bits, 16))
	}
	h.Alpha = p.Flags.Alpha != 0 && p.Flags.Palette == 0
	switch {
	case p.Flags.RGB != 0, p.Flags.Palette != 0, len(p.Components) == 2: // gray with alpha has no planar format
		h.Sampling = video.RGB
	case len(p.Components) == 1:
		h.Sampling = video.Mono
	default:
		for sampling, halvings := range video.Halvings {
			if halvings == [2]int{p.Across, p.Down} {
				h.Sampling = sampling
			}
		}
	}
	return h
}

// planarName returns ffmpeg's name for the planes of h.
func planarName(h video.Header) string {
	alpha := ""
	if h.Alpha {
		alpha = "a"
	}
	name := "yuv" + alpha + h.Sampling + "p"
	switch h.Sampling {
	case video.Mono:
		name = "gray"
	case video.RGB:
		name = "gbr" + alpha + "p"
	}
	if h.Bits > 8 {
		name += fmt.Sprintf("%dle", h.Bits)
	}
	return name
}

// fourCC returns the code by which ffmpeg knows the planes of h in a file, or "" if it has none.
func fourCC(h video.Header) string {
	if h.Bits == 8 && !h.Alpha && h.Sampling != video.RGB {
		return map[string]string{video.Mono: "Y800", "444": "444P", "440": "440P", "422": "Y42B", "420": "I420", "411": "Y41B", "410": "YUV9"}[h.Sampling]
	}
	// The others are NUT's: the model, the number of planes, the halvings as two digits, and the bits.
	code := []byte{'Y', '3', 0, byte(h.Bits)}
	switch h.Sampling {
	case video.Mono:
		code[1] = '1'
	case video.RGB:
		code[0] = 'G'
	case "420":
		code[2] = 11
	case "422":
		code[2] = 10
	case "440", "411", "410":
		return ""
	}
	if h.Alpha {
		code[1] = '4'
	}
	return string(code)
}

// rangeName returns ffmpeg's word for the range of h.
func rangeName(h video.Header) string {
	if h.FullRange {
		return "pc"
	}
	return "tv"
}

// keepRange returns a filter that changes the pixel format, if need be, but not the range.
func keepRange(h video.Header) string {
	return fmt.Sprintf("scale=in_range=%s:out_range=%[1]s:interl=-1", rangeName(h))
}

// withoutJ returns the plain name of a format such as yuvj420p, whose j only says that the range is full.
func withoutJ(name string) string { return strings.Replace(name, "yuvj", "yuv", 1) }

// planarOrder has the channels of RGB in the order of ffmpeg's planes.
var planarOrder = [...]int{1, 2, 0}

// interleave makes an RGB page of its planes.
func interleave(m *raster.Image) {
	planes := slices.Clone(m.Pix)
	eachByte(m, func(inPixels, inPlanes int) { m.Pix[inPixels] = planes[inPlanes] })
}

// separate is the inverse of interleave.
func separate(m *raster.Image) {
	pixels := slices.Clone(m.Pix)
	eachByte(m, func(inPixels, inPlanes int) { m.Pix[inPlanes] = pixels[inPixels] })
}

// eachByte gives the two places that each byte of an RGB page can have.
func eachByte(m *raster.Image, visit func(inPixels, inPlanes int)) {
	size, step := m.Type.Size(), m.PixelBytes()
	inPlanes := 0
	for _, channel := range planarOrder {
		for at := channel * size; at < len(m.Pix); at += step {
			for b := range size {
				visit(at+b, inPlanes)
				inPlanes++
			}
		}
	}
}

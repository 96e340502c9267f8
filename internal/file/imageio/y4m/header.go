// Package y4m reads and writes YUV4MPEG2, the raw video that ffmpeg pipes, a frame at a time.
package y4m

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/video"
)

const (
	// Name marks the private blocks of this format.
	Name = "Y4M"
	// Signature starts every stream.
	Signature = "YUV4MPEG2 "
)

var colourSpace = regexp.MustCompile(`^(?:(420)(?:jpeg|mpeg2|paldv)|(411|444alpha)|(420|422|444)(?:p(\d\d?))?|(mono)(\d\d?)?)$`)

func parseHeader(line string) (video.Header, error) {
	h := video.Header{Bits: 8, Sampling: "420", Tags: strings.Split(line, " ")}
	for _, tag := range h.Tags {
		if tag == "" {
			continue
		}
		switch value := tag[1:]; tag[0] {
		case 'W':
			h.Width, _ = strconv.Atoi(value)
		case 'H':
			h.Height, _ = strconv.Atoi(value)
		case 'I':
			h.Interlaced = value == "t" || value == "b" || value == "m"
		case 'X':
			h.FullRange = h.FullRange || value == "COLORRANGE=FULL"
		case 'C':
			found := colourSpace.FindStringSubmatch(value)
			if found != nil {
				h.Sampling = cmp.Or(found[1], found[2], found[3], found[5])
				h.Bits, _ = strconv.Atoi(cmp.Or(found[4], found[6], "8"))
			}
			if found == nil || h.Bits < 8 || h.Bits > 16 {
				return h, codec.Refusal(fmt.Sprintf("the colour space %.20q is not supported; give ffmpeg -pix_fmt yuv420p, yuv422p, yuv444p or gray", value))
			}
		}
	}
	return h, codec.CheckSize(h.Width, h.Height)
}

// headerLine returns the line that starts the video h once its samples have so many bits.
func headerLine(h video.Header, bits int) string {
	tags := h.Tags
	if bits != h.Bits {
		tags = slices.DeleteFunc(slices.Clone(tags), func(tag string) bool {
			return strings.HasPrefix(tag, "C") || strings.HasPrefix(tag, "XYSCSS=") // the second repeats the first
		})
		tags = append(tags, "C"+colourSpaceName(h.Sampling, bits))
	}
	return Signature + strings.Join(tags, " ") + "\n"
}

func colourSpaceName(sampling string, bits int) string {
	switch {
	case bits > 8 && sampling == "mono":
		return sampling + strconv.Itoa(bits)
	case bits > 8:
		return sampling + "p" + strconv.Itoa(bits)
	case sampling == "420":
		return "420jpeg"
	}
	return sampling
}

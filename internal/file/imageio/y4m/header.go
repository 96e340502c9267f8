// Package y4m reads and writes YUV4MPEG2, the raw video that ffmpeg pipes, a frame at a time.
package y4m

import (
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

func parseHeader(line string) (video.Header, error) {
	h := video.Header{Tags: strings.Split(line, " ")}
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
		}
	}
	space, err := colourSpaceOf(h.Tags)
	if err != nil {
		return h, err
	}
	h.Sampling, h.Bits = space.sampling, space.bits
	return h, codec.CheckSize(h.Width, h.Height)
}

// headerLine returns the line that starts the video h once its samples have so many bits.
func headerLine(h video.Header, bits int, warn func(string)) (string, error) {
	tags := h.Tags
	if bits != h.Bits {
		space, err := colourSpaceOf(tags)
		if err != nil {
			return "", err
		}
		space.bits = bits
		if space.siting != "" && bits > 8 {
			warn("YUV4MPEG2 has no standard tag for chroma siting above 8 bits; give ffmpeg -chroma_sample_location " + sitings[space.siting])
		}
		tags = slices.DeleteFunc(slices.Clone(tags), isColourSpaceTag)
		tags = append(tags, space.tags()...)
	}
	return Signature + strings.Join(tags, " ") + "\n", nil
}

// Package y4m reads and writes YUV4MPEG2, the raw video that ffmpeg pipes, a frame at a time.
package y4m

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/video"
)

// Signature starts every stream.
const Signature = "YUV4MPEG2 "

// fullRange is the tag of samples that reach from 0 to their largest value.
const fullRange = "XCOLORRANGE=FULL"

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
			h.BottomFirst = value == "b"
		case 'F':
			h.Rate = video.ParseRatio(value)
		case 'A':
			h.Aspect = video.ParseRatio(value)
		case 'X':
			h.FullRange = h.FullRange || tag == fullRange
		}
	}
	space, err := colourSpaceOf(h.Tags)
	if err != nil {
		return h, err
	}
	h.Sampling, h.Alpha = strings.CutSuffix(space.sampling, alphaSuffix)
	h.Bits = space.bits
	h.Siting = sitings[space.siting]
	return h, codec.CheckSize(h.Width, h.Height)
}

// headerLine returns the line that starts the video h once its samples have so many bits.
func headerLine(h video.Header, bits int, warn func(string)) (string, error) {
	tags := h.Tags
	if tags == nil {
		tags = tagsOf(h)
	}
	if h.Tags == nil || bits != h.Bits {
		space, err := colourSpaceFor(h, bits)
		if err != nil {
			return "", err
		}
		if space.siting != "" && bits > 8 {
			warn("YUV4MPEG2 has no standard tag for chroma siting above 8 bits; give ffmpeg -chroma_sample_location " + h.Siting)
		}
		tags = slices.DeleteFunc(slices.Clone(tags), isColourSpaceTag)
		tags = append(tags, space.tags()...)
	}
	return Signature + strings.Join(tags, " ") + "\n", nil
}

// tagsOf describes video of another format, but for its colour space.
func tagsOf(h video.Header) []string {
	fields := "p"
	switch {
	case h.Interlaced && h.BottomFirst:
		fields = "b"
	case h.Interlaced:
		fields = "t"
	}
	tags := strings.Fields(fmt.Sprintf("W%d H%d F%v I%s A%v", h.Width, h.Height, h.Rate, fields, h.Aspect))
	if h.FullRange {
		tags = append(tags, fullRange)
	}
	return tags
}

// CheckDepth refuses a depth that the video could have in other formats only.
func CheckDepth(h video.Header, bits int) error {
	switch {
	case bits > 8 && h.Sampling == "411":
		return fmt.Errorf("YUV4MPEG2 holds %s only in 8 bits", h.Sampling)
	case bits > 8 && h.Alpha:
		return fmt.Errorf("YUV4MPEG2 holds %s only in 8 bits", h.Sampling+alphaSuffix)
	}
	return nil
}

package y4m

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/video"
)

// How the tags start that tell of the colour space.
const (
	spaceTag    = "C"
	oldSpaceTag = "XYSCSS=" // the same in capitals, from before there was a C
	// Only the 8-bit colour spaces have a siting in their names. This tag is our own, and
	// keeps it for the way back to 8 bits.
	sitingTag = "XSITING="
)

// sitings has ffmpeg's word for each place that the chroma of 4:2:0 can have among the luma.
var sitings = map[string]string{"jpeg": "center", "mpeg2": "left", "paldv": "topleft"}

// A colourSpace is how the samples of a frame are laid out.
type colourSpace struct {
	sampling string // as in video.Header, and then alphaSuffix if there is alpha
	bits     int
	siting   string // a key of sitings, or "" if the stream does not say
}

const alphaSuffix = "alpha"

func holdsAlpha(sampling string, bits int) bool { return sampling == "444" && bits == 8 }

var spaceName = regexp.MustCompile(`^(?:(420)(jpeg|mpeg2|paldv)|(411|444alpha)|(420|422|444)(?:p(\d\d?))?|(mono)(\d\d?)?)$`)

// parseColourSpace reads a name such as 420mpeg2, 422p10 or mono.
func parseColourSpace(name string) (s colourSpace, ok bool) {
	found := spaceName.FindStringSubmatch(name)
	if found == nil {
		return s, false
	}
	s.sampling = cmp.Or(found[1], found[3], found[4], found[6])
	s.bits, _ = strconv.Atoi(cmp.Or(found[5], found[7], "8"))
	s.siting = found[2]
	if name == "420" { // which ffmpeg takes for 420jpeg
		s.siting = "jpeg"
	}
	return s, s.bits >= 8 && s.bits <= 16
}

// colourSpaceOf returns the one that the tags of a header give. As in ffmpeg, the old tag
// counts only if it is understood and there is no other, and the default is 4:2:0.
func colourSpaceOf(tags []string) (colourSpace, error) {
	name, named := lastValue(tags, spaceTag)
	if !named {
		name, _ = lastValue(tags, oldSpaceTag)
		name = strings.ToLower(name)
	}
	s, ok := parseColourSpace(name)
	if !ok && named {
		return s, codec.Refusal(fmt.Sprintf("the colour space %.20q is not supported; give ffmpeg -pix_fmt yuv420p, yuv422p, yuv444p or gray", name))
	}
	if !ok {
		s = colourSpace{sampling: "420", bits: 8}
	}
	kept, _ := lastValue(tags, sitingTag)
	if s.sampling == "420" && sitings[kept] != "" {
		s.siting = cmp.Or(s.siting, kept)
	}
	return s, nil
}

// colourSpaceFor returns the one that holds the video h in so many bits.
func colourSpaceFor(h video.Header, bits int) (colourSpace, error) {
	s := colourSpace{sampling: h.Sampling, bits: bits}
	if _, ok := parseColourSpace(h.Sampling); !ok {
		return s, fmt.Errorf("YUV4MPEG2 cannot hold its sampling, %s; write a .mkv", h.Sampling)
	}
	if h.Alpha && holdsAlpha(h.Sampling, bits) {
		s.sampling += alphaSuffix
	}
	for name, word := range sitings {
		if word == h.Siting && h.Sampling == "420" {
			s.siting = name
		}
	}
	return s, nil
}

// lastValue returns the rest of the last tag that starts with prefix.
func lastValue(tags []string, prefix string) (value string, found bool) {
	for _, tag := range tags {
		if rest, ok := strings.CutPrefix(tag, prefix); ok {
			value, found = rest, true
		}
	}
	return value, found
}

func isColourSpaceTag(tag string) bool {
	return strings.HasPrefix(tag, spaceTag) || strings.HasPrefix(tag, oldSpaceTag) || strings.HasPrefix(tag, sitingTag)
}

// tags is the inverse of colourSpaceOf.
func (s colourSpace) tags() []string {
	tag, bits := spaceTag+s.sampling, strconv.Itoa(s.bits)
	switch {
	case s.bits == 8 && s.sampling == "420" && s.siting == "":
		return nil // it is the default, and each of its names would claim a siting
	case s.bits == 8:
		return []string{tag + s.siting}
	case s.sampling == "mono":
		return []string{tag + bits}
	case s.siting == "":
		return []string{tag + "p" + bits}
	}
	return []string{tag + "p" + bits, sitingTag + s.siting}
}

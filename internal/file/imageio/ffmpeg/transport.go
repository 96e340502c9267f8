package ffmpeg

import (
	"encoding/binary"
	"io"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/video"
)

// Frames go to the encoder as uncompressed Matroska. Unlike YUV4MPEG2, that has a time for each
// frame, RGB, and the metadata of HDR. These are the IDs of its elements, by their names in RFC 9559.
const (
	idEBML             = "\x1a\x45\xdf\xa3"
	idDocType          = "\x42\x82"
	idSegment          = "\x18\x53\x80\x67"
	idInfo             = "\x15\x49\xa9\x66"
	idTimestampScale   = "\x2a\xd7\xb1"
	idTracks           = "\x16\x54\xae\x6b"
	idTrackEntry       = "\xae"
	idTrackNumber      = "\xd7"
	idTrackType        = "\x83"
	idCodecID          = "\x86"
	idDefaultDuration  = "\x23\xe3\x83"
	idVideo            = "\xe0"
	idPixelWidth       = "\xb0"
	idPixelHeight      = "\xba"
	idFlagInterlaced   = "\x9a"
	idFieldOrder       = "\x9d"
	idFourCC           = "\x2e\xb5\x24"
	idColour           = "\x55\xb0"
	idChromaSitingHorz = "\x55\xb7"
	idChromaSitingVert = "\x55\xb8"
	idMaxCLL           = "\x55\xbc"
	idMaxFALL          = "\x55\xbd"
	idMastering        = "\x55\xd0" // its fields have the IDs that follow, in the order of masteringFields
	idCluster          = "\x1f\x43\xb6\x75"
	idTimestamp        = "\xe7"
	idSimpleBlock      = "\xa3"
)

const (
	// unknownSize is that of a segment which ends with the pipe.
	unknownSize = 1<<56 - 1
	// keyBlock starts a block of track 1, at its cluster's time, that is a key frame.
	keyBlock = "\x81\x00\x00\x80"
)

// opening returns the start of an element that holds so many bytes.
func opening(id string, size int64) []byte {
	const eightBytes = 1 << 56 // the mark of a size of that length
	return binary.BigEndian.AppendUint64([]byte(id), eightBytes|uint64(size))
}

func element(id string, parts ...[]byte) []byte {
	data := slices.Concat(parts...)
	return append(opening(id, int64(len(data))), data...)
}

func number(id string, n uint64) []byte { return element(id, binary.BigEndian.AppendUint64(nil, n)) }

func nanoseconds(seconds float64) uint64 { return uint64(math.Round(seconds * 1e9)) }

// transportHeader returns what comes before the frames of h, whose HDR metadata are those of s.
func transportHeader(h video.Header, s stream) []byte {
	const videoTrack = 1
	picture := element(idVideo,
		number(idPixelWidth, uint64(h.Width)),
		number(idPixelHeight, uint64(h.Height)),
		element(idFourCC, []byte(fourCC(h))),
		fieldElements(h),
		element(idColour, sitingElements(h), hdrElements(s)))
	track := element(idTrackEntry,
		number(idTrackNumber, 1),
		number(idTrackType, videoTrack),
		element(idCodecID, []byte("V_UNCOMPRESSED")),
		number(idDefaultDuration, nanoseconds(h.Rate.Inverse().Value())),
		picture)
	return slices.Concat(
		element(idEBML, element(idDocType, []byte("matroska"))),
		opening(idSegment, unknownSize),
		element(idInfo, number(idTimestampScale, 1)),
		element(idTracks, track))
}

func fieldElements(h video.Header) []byte {
	const interlaced, progressive = 1, 2
	const topFirst, bottomFirst = 1, 6
	switch {
	case !h.Interlaced:
		return number(idFlagInterlaced, progressive)
	case h.BottomFirst:
		return append(number(idFlagInterlaced, interlaced), number(idFieldOrder, bottomFirst)...)
	}
	return append(number(idFlagInterlaced, interlaced), number(idFieldOrder, topFirst)...)
}

func sitingElements(h video.Header) []byte {
	const at, between = 1, 2 // the samples of luma; 0 is unspecified
	place := map[string][2]uint64{"left": {at, between}, "center": {between, between}, "topleft": {at, at}, "top": {between, at}}[h.Siting]
	return append(number(idChromaSitingHorz, place[0]), number(idChromaSitingVert, place[1])...)
}

func hdrElements(s stream) (elements []byte) {
	if most, mean, ok := s.lightLevels(); ok {
		elements = append(number(idMaxCLL, most), number(idMaxFALL, mean)...)
	}
	var fields [][]byte
	for i, value := range s.masteringDisplay() {
		id := []byte(idMastering)
		id[1] += byte(1 + i)
		fields = append(fields, number(string(id), math.Float64bits(value)))
	}
	if fields == nil {
		return elements
	}
	return append(elements, element(idMastering, fields...)...)
}

// writeFrame writes a frame of h that is shown at a time, which is not negative. It changes the frame.
func writeFrame(w io.Writer, h video.Header, f video.Frame, seconds float64) error {
	if h.Sampling == video.RGB {
		separate(f.Planes[0])
	}
	start := slices.Concat(
		number(idTimestamp, nanoseconds(seconds)),
		opening(idSimpleBlock, int64(len(keyBlock))+h.FrameBytes()),
		[]byte(keyBlock))
	if _, err := w.Write(append(opening(idCluster, int64(len(start))+h.FrameBytes()), start...)); err != nil {
		return err
	}
	return f.WriteSamples(w)
}

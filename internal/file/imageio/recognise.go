package imageio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/ffmpeg"
)

// A sniffer reports whether the first bytes of a file are those of a format.
type sniffer func(head []byte) bool

// at tests for one of the signatures at an offset.
func at(offset int, signatures ...string) sniffer {
	return func(head []byte) bool {
		return slices.ContainsFunc(signatures, func(s string) bool { return bytes.HasPrefix(head[min(offset, len(head)):], []byte(s)) })
	}
}

// brand tests for an ISO base media file that lists one of the brands.
func brand(brands ...string) sniffer {
	return func(head []byte) bool {
		if !at(4, "ftyp")(head) {
			return false
		}
		for offset := 8; offset < int(head[3]); offset += 4 {
			if at(offset, brands...)(head) {
				return true
			}
		}
		return false
	}
}

// netpbmKind tests for P, one of the kinds, and white space or a comment.
func netpbmKind(kinds string) sniffer {
	return func(head []byte) bool {
		return at(0, "P")(head) && at(2, " ", "\t", "\r", "\n", "#")(head) && bytes.ContainsAny(head[1:2], kinds)
	}
}

var isTIFF = at(0, "II*\x00", "MM\x00*", "II+\x00", "MM\x00+")

// isRaw tests for the camera files that have a signature. Package tiff tells the others.
func isRaw(head []byte) bool {
	own := at(0, "IIRO", "IIRS", "MMOR", "IIU\x00", "FUJIFILMCCD-RAW", "FOVb", "\x00MRM", "II\x1a\x00\x00\x00HEAPCCDR")
	afterTIFF := at(8, "CR\x02\x00", "IIIICwaR", "MMMMRaw")
	return own(head) || isTIFF(head) && afterTIFF(head) || brand("crx ")(head)
}

var isAVIF = brand("avif", "avis")

// isHEIC tests for any HEIF file that is no AVIF.
func isHEIC(head []byte) bool {
	return brand("heic", "heix", "heim", "heis", "hevc", "hevx", "mif1", "msf1")(head) && !isAVIF(head)
}

// isMP4 tests for an ISO base media file that holds no still pictures.
func isMP4(head []byte) bool { return at(4, "ftyp")(head) && !isHEIC(head) && !isAVIF(head) }

// isMOV tests for QuickTime's brand, or for a box that starts the files from before there were brands.
func isMOV(head []byte) bool {
	isPadding := at(0, "\x00")(head) && at(4, "wide", "free", "skip")(head) // text could have those words too
	return at(4, "ftyp")(head) && at(8, "qt  ")(head) || at(4, "moov", "mdat")(head) || isPadding
}

func is3GP(head []byte) bool { return isMP4(head) && at(8, "3gp")(head) }

var isMatroska = at(0, "\x1a\x45\xdf\xa3")

func isWebM(head []byte) bool {
	return isMatroska(head) && bytes.Contains(head, []byte("\x42\x82\x84webm"))
}

// transportStream tests for packets of a size that each have the byte of synchronisation in
// one place. A recording may start within a packet.
func transportStream(packetBytes int) sniffer {
	return func(head []byte) bool { return ffmpeg.FirstPacket(head, packetBytes) >= 0 }
}

// isClip reports whether a file is in a container of video.
func isClip(file *io.SectionReader) bool {
	r, _ := recognise(codec.Input{File: file, Stream: bufio.NewReader(io.NewSectionReader(file, 0, file.Size()))})
	return r.has(clips)
}

// IsClipFile reports whether a regular file is in a container of video. It starts no program.
func IsClipFile(path string) bool { return probe(path, isClip) }

const (
	// headBytes is how much of a file a sniffer sees. It takes several packets to tell a transport stream.
	headBytes = ffmpeg.HeadBytes
	// streamHeadBytes is that for a streamed format. Its shortest header is no shorter,
	// so an open pipe is not waited for in vain.
	streamHeadBytes = 16
)

// IsStreamed reports whether what comes through a pipe can be read as it comes. It consumes nothing.
func IsStreamed(pipe *bufio.Reader) bool { return streamedRow(pipe).streamed }

func streamedRow(stream *bufio.Reader) row {
	head, _ := stream.Peek(streamHeadBytes) // the next read meets any error again
	return find(func(r row) bool { return r.streamed && r.matches(head) })
}

// recognise returns the row of a format that is read.
func recognise(in codec.Input) (row, error) {
	if r := streamedRow(in.Stream); r.streamed {
		return r, nil
	}
	if in.File.Size() == 0 {
		return row{}, errors.New("the file is empty")
	}
	head, err := codec.Bytes(in.File, 0, min(in.File.Size(), headBytes))
	if err != nil {
		return row{}, err
	}
	r := find(func(r row) bool {
		return r.matches != nil && r.matches(head) && (r.confirms == nil || r.confirms(in.File))
	})
	if r.name == "" {
		return r, fmt.Errorf("not a %s image, nor video in a known container", readableNames())
	}
	return r, r.refusal
}

// readableNames lists the formats of images that are read, as a sentence would.
func readableNames() string {
	var names []string
	for _, r := range table {
		if r.open != nil && !r.has(frames) {
			names = append(names, string(r.name))
		}
	}
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " or " + names[last]
}

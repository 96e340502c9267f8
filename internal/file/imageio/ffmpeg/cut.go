package ffmpeg

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/bmff"
	"github.com/denoise/denoise/internal/file/imageio/codec"
)

// isCutShort reports whether the structure of a file shows that its end is missing. It is for
// the containers of which ffmpeg reads what there is, and may say nothing.
func (c *Container) isCutShort(file *io.SectionReader) bool {
	head, _ := codec.Bytes(file, 0, min(file.Size(), HeadBytes)) // ffmpeg meets any error again
	switch {
	case c.demuxer == boxed:
		boxes, err := bmff.List(file)
		needed := len(boxes) > 0 && slices.Contains(words("moov moof mdat"), boxes[len(boxes)-1].Kind)
		return needed && errors.Is(err, codec.ErrTruncated)
	case c.PacketBytes > 0:
		afterFirst := file.Size() - int64(FirstPacket(head, c.PacketBytes)+syncedBytes)
		return afterFirst%int64(c.PacketBytes) != 0
	case c == DV:
		const sequenceBytes = 12000 // a frame has 10 or 12 sequences, or a multiple
		return file.Size()%(10*sequenceBytes) != 0 && file.Size()%(12*sequenceBytes) != 0
	case c == WMV:
		return statedSize(head) > file.Size()
	case c == Ogg:
		return !endsWithLastPage(file)
	}
	return false
}

// asfProperties starts the object that has the size of an ASF file.
const asfProperties = "\xa1\xdc\xab\x8c\x47\xa9\xcf\x11\x8e\xe4\x00\xc0\x0c\x20\x53\x65"

// statedSize returns the size that the head of an ASF file gives, or 0.
func statedSize(head []byte) int64 {
	const sizeAt, flagsAt = 24, 72 // after asfProperties
	const isLive = 1               // a flag: the size was not known
	_, properties, _ := bytes.Cut(head, []byte(asfProperties))
	if len(properties) <= flagsAt || properties[flagsAt]&isLive != 0 {
		return 0
	}
	return int64(binary.LittleEndian.Uint64(properties[sizeAt:]))
}

// endsWithLastPage reports whether the last page of an Ogg file is whole, and is marked as the end of a stream.
func endsWithLastPage(file *io.SectionReader) bool {
	const longestPage = 1 << 16
	const flagsAt, countAt = 5, 26 // the count is of the lengths that follow it
	const isLast = 4               // a flag
	n := min(file.Size(), longestPage)
	tail, _ := codec.Bytes(file, file.Size()-n, n)
	page := tail[max(bytes.LastIndex(tail, []byte("OggS\x00")), 0):]
	if len(page) <= countAt || page[flagsAt]&isLast == 0 {
		return false
	}
	headerBytes := countAt + 1 + int(page[countAt])
	size := headerBytes
	for _, length := range page[countAt+1 : min(headerBytes, len(page))] {
		size += int(length)
	}
	return size <= len(page)
}

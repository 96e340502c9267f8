// Package png reads every colour type and depth of PNG, with APNG's frames as
// pages, and writes gray and RGB with or without alpha. Unlike image/png it
// keeps metadata, decodes straight into a raster, and compresses in parallel.
package png

import (
	"encoding/binary"
	"hash/crc32"
	"io"

	"github.com/denoise/denoise/internal/file/imageio/codec"
)

// Signature starts every PNG file.
const Signature = "\x89PNG\r\n\x1a\n"

// Name marks the metadata blocks that only PNG holds.
const Name = "PNG"

var be = binary.BigEndian

// The bits of the colour type.
const (
	hasPalette = 1 << iota
	hasColour
	hasAlpha
)

// A chunk locates the data of one chunk in the file.
type chunk struct {
	kind         string
	offset, size int64
}

// listChunks finds the chunks before IEND. A file may end without one. With an
// error it returns those before it.
func listChunks(r *io.SectionReader) (chunks []chunk, trailer int64, err error) {
	for at := int64(len(Signature)); at < r.Size(); {
		head, err := codec.Bytes(r, at, 8)
		if err != nil {
			return chunks, 0, err
		}
		c := chunk{string(head[4:]), at + 8, int64(be.Uint32(head))}
		at = c.offset + c.size + 4
		if c.kind == "IEND" {
			return chunks, max(r.Size()-at, 0), nil
		}
		for _, letter := range head[4:] {
			if letter|0x20 < 'a' || letter|0x20 > 'z' {
				return chunks, 0, codec.Damaged("a chunk is named %q", c.kind)
			}
		}
		if at > r.Size() {
			return chunks, 0, codec.ErrTruncated
		}
		chunks = append(chunks, c)
	}
	return chunks, 0, nil
}

// read returns the chunk's data, if its checksum holds.
func (c chunk) read(r *io.SectionReader) ([]byte, error) {
	b, err := codec.Bytes(r, c.offset-4, c.size+8)
	if err != nil {
		return nil, err
	}
	if crc32.ChecksumIEEE(b[:c.size+4]) != be.Uint32(b[c.size+4:]) {
		return nil, c.badChecksum()
	}
	return b[4 : c.size+4], nil
}

func (c chunk) badChecksum() error {
	return codec.Damaged("the checksum of its %s chunk is wrong", c.kind)
}

// dataReader joins the data of IDAT or fdAT chunks, and checks their checksums.
type dataReader struct {
	file   *io.SectionReader
	chunks []chunk
	done   int64 // bytes read of chunks[0]
	crc    uint32
}

func (d *dataReader) Read(p []byte) (int, error) {
	for len(d.chunks) > 0 {
		c := d.chunks[0]
		if d.done == 0 {
			if c.kind == "fdAT" {
				d.done = 4 // its sequence number
			}
			head, err := codec.Bytes(d.file, c.offset-4, 4+d.done)
			if err != nil {
				return 0, err
			}
			d.crc = crc32.ChecksumIEEE(head)
		}
		if d.done < c.size {
			n, err := d.file.ReadAt(p[:min(int64(len(p)), c.size-d.done)], c.offset+d.done)
			d.crc, d.done = crc32.Update(d.crc, crc32.IEEETable, p[:n]), d.done+int64(n)
			return n, err
		}
		sum, err := codec.Bytes(d.file, c.offset+c.size, 4)
		if err != nil {
			return 0, err
		}
		if be.Uint32(sum) != d.crc {
			return 0, c.badChecksum()
		}
		d.chunks, d.done = d.chunks[1:], 0
	}
	return 0, io.EOF
}

// appendChunk appends a whole chunk to b.
func appendChunk(b []byte, kind string, data []byte) []byte {
	b = be.AppendUint32(b, uint32(len(data)))
	start := len(b)
	b = append(append(b, kind...), data...)
	return be.AppendUint32(b, crc32.ChecksumIEEE(b[start:]))
}

package tiff

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/adler32"
	"io"
	"math"
	"math/bits"
	"slices"

	"github.com/denoise/denoise/internal/imageio/codec"
	"github.com/denoise/denoise/internal/imageio/ifd"
	"github.com/denoise/denoise/internal/imageio/raster"
	"github.com/denoise/denoise/internal/pool"
)

// stripBytes is about the size of a compressed strip before compression.
const stripBytes = 1 << 17

// Encoder writes pages to a stream.
//
// Each directory holds the offset of the next, and a stream cannot go back to
// fill that in. So a directory is held back until the next page is compressed
// and its size known. If the first page came uncompressed, all are written so,
// back to back as ImageJ requires, with the directories at the end.
type Encoder struct {
	w     io.Writer
	pages []raster.Layout
	opts  codec.Options

	raw     bool
	written int64
	held    *ifd.Block // the header or directories that are not yet written
}

// NewEncoder returns an Encoder for exactly these pages.
func NewEncoder(w io.Writer, pages []raster.Layout, opts codec.Options) *Encoder {
	return &Encoder{w: w, pages: pages, opts: opts}
}

// rawSize returns the bytes of all pages without compression, each padded to even length.
func rawSize(pages []raster.Layout) (size int64) {
	for _, l := range pages {
		n := int64(codec.PackedBytes(l.Width*l.Channels(), depth(l))) * int64(l.Height)
		size += n + n%2
	}
	return size
}

// needsBig reports whether the file could pass 4 GB. It leaves room for data
// that does not compress, and for directories.
func needsBig(pages []raster.Layout) bool {
	size := rawSize(pages)
	return size+size/64+int64(len(pages))<<12+1<<26 > math.MaxUint32
}

// depth returns the bits that a sample of l needs.
func depth(l raster.Layout) int {
	if l.Max != 0 {
		return bits.Len32(l.Max)
	}
	return 8 * l.Type.Size()
}

// Page writes the next page. Its Max is 0 or all ones.
func (e *Encoder) Page(v raster.View) error {
	d := describe(v.Meta)
	if e.held == nil {
		e.held = ifd.Begin(ifd.Header{BigEndian: d.BigEndian, Big: needsBig(e.pages)}, d)
		if e.raw = v.Meta.Storage.Uncompressed && v.Meta.Storage.Bits == 0; e.raw {
			if err := e.release(rawSize(e.pages)); err != nil {
				return err
			}
		}
	}
	p := packing{view: v, bits: depth(v.Layout), bigEndian: d.BigEndian}
	if v.Meta.Storage.Bits != 0 && !e.raw {
		p.bits = v.Meta.Storage.Bits
	}
	p.predict = !e.raw && !v.Type.IsFloat() && (p.bits == 8 || p.bits == 16)
	p.describe(d)
	write := e.writeCompressed
	if e.raw {
		write = e.writeRaw
	}
	if err := write(d, p); err != nil {
		return err
	}
	e.held.Append(d)
	if !e.held.Big && e.held.End() > math.MaxUint32 {
		return errors.New("its metadata takes the TIFF past 4 GB; split the stack")
	}
	return e.write(make([]byte, e.written%2))
}

// Close writes what is held back. It does not close the stream.
func (e *Encoder) Close() error { return e.write(e.held.Bytes) }

func (e *Encoder) write(b []byte) error {
	n, err := e.w.Write(b)
	e.written += int64(n)
	return err
}

// release writes the held block, to be followed by size bytes of samples and then a directory.
func (e *Encoder) release(size int64) error {
	block := e.held
	e.held = &ifd.Block{Header: block.Header, Start: block.End() + size + size%2}
	block.Link(e.held.Start)
	return e.write(block.Bytes)
}

// locate records strips of the given sizes that start at the current offset.
func (e *Encoder) locate(d *ifd.Dir, compression, rows int, sizes []int64) {
	offsets, offset, t := make([]int64, len(sizes)), e.written, ifd.Long
	for i, size := range sizes {
		offsets[i], offset = offset, offset+size
	}
	if e.held.Big {
		t = ifd.Long8
	}
	d.SetInts(tagCompression, ifd.Short, int64(compression))
	d.SetInts(tagRowsPerStrip, ifd.Long, int64(rows))
	d.SetInts(tagStripOffsets, t, offsets...)
	d.SetInts(tagStripBytes, t, sizes...)
}

func (e *Encoder) writeRaw(d *ifd.Dir, p packing) (err error) {
	e.locate(d, compressionNone, p.view.Height, []int64{int64(p.rowBytes()) * int64(p.view.Height)})
	row := p.rows()
	for y := 0; y < p.view.Height && err == nil; y++ {
		err = e.write(row(y))
	}
	return err
}

func (e *Encoder) writeCompressed(d *ifd.Dir, p packing) error {
	height := p.view.Height
	rows := min(max(1, stripBytes/p.rowBytes()), height)
	var strips [][]byte
	var sizes []int64
	var total int64
	err := codec.Ordered(pool.CeilDiv(height, rows), e.opts.Workers, func() func(int) []byte {
		var deflater codec.Deflater
		var plain []byte
		var packed bytes.Buffer
		row := p.rows()
		return func(strip int) []byte {
			plain = plain[:0]
			for y := strip * rows; y < min((strip+1)*rows, height); y++ {
				plain = append(plain, row(y)...)
			}
			packed.Reset()
			deflater.Deflate(&packed, plain, true)
			return slices.Concat([]byte(codec.ZlibHeader), packed.Bytes(), binary.BigEndian.AppendUint32(nil, adler32.Checksum(plain)))
		}
	}, func(strip []byte) error {
		strips, sizes, total = append(strips, strip), append(sizes, int64(len(strip))), total+int64(len(strip))
		return nil
	})
	if err == nil {
		err = e.release(total)
	}
	e.locate(d, compressionDeflate, rows, sizes)
	for i := 0; i < len(strips) && err == nil; i++ {
		err = e.write(strips[i])
	}
	return err
}

package png

import (
	"bytes"
	"context"
	"hash/adler32"
	"io"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

const (
	// Bands of rows are compressed apart from each other. Their size is fixed,
	// so the file does not depend on the number of workers.
	bandBytes = 1 << 18
	// A filter is chosen on one row and kept for this many.
	filterRows = 64
)

// Encode writes v, which is gray or RGB at 8 or 16 bits with at most straight alpha.
func Encode(w io.Writer, v raster.View, opts codec.Options) error {
	depth, colourType := 8*v.Type.Size(), 0
	if v.Meta.Storage.Bits != 0 {
		depth = v.Meta.Storage.Bits
	}
	if v.Model == raster.RGB {
		colourType |= hasColour
	}
	if v.Extra > 0 {
		colourType |= hasAlpha
	}
	header := be.AppendUint32(be.AppendUint32(nil, uint32(v.Width)), uint32(v.Height))
	out := appendChunk([]byte(Signature), "IHDR", append(header, byte(depth), byte(colourType), 0, 0, 0))
	if _, err := w.Write(appendMeta(out, v.Meta, opts.Drop)); err != nil {
		return err
	}

	length := codec.PackedBytes(v.Width*v.Channels(), depth)
	rows := max(1, bandBytes/length)
	sum := adler32.Checksum(nil)
	err := pool.RunOrdered(context.Background(), max(opts.Workers, 1), pool.CeilDiv(v.Height, rows), func(int) func(int) *band {
		b := &band{view: v, source: v.Rows(), depth: depth, length: length}
		return func(i int) *band { return b.compress(i*rows, min((i+1)*rows, v.Height)) }
	}, func(b *band) error {
		if sum = joinAdler(sum, b.sum, len(b.filtered)); b.last {
			b.packed.Write(be.AppendUint32(nil, sum))
		}
		out = appendChunk(out[:0], "IDAT", b.packed.Bytes())
		_, err := w.Write(out)
		return err
	})
	if err == nil {
		_, err = w.Write(appendChunk(nil, "IEND", nil))
	}
	return err
}

// A band is one worker's buffers, and the rows it compressed last.
type band struct {
	view          raster.View
	source        raster.RowFunc
	depth, length int // bits in a sample, and bytes in a row
	deflater      codec.Deflater
	filtered      []byte
	packed        bytes.Buffer
	sum           uint32 // Adler-32 of filtered
	last          bool
}

func (b *band) compress(top, bottom int) *band {
	step, size := codec.PackedBytes(b.view.Channels(), b.depth), (bottom-top)*(1+b.length)
	row, above := make([]byte, step+b.length+8), make([]byte, step+b.length+8)
	if cap(b.filtered) < size+8 {
		b.filtered = make([]byte, size+8)
	}
	b.filtered = b.filtered[:size]
	if top > 0 {
		b.load(above[step:], top-1)
	}
	var filter byte
	for y := top; y < bottom; y++ {
		b.load(row[step:], y)
		dst := b.filtered[(y-top)*(1+b.length):][:1+b.length]
		if b.depth >= 8 && ((y-top)%filterRows == 0 || y == 1) { // row 0 has nothing above it to judge by
			filter = chooseFilter(dst[1:], row, above, step)
		}
		dst[0] = filter
		applyFilter(filter, dst[1:], row, above, step)
		row, above = above, row
	}
	b.packed.Reset()
	if top == 0 {
		b.packed.WriteString(codec.ZlibHeader)
	}
	b.sum, b.last = adler32.Checksum(b.filtered), bottom == b.view.Height
	b.deflater.Deflate(&b.packed, b.filtered, b.last)
	return b
}

// load puts row y into dst as PNG stores it.
func (b *band) load(dst []byte, y int) {
	if b.depth < 8 {
		codec.Pack(dst, b.source(y), b.depth)
		return
	}
	codec.Swap(dst[:copy(dst, b.source(y))], b.depth/8)
}

// joinAdler returns the Adler-32 of two strings from theirs and the second's length.
func joinAdler(first, second uint32, length int) uint32 {
	const mod = 65521
	carried := uint64(first&0xffff) + mod - 1 // the sum of the first string's bytes
	low := (carried + uint64(second&0xffff)) % mod
	high := (uint64(first>>16) + uint64(second>>16) + carried*uint64(length)) % mod
	return uint32(high<<16 | low)
}

package tiff

import (
	"bufio"
	gifLZW "compress/lzw"
	"io"
	"math/bits"

	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/image/tiff/lzw"

	"github.com/denoise/denoise/internal/file/imageio/codec"
)

// maxRatio lists the compressions that are read, each with a bound on the
// bytes that one of its bytes yields.
var maxRatio = map[int]int64{
	compressionNone: 1, compressionPackBits: 64, compressionLZW: codec.MaxLZWRatio, compressionJPEG: 1 << 14, compressionZstd: 1 << 15,
	compressionDeflate: codec.MaxDeflateRatio, compressionOldDeflate: codec.MaxDeflateRatio,
	compressionRuns: 1 << 8, compressionGroup3: 1 << 20, compressionGroup4: 1 << 20,
}

func isFax(compression int) bool {
	return compression >= compressionRuns && compression <= compressionGroup4
}

// A decompressor keeps its buffers from one segment to the next.
type decompressor struct {
	buffered *bufio.Reader
	zlib     io.ReadCloser
	zstd     *zstd.Decoder
	checked  io.Reader // the open stream, if it ends in a checksum
}

// decompress returns the bytes of a segment of p that is width pixels wide.
func (d *decompressor) decompress(data *io.SectionReader, p *page, width int) (stream io.Reader, err error) {
	if stream = data; p.Int(tagFillOrder, 1) == 2 {
		stream = bitReverser{data}
	}
	if d.buffered == nil {
		d.buffered = bufio.NewReaderSize(nil, 1<<15)
	}
	d.buffered.Reset(stream)
	switch p.compression {
	case compressionNone:
		return d.buffered, nil
	case compressionPackBits:
		return &packBitsReader{r: d.buffered}, nil
	case compressionLZW:
		// Before TIFF 6 the codes were packed as in GIF, which shows in the first one.
		if b, _ := d.buffered.Peek(2); len(b) == 2 && b[0] == 0 && b[1]&1 != 0 {
			return gifLZW.NewReader(d.buffered, gifLZW.LSB, 8), nil
		}
		return lzw.NewReader(d.buffered, lzw.MSB, 8), nil
	case compressionDeflate, compressionOldDeflate:
		if d.zlib == nil {
			d.zlib, err = zlib.NewReader(d.buffered)
		} else {
			err = d.zlib.(zlib.Resetter).Reset(d.buffered, nil)
		}
		d.checked = d.zlib
		return d.zlib, err
	case compressionZstd:
		if d.zstd == nil {
			if d.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(1<<27)); err != nil {
				return nil, err
			}
		}
		return d.zstd, d.zstd.Reset(d.buffered)
	}
	b, err := io.ReadAll(d.buffered)
	return &faxReader{data: b, scheme: p.compression, mixed: p.Int(tagGroup3Options, 0)&1 != 0, width: width}, err
}

// finish reads on to the segment's checksum, past any rows below the page.
func (d *decompressor) finish() error {
	const farthest = 1 << 24
	if d.checked == nil {
		return nil
	}
	_, err := io.Copy(io.Discard, io.LimitReader(d.checked, farthest))
	return err
}

func (d *decompressor) close() {
	if d.zstd != nil {
		d.zstd.Close()
	}
}

// bitReverser reverses the bits of each byte.
type bitReverser struct{ r io.Reader }

func (b bitReverser) Read(p []byte) (int, error) {
	n, err := b.r.Read(p)
	for i := range p[:n] {
		p[i] = bits.Reverse8(p[i])
	}
	return n, err
}

type packBitsReader struct {
	r       *bufio.Reader
	run     [128]byte
	pending []byte
}

func (p *packBitsReader) Read(dst []byte) (int, error) {
	for len(p.pending) == 0 {
		code, err := p.r.ReadByte()
		switch {
		case err != nil, code == 128:
		case code < 128:
			p.pending = p.run[:code+1]
			_, err = io.ReadFull(p.r, p.pending)
		default:
			p.pending = p.run[:257-int(code)]
			p.run[0], err = p.r.ReadByte()
			for i := range p.pending {
				p.pending[i] = p.run[0]
			}
		}
		if err != nil {
			return 0, err
		}
	}
	n := copy(dst, p.pending)
	p.pending = p.pending[n:]
	return n, nil
}

package webp

import (
	"io"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

// Encode writes v, which is RGB at 8 bits with at most straight alpha, without loss.
func Encode(w io.Writer, v raster.View, _ codec.Options) error {
	e := newLossless(v)
	size := e.plan()
	var flags byte
	var before, after []byte
	if len(v.Meta.ICC) > 0 {
		flags, before = flags|flagICC, appendChunk(before, "ICCP", v.Meta.ICC)
	}
	if len(v.Meta.EXIF) > 0 {
		flags, after = flags|flagEXIF, appendChunk(after, "EXIF", v.Meta.EXIF)
	}
	if len(v.Meta.XMP) > 0 {
		flags, after = flags|flagXMP, appendChunk(after, "XMP ", v.Meta.XMP)
	}
	if flags != 0 {
		before = append(appendCanvas(nil, v.Layout, flags), before...)
	}
	before, after = le.AppendUint32(append(before, "VP8L"...), uint32(size)), append(make([]byte, size%2), after...)
	_, err := w.Write(append(fileHeader(int64(len(before)+size+len(after))), before...))
	if err == nil {
		err = e.write(w)
	}
	if err == nil {
		_, err = w.Write(after)
	}
	return err
}

// fileHeader returns what stands before size bytes of chunks.
func fileHeader(size int64) []byte {
	return append(le.AppendUint32([]byte("RIFF"), uint32(4+size)), "WEBP"...)
}

func appendChunk(b []byte, kind string, data []byte) []byte {
	b = append(le.AppendUint32(append(b, kind...), uint32(len(data))), data...)
	return append(b, make([]byte, len(data)%2)...)
}

// appendCanvas appends the VP8X chunk.
func appendCanvas(b []byte, l raster.Layout, flags byte) []byte {
	if l.Extra > 0 {
		flags |= flagAlpha
	}
	return appendChunk(b, "VP8X", le.AppendUint64([]byte{flags, 0, 0, 0}, uint64(l.Width-1)|uint64(l.Height-1)<<24)[:10])
}

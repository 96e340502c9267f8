// Package webp reads lossy, lossless and animated WebP, and writes lossless WebP.
//
// x/image/webp decodes the pictures, but it knows no metadata or animation and
// gives lossy colours in the wrong range, so the container and the conversion
// to RGB are here. So is the encoder, since nativewebp takes over 40 bytes a pixel.
package webp

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"io"

	"golang.org/x/image/webp"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/file/imageio/ycc"
	"github.com/denoise/denoise/internal/picture/raster"
)

// MaxSide is the largest width or height.
const MaxSide = 1<<14 - 1

var le = binary.LittleEndian

// The flags of the VP8X chunk.
const (
	flagXMP = 4 << iota
	flagEXIF
	flagAlpha
	flagICC
)

const losslessSignature = 0x2f

// Matches reports whether a file that begins with head is a WebP.
func Matches(head []byte) bool {
	return len(head) >= 12 && string(head[:4]) == "RIFF" && string(head[8:12]) == "WEBP"
}

// A chunk locates the data of one chunk in the file.
type chunk struct {
	kind         string
	offset, size int64
}

// listChunks returns with an error the chunks that have begun.
func listChunks(r *io.SectionReader, at, end int64) (chunks []chunk, err error) {
	for at+8 <= end {
		head, err := codec.Bytes(r, at, 8)
		if err != nil {
			return chunks, err
		}
		c := chunk{string(head[:4]), at + 8, int64(le.Uint32(head[4:]))}
		if chunks, at = append(chunks, c), c.offset+c.size+c.size%2; c.offset+c.size > min(end, r.Size()) {
			return chunks, codec.ErrTruncated
		}
	}
	return chunks, nil
}

// head returns the first n bytes of the chunk.
func (c chunk) head(r *io.SectionReader, n int64) ([]byte, error) {
	if c.size < n {
		return nil, codec.Damaged("its %q chunk is too short", c.kind)
	}
	return codec.Bytes(r, c.offset, n)
}

func uint24(b []byte) int { return int(b[0]) | int(b[1])<<8 | int(b[2])<<16 }

// Open reads everything of a WebP file but its pixels.
func Open(r *io.SectionReader) (*codec.File, error) {
	b, err := codec.Bytes(r, 4, 4)
	if err != nil {
		return nil, err
	}
	end := 8 + int64(le.Uint32(b))
	chunks, err := listChunks(r, 12, end)
	if err != nil {
		return announced(r, chunks), err
	}
	var meta raster.Meta
	var frames []codec.Frame
	canvas := raster.Layout{Model: raster.RGB}
	for _, c := range chunks {
		switch c.kind {
		case "VP8 ", "VP8L", "ALPH", "ANIM":
		case "VP8X":
			if b, err = c.head(r, 10); err == nil {
				canvas = canvasOf(b)
			}
		case "ANMF":
			var f codec.Frame
			f, err = movingFrame(r, c)
			frames = append(frames, f)
		case "ICCP":
			meta.ICC, err = c.head(r, c.size)
		case "XMP ":
			meta.XMP, err = c.head(r, c.size)
		case "EXIF":
			b, err = c.head(r, c.size)
			exif.Adopt(&meta, b)
		default:
			meta.Dropped = append(meta.Dropped, fmt.Sprintf("the WebP chunk %q", c.kind))
		}
		if err != nil {
			return nil, err
		}
	}
	if end+1 < r.Size() {
		meta.Dropped = append(meta.Dropped, codec.Trailer)
	}
	if frames == nil {
		f, err := stillFrame(r, chunks)
		if err != nil {
			return nil, err
		}
		frames, canvas.Width, canvas.Height = append(frames, f), f.Area.Dx(), f.Area.Dy()
	}
	return codec.Animation(canvas, meta, frames)
}

// announced returns the pages that have begun among the chunks of a file that is cut short.
func announced(r *io.SectionReader, chunks []chunk) *codec.File {
	if f, err := stillFrame(r, chunks); err == nil {
		return codec.Announced(raster.Layout{Width: f.Area.Dx(), Height: f.Area.Dy()})
	}
	file := codec.Announced()
	for _, c := range chunks {
		if c.kind != "ANMF" || chunks[0].kind != "VP8X" {
			continue
		}
		if b, err := chunks[0].head(r, 10); err == nil {
			file.Pages = append(file.Pages, canvasOf(b))
		}
	}
	return file
}

// canvasOf reads the size in a VP8X chunk.
func canvasOf(b []byte) raster.Layout {
	return raster.Layout{Width: uint24(b[4:]) + 1, Height: uint24(b[7:]) + 1, Model: raster.RGB}
}

func movingFrame(r *io.SectionReader, c chunk) (codec.Frame, error) {
	const headerSize = 16
	b, err := c.head(r, headerSize)
	if err != nil {
		return codec.Frame{}, err
	}
	chunks, err := listChunks(r, c.offset+headerSize, c.offset+c.size)
	if err != nil {
		return codec.Frame{}, err
	}
	f, err := stillFrame(r, chunks)
	f.Area = f.Area.Add(image.Pt(2*uint24(b), 2*uint24(b[3:])))
	f.Disposal, f.Blend = codec.Disposal(b[15]&1), b[15]&2 == 0
	return f, err
}

// stillFrame finds the picture among chunks.
func stillFrame(r *io.SectionReader, chunks []chunk) (codec.Frame, error) {
	var parts []chunk
	l := raster.Layout{Model: raster.RGB}
	for _, c := range chunks {
		switch c.kind {
		case "ALPH":
			parts, l.Extra = []chunk{c}, 1
			continue
		case "VP8 ":
			b, err := c.head(r, 10)
			if err != nil {
				return codec.Frame{}, err
			}
			parts, l.Width, l.Height = append(parts, c), int(le.Uint16(b[6:])&MaxSide), int(le.Uint16(b[8:])&MaxSide)
		case "VP8L":
			b, err := c.head(r, 5)
			if err != nil {
				return codec.Frame{}, err
			}
			bits := int(le.Uint32(b[1:]))
			parts, l.Width, l.Height, l.Extra = []chunk{c}, bits&MaxSide+1, bits>>14&MaxSide+1, bits>>28&1
		default:
			continue
		}
		if l.Extra > 0 {
			l.Alpha = raster.Straight
		}
		return codec.Frame{Area: image.Rect(0, 0, l.Width, l.Height), HasAlpha: l.Extra > 0,
			Decode: func() (*raster.Image, error) { return decode(r, l, parts) }}, nil
	}
	return codec.Frame{}, codec.Damaged("it has no picture")
}

// decode hands x/image/webp a file made of one picture's chunks.
func decode(r *io.SectionReader, l raster.Layout, parts []chunk) (*raster.Image, error) {
	head := appendCanvas(nil, l, 0)
	size, pieces := int64(len(head)), []io.Reader{nil, bytes.NewReader(head)}
	for _, c := range parts {
		size += 8 + c.size + c.size%2
		pieces = append(pieces, io.NewSectionReader(r, c.offset-8, 8+c.size), bytes.NewReader(make([]byte, c.size%2)))
	}
	pieces[0] = bytes.NewReader(fileHeader(size))
	picture, err := webp.Decode(bufio.NewReaderSize(io.MultiReader(pieces...), 1<<16))
	if err != nil {
		return nil, err
	}
	m := raster.New(l)
	switch p := picture.(type) {
	case *image.NRGBA:
		for i, n := 0, l.Channels(); i < len(m.Pix)/n; i++ {
			copy(m.Pix[i*n:][:n], p.Pix[4*i:])
		}
	case *image.YCbCr:
		toRGB(m, p)
	case *image.NYCbCrA:
		toRGB(m, &p.YCbCr)
		for i, alpha := range p.A {
			m.Pix[4*i+3] = alpha
		}
	}
	return m, nil
}

func toRGB(m *raster.Image, p *image.YCbCr) {
	chroma := func(pix []byte) func(int) []float32 {
		return ycc.Plane[byte]{Pix: pix, Width: (m.Width + 1) / 2, Height: (m.Height + 1) / 2, Stride: p.CStride, ScaleX: 0.5, ScaleY: 0.5}.Rows(m.Width)
	}
	luma := ycc.Plane[byte]{Pix: p.Y, Width: m.Width, Height: m.Height, Stride: p.YStride, ScaleX: 1, ScaleY: 1}.Rows(m.Width)
	cb, cr := chroma(p.Cb), chroma(p.Cr)
	for y := range m.Height {
		rows := [3][]float32{luma(y), cb(y), cr(y)}
		ycc.Video.ToRGB(rows[0], rows[1], rows[2])
		for c, row := range rows {
			ycc.Store(m.Row(y)[c:], m.Channels(), row)
		}
	}
}

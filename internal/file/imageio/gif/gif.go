// Package gif reads GIF, with its frames as pages. image/gif can count the
// frames only by decoding all of them into memory.
package gif

import (
	"bufio"
	"bytes"
	"compress/lzw"
	"encoding/binary"
	"image"
	"io"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

var le = binary.LittleEndian

// A parser reads the blocks of a file. Its first error sticks, and it then yields zeros.
type parser struct {
	r      *bufio.Reader
	offset int64
	err    error
}

func newParser(r *io.SectionReader, offset int64) *parser {
	return &parser{r: bufio.NewReader(io.NewSectionReader(r, offset, r.Size()-offset)), offset: offset}
}

func (p *parser) bytes(n int) []byte {
	b := make([]byte, n)
	if p.err == nil {
		_, p.err = io.ReadFull(p.r, b)
	}
	p.offset += int64(n)
	return b
}

// blocks joins a run of data sub-blocks.
func (p *parser) blocks() (data []byte) {
	for n := p.bytes(1)[0]; n > 0; n = p.bytes(1)[0] {
		data = append(data, p.bytes(int(n))...)
	}
	return data
}

// colours reads the colour table that flags announces, or returns inherited.
func (p *parser) colours(flags byte, inherited []byte) []byte {
	if flags&0x80 == 0 {
		return inherited
	}
	return p.bytes(3 * 2 << (flags & 7))
}

// A picture is the stored part of a frame.
type picture struct {
	offset      int64
	colours     []byte
	transparent int // an index, or -1
	interlaced  bool
}

func (p picture) palette() *codec.Palette {
	palette := codec.NewPalette(p.colours, 3)
	if p.transparent >= 0 {
		palette[p.transparent][3] = 0
	}
	return palette
}

// Open finds the frames of a GIF file.
func Open(r *io.SectionReader) (*codec.File, error) {
	p := newParser(r, 0)
	screen := p.bytes(13)
	canvas := raster.Layout{Width: int(le.Uint16(screen[6:])), Height: int(le.Uint16(screen[8:]))}
	global, control := p.colours(screen[10], nil), make([]byte, 4)
	meta := raster.Meta{Storage: raster.Storage{Palette: true}}
	if aspect := screen[12]; aspect != 0 {
		meta.Resolution = raster.Resolution{X: 64, Y: float64(aspect) + 15}
	}
	var frames []codec.Frame
	for p.err == nil {
		switch introducer := p.bytes(1)[0]; {
		case introducer == ';', p.err == io.EOF && frames != nil: // some writers leave out the trailer
			if codec.IsRGBProfile(meta.ICC) {
				canvas.Model = raster.RGB
			}
			return codec.Animation(canvas, meta, frames)
		case introducer == '!':
			if data := p.readExtension(&meta); len(data) >= len(control) {
				control = data
			}
		case introducer == ',':
			b := p.bytes(9)
			area := image.Rect(0, 0, int(le.Uint16(b[4:])), int(le.Uint16(b[6:]))).Add(image.Pt(int(le.Uint16(b)), int(le.Uint16(b[2:]))))
			pic := picture{colours: p.colours(b[8], global), transparent: -1, interlaced: b[8]&0x40 != 0}
			if pic.offset = p.offset; control[0]&1 != 0 {
				pic.transparent = int(control[3])
			}
			frames = append(frames, codec.Frame{
				Area: area, HasAlpha: pic.transparent >= 0, Blend: true,
				Disposal: [8]codec.Disposal{2: codec.Clear, 3: codec.Restore}[control[0]>>2&7],
				Decode:   func() (*raster.Image, error) { return pic.decode(r, area.Size(), canvas.Model) },
			})
			// Viewers widen a screen that is too small.
			canvas.Width, canvas.Height = max(canvas.Width, area.Max.X), max(canvas.Height, area.Max.Y)
			canvas.Model, control = max(canvas.Model, pic.palette().Model(nil)), make([]byte, 4)
			p.bytes(1)
			p.blocks()
		case introducer != 0:
			return nil, codec.Damaged("a block starts with byte %d", introducer)
		}
	}
	return codec.Announced(slices.Repeat([]raster.Layout{canvas}, len(frames))...), p.err
}

// readExtension adds an extension to meta, or returns it if it controls the next frame.
func (p *parser) readExtension(meta *raster.Meta) (control []byte) {
	switch label, data := p.bytes(1)[0], p.blocks(); label {
	case 0xf9:
		return data
	case 0xfe:
		meta.Text = append(meta.Text, raster.Text{Key: raster.Comment, Value: string(data)})
	default:
		if profile, ok := bytes.CutPrefix(data, []byte("ICCRGBG1012")); ok {
			meta.ICC = profile
		} else if bytes.HasPrefix(data, []byte("XMP DataXMP")) {
			meta.Dropped = append(meta.Dropped, "the GIF's XMP metadata")
		} else if !bytes.HasPrefix(data, []byte("NETSCAPE")) && !bytes.HasPrefix(data, []byte("ImageMagick")) {
			meta.Dropped = append(meta.Dropped, "a GIF extension")
		}
	}
	return nil
}

func (p picture) decode(r *io.SectionReader, size image.Point, model raster.Model) (*raster.Image, error) {
	file := newParser(r, p.offset)
	width, data := int(file.bytes(1)[0]), file.blocks()
	switch {
	case file.err != nil:
		return nil, file.err
	case p.colours == nil:
		return nil, codec.Damaged("it has no palette")
	case size.X*size.Y > len(data)*codec.MaxLZWRatio:
		return nil, codec.ErrTruncated
	}
	l := raster.Layout{Width: size.X, Height: size.Y, Model: model}
	if p.transparent >= 0 {
		l.Extra, l.Alpha = 1, raster.Straight
	}
	passes := [][2]int{{0, 1}} // the first row, and the step
	if p.interlaced {
		passes = [][2]int{{0, 8}, {4, 8}, {2, 4}, {1, 2}}
	}
	m, palette, indices := raster.New(l), p.palette(), make([]byte, size.X)
	stream := lzw.NewReader(bytes.NewReader(data), lzw.LSB, width)
	for _, pass := range passes {
		for y := pass[0]; y < size.Y; y += pass[1] {
			if _, err := io.ReadFull(stream, indices); err != nil {
				return nil, err
			}
			palette.Expand(m.Row(y), indices, l.Channels())
		}
	}
	return m, nil
}

package png

import (
	"bufio"
	"bytes"
	"cmp"
	"io"
	"slices"

	"github.com/klauspost/compress/flate"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/picture/raster"
)

type decoder struct {
	file       *io.SectionReader
	layout     raster.Layout
	meta       raster.Meta
	depth      int
	colourType byte
	interlaced bool
	palette    *codec.Palette
	key        []byte // the colour that stands for transparent, as decoded samples
	inflated   int    // bytes of metadata unpacked so far
}

// Open reads everything of a PNG file but its pixels.
func Open(r *io.SectionReader) (*codec.File, error) {
	chunks, trailer, err := listChunks(r)
	if len(chunks) == 0 || chunks[0].kind != "IHDR" {
		return nil, cmp.Or(err, codec.Damaged("it has no IHDR chunk"))
	}
	d := &decoder{file: r}
	if err := d.readHeader(chunks[0]); err != nil {
		return nil, err
	}
	if err != nil {
		frames := slices.DeleteFunc(chunks, func(c chunk) bool { return c.kind != "fcTL" })
		return codec.Announced(slices.Repeat([]raster.Layout{d.layout}, max(len(frames), 1))...), err
	}
	var data []chunk
	for _, c := range chunks[1:] {
		switch c.kind {
		case "IDAT":
			data = append(data, c)
		case "acTL", "fcTL", "fdAT":
		case "PLTE", "tRNS":
			if err := d.readColours(c); err != nil {
				return nil, err
			}
		default:
			if c.kind[0] <= 'Z' {
				return nil, codec.Unsupported("the PNG chunk %s", c.kind)
			}
			d.readMeta(c)
		}
	}
	if d.colourType&hasPalette != 0 {
		if d.palette == nil {
			return nil, codec.Damaged("it has no palette")
		}
		d.layout.Model, d.meta.Storage.Palette = d.palette.Model(d.meta.ICC), true
	} else if d.depth < 8 {
		d.meta.Storage.Bits = d.depth
	}
	if trailer > 0 {
		d.meta.Dropped = append(d.meta.Dropped, codec.Trailer)
	}
	exif.Adopt(&d.meta, d.meta.EXIF)
	if i := slices.IndexFunc(chunks, func(c chunk) bool { return c.kind == "acTL" }); i >= 0 {
		return d.animation(chunks[i], chunks)
	}
	return codec.OnePage(d.layout, func() (*raster.Image, error) { return d.decode(d.layout, data) }), nil
}

func (d *decoder) readHeader(c chunk) error {
	b, err := c.read(d.file)
	if err != nil {
		return err
	}
	if len(b) != 13 || b[10] != 0 || b[11] != 0 || b[12] > 1 {
		return codec.Damaged("its IHDR chunk is invalid")
	}
	d.depth, d.colourType, d.interlaced = int(b[8]), b[9], b[12] == 1
	depths := map[byte][]int{0: {1, 2, 4, 8, 16}, 2: {8, 16}, 3: {1, 2, 4, 8}, 4: {8, 16}, 6: {8, 16}}
	if !slices.Contains(depths[d.colourType], d.depth) {
		return codec.Damaged("it has colour type %d at %d bits", d.colourType, d.depth)
	}
	d.layout = raster.Layout{Width: int(be.Uint32(b)), Height: int(be.Uint32(b[4:]))}
	if d.colourType&hasColour != 0 {
		d.layout.Model = raster.RGB
	}
	if d.colourType&hasAlpha != 0 {
		d.layout.Extra, d.layout.Alpha = 1, raster.Straight
	}
	if d.depth == 16 {
		d.layout.Type = raster.Uint16
	}
	return codec.CheckSize(d.layout.Width, d.layout.Height)
}

// readColours reads the palette or the transparent colours.
func (d *decoder) readColours(c chunk) error {
	b, err := c.read(d.file)
	if err != nil {
		return err
	}
	switch indexed := d.colourType&hasPalette != 0; {
	case c.kind == "PLTE" && indexed:
		d.palette = codec.NewPalette(b, 3)
	case c.kind == "tRNS" && d.palette != nil:
		for i, alpha := range b[:min(len(b), 256)] {
			d.palette[i][3] = alpha
		}
		d.layout.Extra, d.layout.Alpha = 1, raster.Straight
	case c.kind == "tRNS" && !indexed && d.colourType&hasAlpha == 0 && len(b) == 2*d.layout.Model.Channels():
		d.key = nil
		for sample := range slices.Chunk(b, 2) {
			d.key = append(d.key, []byte{sample[1], sample[0]}[:d.layout.Type.Size()]...)
		}
		if d.depth < 8 {
			codec.Stretch(d.key, d.depth)
		}
		d.layout.Extra, d.layout.Alpha = 1, raster.Straight
	}
	return nil
}

// storedSamples returns the samples of a pixel in the file.
func (d *decoder) storedSamples() int { return [...]int{1, 0, 3, 1, 2, 0, 4}[d.colourType] }

// A pass holds every dx-th pixel from x on, of every dy-th row from y on.
type pass struct{ x, y, dx, dy int }

var adam7 = []pass{{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4}, {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}}

// decode reads a picture or a frame of layout l from its data chunks.
func (d *decoder) decode(l raster.Layout, data []chunk) (*raster.Image, error) {
	var stored int64
	for _, c := range data {
		stored += c.size
	}
	if int64(codec.PackedBytes(l.Width*d.storedSamples(), d.depth)) > stored*codec.MaxDeflateRatio/int64(l.Height) {
		return nil, codec.ErrTruncated
	}
	// The chunks' checksums cover the stream, so zlib's own slower one is not computed.
	packed := &dataReader{file: d.file, chunks: data}
	var head [2]byte
	if _, err := io.ReadFull(packed, head[:]); err != nil {
		return nil, err
	}
	if head[0]&15 != 8 || head[1]&0x20 != 0 || be.Uint16(head[:])%31 != 0 {
		return nil, codec.Damaged("its pixels are not zlib data")
	}
	m, rows, passes := raster.New(l), flate.NewReader(bufio.NewReaderSize(packed, 1<<16)), []pass{{0, 0, 1, 1}}
	m.Meta = d.meta
	if d.interlaced {
		passes = adam7
	}
	for _, p := range passes {
		if err := d.decodePass(m, rows, p); err != nil {
			return nil, err
		}
	}
	if _, err := io.Copy(io.Discard, packed); err != nil {
		return nil, err
	}
	return m, nil
}

func (d *decoder) decodePass(m *raster.Image, rows io.Reader, p pass) error {
	width := (m.Width - p.x + p.dx - 1) / p.dx
	if width == 0 {
		return nil
	}
	size, length := m.PixelBytes(), codec.PackedBytes(width*d.storedSamples(), d.depth)
	row, above := make([]byte, 1+length), make([]byte, 1+length)
	samples, pixels := make([]byte, width*size), make([]byte, width*size)
	for y := p.y; y < m.Height; y += p.dy {
		if _, err := io.ReadFull(rows, row); err != nil {
			return err
		}
		if row[0] > filterPaeth {
			return codec.Damaged("row %d has filter %d", y, row[0])
		}
		unfilter(row[0], row[1:], above[1:], codec.PackedBytes(d.storedSamples(), d.depth))
		if p.dx == 1 {
			d.expand(m.Row(y), row[1:], samples)
		} else {
			d.expand(pixels, row[1:], samples)
			for i, dst := 0, m.Row(y); i < width; i++ {
				copy(dst[(p.x+i*p.dx)*size:][:size], pixels[i*size:])
			}
		}
		row, above = above, row
	}
	return nil
}

// expand turns a stored row into raster pixels.
func (d *decoder) expand(dst, row, scratch []byte) {
	size, samples := d.layout.PixelBytes(), dst
	if d.palette != nil || d.key != nil {
		samples = scratch[:len(dst)/size*d.storedSamples()*d.layout.Type.Size()]
	}
	if d.depth >= 8 {
		copy(samples, row)
		codec.Swap(samples, d.depth/8)
	} else if codec.Unpack(samples, row, d.depth); d.palette == nil {
		codec.Stretch(samples, d.depth)
	}
	switch {
	case d.palette != nil:
		d.palette.Expand(dst, samples, size)
	case d.key != nil:
		for colour := range slices.Chunk(samples, len(d.key)) {
			alpha := "\xff\xff"
			if bytes.Equal(colour, d.key) {
				alpha = "\x00\x00"
			}
			copy(dst[copy(dst, colour):size], alpha)
			dst = dst[size:]
		}
	}
}

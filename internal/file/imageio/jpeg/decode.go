package jpeg

import (
	"errors"
	"io"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

type decoder struct {
	tables
	metaReader
	layout      raster.Layout
	components  []*component
	maxH, maxV  int
	progressive bool
	interval    int // units between restart markers
	scans       int
	// accept, if not nil, may refuse a frame before memory is taken for it.
	accept func(raster.Layout) error
}

type component struct {
	id, quantID   byte
	h, v          int // its blocks in a unit, across and down
	width, height int // in samples
	across        int // blocks in a row of data
	quant         *[64]uint16
	complete      uint64 // the coefficients whose last bit has been read
	// data holds blocks of coefficients in zigzag order, and later rows of samples.
	data []int16
}

func (c *component) block(x, y int) *[64]int16 { return (*[64]int16)(c.data[64*(y*c.across+x):]) }

// units returns the minimum coded units across and down.
func (d *decoder) units() (across, down int) {
	return pool.CeilDiv(d.layout.Width, 8*d.maxH), pool.CeilDiv(d.layout.Height, 8*d.maxV)
}

// Open reads a JPEG file up to its frame header.
func Open(r *io.SectionReader) (*codec.File, error) {
	layout, err := readLayout(r)
	if err != nil {
		return nil, err
	}
	return codec.OnePage(layout, func() (*raster.Image, error) {
		b, err := codec.Bytes(r, 0, r.Size())
		if err != nil {
			return nil, err
		}
		d := &decoder{tables: tables{huffman: exampleTables().huffman}}
		if err := d.read(b); err != nil {
			return nil, err
		}
		if d.layout != layout {
			return nil, codec.Damaged("it changed while it was read")
		}
		m := d.picture(d.isYCC())
		if m.Meta = d.finishMeta(); m.Model == raster.CMYK {
			codec.Invert(m) // as Photoshop stores it, and everyone since
		} else if m.Model == raster.RGB {
			m.Meta.Storage.Subsampling = d.subsampling()
		}
		m.Meta.Storage.Steps = [2]float64{d.components[0].lowStep(), d.components[len(d.components)-1].lowStep()}
		return m, nil
	}), nil
}

// readLayout reads ever longer beginnings of r until one holds the frame header.
func readLayout(r *io.SectionReader) (raster.Layout, error) {
	found := errors.New("found")
	for n := int64(1 << 16); ; n *= 4 {
		b, err := codec.Bytes(r, 0, min(n, r.Size()))
		if err != nil {
			return raster.Layout{}, err
		}
		d := &decoder{accept: func(raster.Layout) error { return found }}
		if err := d.read(b); err == found {
			return d.layout, nil
		} else if err != codec.ErrTruncated || n >= r.Size() {
			return raster.Layout{}, err
		}
	}
}

// A Coding says whether the components of a strip or tile are luma and chroma.
type Coding int

// The codings.
const (
	Plain    Coding = iota // they are returned as they are
	YCC                    // they are converted to RGB
	AsMarked               // the stream says which, as a JPEG file does
)

// DecodeSegment decodes a strip or tile of a TIFF file, whose tables may be
// kept apart. accept sees its layout first.
func DecodeSegment(shared, data []byte, coding Coding, accept func(raster.Layout) error) (*raster.Image, error) {
	d := &decoder{accept: accept}
	if len(shared) > 0 {
		if _, err := d.readSegments(shared); err != nil {
			return nil, err
		}
	}
	if err := d.read(data); err != nil {
		return nil, err
	}
	return d.picture(coding == YCC || coding == AsMarked && d.isYCC()), nil
}

// read takes in a whole stream, and checks that the picture in it is whole.
func (d *decoder) read(b []byte) error {
	ended, err := d.readSegments(b)
	if err != nil {
		return err
	}
	// A progressive file may leave out the last bits on purpose, but then it says that it has ended.
	unfinished := func(c *component) bool {
		return c.quant == nil || !ended && c.complete != math.MaxUint64
	}
	if d.scans == 0 || slices.ContainsFunc(d.components, unfinished) {
		return codec.ErrTruncated
	}
	return nil
}

func (d *decoder) readSegments(b []byte) (ended bool, err error) {
	for err == nil {
		var marker byte
		var data []byte
		if marker, data, b, err = nextSegment(b); marker == 0 {
			break
		}
		switch {
		case marker == markerEnd:
			d.readTrailer(b)
			return true, nil
		case isFrame(marker):
			if err = d.readFrame(marker, data); err == nil {
				err = d.allocate(len(b))
			}
		case marker == markerScan:
			b, err = d.readScan(data, b)
		case marker == markerQuant:
			err = d.readQuant(data)
		case marker == markerHuffman:
			err = d.readHuffman(data)
		case marker == markerInterval && len(data) == 2:
			d.interval = int(be.Uint16(data))
		case marker == 0xf7:
			err = codec.Unsupported("JPEG-LS")
		case marker&0xf0 == markerApp, marker == markerComment:
			d.readMeta(marker, data, len(b))
		}
	}
	return false, err
}

func (d *decoder) readFrame(marker byte, b []byte) error {
	invalid := codec.Damaged("its frame header is invalid")
	switch {
	case marker&3 == 3:
		return codec.Unsupported("lossless JPEG")
	case marker&8 != 0:
		return codec.Unsupported("arithmetic-coded JPEG")
	case marker > markerProgressive:
		return codec.Unsupported("hierarchical JPEG")
	case d.components != nil, len(b) < 9, len(b) != 6+3*int(b[5]), b[5] > 4, b[0] != 8 && b[0] != 12:
		return invalid
	}
	d.progressive = marker == markerProgressive
	d.layout = raster.Layout{Width: int(be.Uint16(b[3:])), Height: int(be.Uint16(b[1:]))}
	d.layout.Model = [...]raster.Model{raster.Gray, raster.Gray, raster.RGB, raster.CMYK}[b[5]-1]
	d.layout.Extra = int(b[5]) - d.layout.Model.Channels()
	if b[0] == 12 {
		d.layout.Type, d.layout.Max = raster.Uint16, 1<<12-1
	}
	for spec := range slices.Chunk(b[6:], 3) {
		c := &component{id: spec[0], h: int(spec[1] >> 4), v: int(spec[1] & 15), quantID: spec[2]}
		if min(c.h, c.v) < 1 || max(c.h, c.v) > 4 || c.quantID > 3 {
			return invalid
		}
		d.components, d.maxH, d.maxV = append(d.components, c), max(d.maxH, c.h), max(d.maxV, c.v)
	}
	if err := codec.CheckSize(d.layout.Width, d.layout.Height); err != nil || d.accept == nil {
		return err
	}
	return d.accept(d.layout)
}

// allocate makes room for the coefficients, if the bytes left could hold them.
func (d *decoder) allocate(left int) error {
	across, down := d.units()
	for _, c := range d.components {
		c.width, c.height = pool.CeilDiv(d.layout.Width*c.h, d.maxH), pool.CeilDiv(d.layout.Height*c.v, d.maxV)
		if c.width*c.height/64 > 8*left { // a block takes a bit at least
			return codec.ErrTruncated
		}
		c.across = across * c.h
		c.data = make([]int16, 64*c.across*down*c.v)
	}
	return nil
}

// isYCC tells from the markers, as libjpeg does, whether the first three
// components are luma and chroma.
func (d *decoder) isYCC() bool {
	c := d.components
	switch {
	case len(c) == 3 && d.jfif:
		return true
	case d.adobe != nil:
		return d.adobe[adobeTransform] != 0
	}
	return len(c) == 3 && string([]byte{c[0].id, c[1].id, c[2].id}) != "RGB"
}

// lowStep returns the mean quantiser of the lowest 3x3 frequencies.
func (c *component) lowStep() (mean float64) {
	const low = 3
	for k, q := range c.quant {
		if zigzag[k]%8 < low && zigzag[k]/8 < low {
			mean += float64(q) / (low * low)
		}
	}
	return mean
}

// subsampling returns the luma samples to one of the finer chroma component.
func (d *decoder) subsampling() [2]int {
	cb, cr := d.components[1], d.components[2]
	return [2]int{d.maxH / max(cb.h, cr.h), d.maxV / max(cb.v, cr.v)}
}

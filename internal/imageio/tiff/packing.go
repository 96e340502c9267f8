package tiff

import (
	"slices"

	"github.com/denoise/denoise/internal/imageio/codec"
	"github.com/denoise/denoise/internal/imageio/ifd"
	"github.com/denoise/denoise/internal/imageio/raster"
)

// A packing is how the samples of a page are written.
type packing struct {
	view               raster.View
	bits               int
	bigEndian, predict bool
}

func (p packing) rowBytes() int { return codec.PackedBytes(p.view.Width*p.view.Channels(), p.bits) }

func (p packing) minIsWhite() bool {
	return p.view.Meta.Storage.MinIsWhite && p.view.Model == raster.Gray
}

// describe adds the tags of the layout to d.
func (p packing) describe(d *ifd.Dir) {
	l := p.view.Layout
	photometric := [...]int64{photometricMinIsBlack, photometricRGB, photometricInks}[l.Model]
	if p.minIsWhite() {
		photometric = photometricMinIsWhite
	} else if l.Model == raster.Gray && p.bits == 8 && len(d.Ints(tagColorMap)) == 3<<8 {
		photometric = photometricPalette
	}
	format := int64(formatUnsigned)
	if l.Type.IsFloat() {
		format = formatFloat
	} else if l.Type.IsSigned() {
		format = formatSigned
	}
	d.SetInts(tagWidth, ifd.Long, int64(l.Width))
	d.SetInts(tagHeight, ifd.Long, int64(l.Height))
	d.SetInts(tagPhotometric, ifd.Short, photometric)
	d.SetInts(tagSamples, ifd.Short, int64(l.Channels()))
	d.SetInts(tagBits, ifd.Short, slices.Repeat([]int64{int64(p.bits)}, l.Channels())...)
	d.SetInts(tagSampleFormat, ifd.Short, slices.Repeat([]int64{format}, l.Channels())...)
	d.SetInts(tagPlanar, ifd.Short, 1)
	if p.predict {
		d.SetInts(tagPredictor, ifd.Short, predictorHorizontal)
	}
	if l.Extra > 0 {
		extras := make([]int64, l.Extra)
		extras[0] = [...]int64{raster.Straight: extraStraight, raster.Premultiplied: extraPremultiplied}[l.Alpha]
		d.SetInts(tagExtraSamples, ifd.Short, extras...)
	}
}

// rows returns a source of rows as the file stores them, for one goroutine.
func (p packing) rows() raster.RowFunc {
	l := p.view.Layout
	l.Height = 1
	source, line, size := p.view.Rows(), raster.New(l), p.bits/8
	return func(y int) []byte {
		if copy(line.Pix, source(y)); p.minIsWhite() {
			invert(line)
		}
		row, bigEndian := line.Pix[:p.rowBytes()], false
		switch {
		case p.bits == 8*l.Type.Size():
		case l.Type.IsFloat():
			narrowHalves(row, line.Pix)
		default:
			codec.Pack(row, line.Pix, p.bits)
			bigEndian = true
		}
		if p.predict {
			difference(row, size, l.Channels())
		}
		if p.bits%8 == 0 && bigEndian != p.bigEndian {
			codec.Swap(row, size)
		}
		return row
	}
}

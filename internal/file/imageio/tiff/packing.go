package tiff

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/picture/raster"
)

const (
	// stripBytes is about the size of a compressed strip before compression.
	stripBytes = 1 << 17
	// tileStep divides the sides of every valid tile.
	tileStep = 16
	// largeTileBytes is the size from which a tile is not kept larger than its page.
	largeTileBytes = 1 << 24
)

// A packing is how the samples of a page are cut into segments and written.
type packing struct {
	view             raster.View
	bits, predictor  int
	width, height    int // of a segment
	tiled, bigEndian bool
}

// newPacking follows the way that v was stored. Without compression, strips are whole planes.
func newPacking(v raster.View, bigEndian, compress bool) packing {
	stored := v.Meta.Storage
	p := packing{view: v, bits: 8 * v.Type.Size(), predictor: predictorNone, width: v.Width, height: v.Height, bigEndian: bigEndian}
	if stored.Bits != 0 {
		p.bits = stored.Bits
	} else if stored.Packed && v.Max != 0 {
		p.bits = bits.Len32(v.Max)
	}
	if p.tiled = stored.Tile != [2]int{}; p.tiled {
		p.width, p.height = validTile(stored.Tile, v.Layout)
	} else if compress {
		p.height = min(max(1, stripBytes/p.rowBytes()), v.Height)
	}
	// ImageJ and a plain tifffile read only the predictor of 8 and 16 bits, so the others are never our idea.
	switch {
	case !compress:
	case v.Type.IsFloat():
		if stored.Predictor == predictorFloat {
			p.predictor = predictorFloat
		}
	case p.bits == 8, p.bits == 16, p.bits == 32 && stored.Predictor == predictorHorizontal:
		p.predictor = predictorHorizontal
	}
	return p
}

// validTile returns the tile size nearest to the given one that may be written for a page of layout l.
func validTile(tile [2]int, l raster.Layout) (width, height int) {
	width, height = tile[0], tile[1]
	if float64(width)*float64(height)*float64(l.PixelBytes()) > largeTileBytes {
		width, height = min(width, l.Width), min(height, l.Height)
	}
	return pool.CeilDiv(width, tileStep) * tileStep, pool.CeilDiv(height, tileStep) * tileStep
}

func (p packing) planes() int {
	if p.view.Meta.Storage.Planar {
		return p.view.Channels()
	}
	return 1
}

// channels returns the samples that a pixel has in a segment.
func (p packing) channels() int { return p.view.Channels() / p.planes() }

func (p packing) rowBytes() int { return codec.PackedBytes(p.width*p.channels(), p.bits) }

func (p packing) minIsWhite() bool {
	return p.view.Meta.Storage.MinIsWhite && p.view.Model == raster.Gray
}

// segments lists them in the order of the file. Tiles are whole, and reach beyond the page.
func (p packing) segments() (list []segment) {
	for plane := range p.planes() {
		for y := 0; y < p.view.Height; y += p.height {
			for x := 0; x < p.view.Width; x += p.width {
				s := segment{x: x, y: y, width: p.width, height: p.height, plane: plane}
				if !p.tiled {
					s.height = min(s.height, p.view.Height-y)
				}
				s.size = int64(p.rowBytes()) * int64(s.height)
				list = append(list, s)
			}
		}
	}
	return list
}

// describe adds the tags of the layout to d.
func (p packing) describe(d *ifd.Dir) {
	l := p.view.Layout
	photometric := [...]int64{photometricMinIsBlack, photometricRGB, photometricInks}[l.Model]
	if p.minIsWhite() {
		photometric = photometricMinIsWhite
	} else if p.view.Meta.Storage.CFA {
		photometric = photometricCFA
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
	d.SetInts(tagPlanar, ifd.Short, int64(min(p.planes(), planarSeparate)))
	if p.tiled {
		d.SetInts(tagTileWidth, ifd.Long, int64(p.width))
		d.SetInts(tagTileHeight, ifd.Long, int64(p.height))
	} else {
		d.SetInts(tagRowsPerStrip, ifd.Long, int64(p.height))
	}
	if p.predictor != predictorNone {
		d.SetInts(tagPredictor, ifd.Short, int64(p.predictor))
	}
	if l.Extra > 0 {
		extras := make([]int64, l.Extra)
		extras[p.view.Meta.Storage.AlphaIndex] = [...]int64{raster.Straight: extraStraight, raster.Premultiplied: extraPremultiplied}[l.Alpha]
		d.SetInts(tagExtraSamples, ifd.Short, extras...)
	}
	if l.Max != 0 && l.Type <= raster.Uint16 && p.bits == 8*l.Type.Size() {
		d.SetInts(tagMaxSample, ifd.Short, slices.Repeat([]int64{int64(l.Max)}, l.Channels())...)
	}
	p.describeNoData(d)
	p.describeNoDataPixel(d)
}

// A packer makes the rows of segments as the file stores them, for one goroutine.
type packer struct {
	packing
	source       raster.RowFunc
	line         *raster.Image // the segment's part of a row
	plane, spare []byte
}

func (p packing) newPacker() *packer {
	l := p.view.Layout
	l.Width, l.Height = p.width, 1
	n := p.width * p.channels() * l.Type.Size()
	return &packer{p, p.view.Rows(), raster.New(l), make([]byte, n), make([]byte, n)}
}

// rows yields those of s. Each lasts until the next.
func (p *packer) rows(s segment) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for y := s.y; y < s.y+s.height && yield(p.pack(p.samples(s, y))); y++ {
		}
	}
}

// samples returns what s has of row y, as raster samples.
func (p *packer) samples(s segment, y int) []byte {
	line, n := p.line, 0
	if y < p.view.Height {
		n = copy(line.Pix, p.source(y)[s.x*line.PixelBytes():])
	}
	if clear(line.Pix[n:]); p.minIsWhite() {
		invert(line)
	}
	moveExtra(line, 0, p.view.Meta.Storage.AlphaIndex)
	if p.planes() == 1 {
		return line.Pix
	}
	codec.Deinterleave(p.plane, line.Pix, s.plane, p.planes(), line.Type.Size())
	return p.plane
}

// pack turns raster samples into the file's, in their own memory or the packer's.
func (p *packer) pack(samples []byte) []byte {
	row, size, bigEndian := samples[:p.rowBytes()], p.bits/8, false
	switch {
	case p.bits == 8*p.view.Type.Size():
	case p.view.Type.IsFloat():
		narrowHalves(row, samples)
	default:
		codec.Pack(row, samples, p.bits)
		bigEndian = true
	}
	switch p.predictor {
	case predictorFloat:
		planes := p.spare[:len(row)]
		splitBytes(planes, row, size)
		difference(planes, 1, p.channels())
		return planes
	case predictorHorizontal:
		difference(row, size, p.channels())
	}
	if p.bits%8 == 0 && bigEndian != p.bigEndian {
		codec.Swap(row, size)
	}
	return row
}

package tiff

import (
	"io"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/file/imageio/jpeg"
	"github.com/denoise/denoise/internal/picture/raster"
)

// sensorTile is the side of the tiles of a compressed raw image. It is what Adobe's
// programs write, and so what every reader has met.
const sensorTile = 256

// A SensorSheet is the samples of a raw image, ready to be written anywhere in a file.
type SensorSheet struct{ sheet *sheet }

// NewSensorSheet makes the directory d of a raw image describe the samples of v, which are
// floats or have 16 bits. They become one plain strip, or else tiles in lossless JPEG or,
// for floats, deflate.
func NewSensorSheet(d *ifd.Dir, v raster.View, compress bool, workers int) SensorSheet {
	photometric := d.Int(tagPhotometric, 0)
	d.Keep(func(tag uint16) bool { return !slices.Contains(storageTags, tag) && !slices.Contains(rangeTags, tag) })
	v.Meta = raster.Meta{Storage: raster.Storage{Bits: v.Meta.Storage.Bits, Predictor: predictorFloat}}
	if compress {
		v.Meta.Storage.Tile = [2]int{sensorTile, sensorTile}
	}
	p := newPacking(v, d.BigEndian, compress)
	var s *sheet
	switch {
	case !compress:
		s = rawSheet(d, p)
	case v.Type.IsFloat():
		s = compressedSheet(d, p, workers)
	default:
		s = losslessSheet(d, p, photometric == photometricCFA, workers)
	}
	d.SetInts(tagPhotometric, ifd.Short, int64(photometric))
	return SensorSheet{s}
}

// Sizes returns the bytes of each strip or tile.
func (s SensorSheet) Sizes() []int64 { return s.sheet.sizes }

// Locate records in the directory where each will lie, in a BigTIFF or a classic one.
func (s SensorSheet) Locate(offsets []int64, big bool) { s.sheet.locate(offsets, s.sheet.sizes, big) }

// Write writes strip or tile i.
func (s SensorSheet) Write(w io.Writer, i int) error { return s.sheet.write(w, i) }

// losslessSheet is compressedSheet for lossless JPEG.
func losslessSheet(d *ifd.Dir, p packing, mosaic bool, workers int) *sheet {
	p.predictor = predictorNone
	p.describe(d)
	d.SetInts(tagCompression, ifd.Short, compressionJPEG)
	width, components := p.width, p.channels()
	if mosaic { // two sites pass for one pixel, so that each is predicted from its own colour
		width, components = p.width/2, 2
	}
	return heldSheet(d, p.segments(), workers, func() func(segment) []byte {
		var coder jpeg.LosslessWriter
		var plain []byte
		packer := p.newPacker()
		return func(s segment) []byte {
			plain = plain[:0]
			for y := range s.height {
				plain = append(plain, packer.samples(s, s.y+y)...)
			}
			return coder.Encode(plain, width, components)
		}
	})
}

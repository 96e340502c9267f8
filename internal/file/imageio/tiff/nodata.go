package tiff

import (
	"bytes"
	"math"
	"strconv"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/picture/raster"
)

// noData returns GDAL's no-data value as the page stores it. One that its samples
// cannot have marks nothing.
func (p *page) noData() raster.NoData {
	n := p.markOf(p.Bytes(tagNoData))
	if n.Set || p.palette == nil {
		return n
	}
	if pixel := p.noDataPixel(); len(pixel) == 1 { // the index of a colour
		return raster.NoData{Set: true, Value: pixel[0]}
	}
	return n
}

// markOf reads a number that is to mark samples of the page.
func (p *page) markOf(text []byte) raster.NoData {
	v, err := strconv.ParseFloat(string(trimmed(text)), 64)
	if err != nil || !p.stored.Type.IsFloat() && (p.stored.Stored(v) != v || p.bits < 8 && v >= float64(int(1)<<p.bits)) {
		return raster.NoData{}
	}
	return raster.NoData{Set: true, Value: p.stored.Stored(v)}
}

// onePixel returns a page of the type of l that holds only v.
func onePixel(l raster.Layout, v float64) *raster.Image {
	m := raster.New(raster.Layout{Width: 1, Height: 1, Type: l.Type, Max: l.Max})
	m.Write([]float64{v}, 0, 0)
	return m
}

// inverted returns what invert makes of v.
func inverted(l raster.Layout, v float64) float64 {
	m, values := onePixel(l, v), []float64{0}
	invert(m)
	m.Read(values, 0, 0)
	return values[0]
}

// decodedNoData returns the no-data value among the decoded samples.
func (p *page) decodedNoData() raster.NoData {
	n := p.noData()
	if !n.Set || p.palette != nil { // that has become alpha
		return raster.NoData{}
	}
	if p.isStretched() {
		b := []byte{byte(n.Value)}
		codec.Stretch(b, p.bits)
		n.Value = float64(b[0])
	}
	if p.photometric == photometricMinIsWhite {
		n.Value = inverted(p.stored, n.Value)
	}
	return n
}

// fillNoData gives every sample of m the no-data value, for the tiles that a sparse file leaves out.
func (p *page) fillNoData(m *raster.Image) {
	if n := p.noData(); n.Set {
		for done := copy(m.Pix, onePixel(m.Layout, n.Value).Pix); done < len(m.Pix); {
			done += copy(m.Pix[done:], m.Pix[:done])
		}
	}
}

// describeNoData adds the no-data value to d, as the samples will be stored.
func (p packing) describeNoData(d *ifd.Dir) {
	n := p.view.Meta.NoData
	if !n.Set {
		return
	}
	if p.minIsWhite() {
		n.Value = inverted(p.view.Layout, n.Value)
	}
	d.Set(ifd.Entry{Tag: tagNoData, Type: ifd.ASCII, Data: append(gdalNumber(p.unstretched(n.Value)), 0)})
}

// unstretched returns a value as it is stored in samples of fewer than 8 bits.
func (p packing) unstretched(v float64) float64 {
	if p.view.Type != raster.Uint8 {
		return v
	}
	return float64(int(v) & (1<<p.bits - 1))
}

// gdalNumber returns v as GDAL writes it.
func gdalNumber(v float64) []byte {
	format := byte('g')
	if math.Abs(v) <= math.MaxUint32 && v == math.Trunc(v) {
		format = 'f'
	}
	return bytes.ToLower(bytes.TrimPrefix(strconv.AppendFloat(nil, v, format, -1, 64), []byte("+")))
}

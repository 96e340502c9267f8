package tiff

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/picture/raster"
)

// noDataItem finds NODATA_VALUES in GDAL's metadata, and in it the list. An item
// with further attributes belongs to a band or to another domain, and marks nothing.
var noDataItem = regexp.MustCompile(`(?i)<Item\s+name\s*=\s*["']NODATA_VALUES["'](?:\s+domain\s*=\s*["']{2})?\s*>([^<]*)</Item\s*>`)

// noDataPixel returns GDAL's NODATA_VALUES as the page stores them. A list marks nothing
// unless it has, for each channel, a value that the samples can have.
func (p *page) noDataPixel() (pixel raster.NoDataPixel) {
	item := noDataItem.FindSubmatch(p.Bytes(tagGDALMetadata))
	if item == nil {
		return nil
	}
	for text := range bytes.FieldsSeq(item[1]) {
		n := p.markOf(text)
		if !n.Set {
			return nil
		}
		pixel = append(pixel, n.Value)
	}
	if len(pixel) != p.samples {
		return nil
	}
	return pixel
}

// pixelPage returns a page of the channels and type of l that holds only the given pixel.
func pixelPage(l raster.Layout, pixel raster.NoDataPixel) *raster.Image {
	l.Width, l.Height = 1, 1
	m := raster.New(l)
	m.Write(pixel, 0, 0)
	return m
}

// decodedNoDataPixel returns the no-data pixel among the decoded samples.
func (p *page) decodedNoDataPixel() raster.NoDataPixel {
	pixel := p.noDataPixel()
	if pixel == nil || p.palette != nil { // that has become alpha
		return nil
	}
	m := pixelPage(p.stored, pixel)
	moveExtra(m, p.alphaIndex, 0)
	if p.isStretched() {
		codec.Stretch(m.Pix, p.bits)
	}
	if p.photometric == photometricMinIsWhite {
		invert(m)
	}
	m.Read(pixel, 0, 0)
	return pixel
}

// describeNoDataPixel brings the NODATA_VALUES in d in line with the samples as they will be stored.
func (p packing) describeNoDataPixel(d *ifd.Dir) {
	item := noDataItem.FindSubmatchIndex(d.Bytes(tagGDALMetadata))
	if item == nil {
		return
	}
	e := d.Find(tagGDALMetadata)
	switch {
	case p.view.Meta.Storage.Palette: // they are indices
		e.Data = slices.Concat(e.Data[:item[0]], e.Data[item[1]:])
	case p.view.Meta.NoData.Pixel != nil:
		e.Data = slices.Concat(e.Data[:item[2]], p.noDataList(), e.Data[item[3]:])
	}
}

// noDataList returns the stored values of the no-data pixel, as text.
func (p packing) noDataList() []byte {
	pixel := slices.Clone(p.view.Meta.NoData.Pixel)
	m := pixelPage(p.view.Layout, pixel)
	if p.minIsWhite() {
		invert(m)
	}
	moveExtra(m, 0, p.view.Meta.Storage.AlphaIndex)
	m.Read(pixel, 0, 0)
	var numbers [][]byte
	for _, v := range pixel {
		numbers = append(numbers, gdalNumber(p.unstretched(v)))
	}
	return bytes.Join(numbers, []byte(" "))
}

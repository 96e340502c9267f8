package tiff

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/picture/raster"
)

// meta sorts the page's tags into those that every format has a place for,
// those that travel as EXIF, and those that only another TIFF can take. The
// last keep the file's byte order, which the output then follows, since some
// hide numbers in untyped bytes.
func (p *page) meta() raster.Meta {
	all, portable := exif.Block{Dir: p.Dir}, exif.Block{Dir: &ifd.Dir{BigEndian: p.BigEndian}}
	m := raster.Meta{
		Orientation: all.Orientation(), Resolution: all.Resolution(), ICC: p.Bytes(tagICC), XMP: p.Bytes(tagXMP),
		Photoshop: codec.WithIPTC(p.Bytes(tagPhotoshop), p.Bytes(tagIPTC)),
		Storage: raster.Storage{Palette: p.palette != nil, Uncompressed: p.compression == compressionNone,
			BigEndian: p.BigEndian, MinIsWhite: p.photometric == photometricMinIsWhite,
			Packed: p.layout.Max != 0 && p.compression != compressionJPEG, Planar: p.isPlanar(), Tile: tileOf(p.Dir),
			Predictor: p.Int(tagPredictor, 0), AlphaIndex: p.alphaIndex, Selections: codec.NamesChannels(p.Bytes(tagPhotoshop))},
		NoData: p.decodedNoData(),
	}
	m.NoData.Pixel = p.decodedNoDataPixel()
	if p.filter != nil {
		m.Mosaic = &raster.Mosaic{Pattern: p.filter.Pattern}
		m.Storage.CFA = p.photometric == photometricCFA
	}
	if p.isStretched() || p.bits == 16 && p.stored.Type.IsFloat() {
		m.Storage.Bits = p.bits
	}
	rescaled := p.palette != nil || p.isStretched()
	for _, e := range p.Entries {
		name, uncopied := uncopiedTags[e.Tag]
		switch tag := e.Tag; {
		case slices.Contains(storageTags, tag), exif.IsLayoutTag(tag), slices.Contains([]uint16{tagICC, tagXMP, tagPhotoshop, tagIPTC}, tag):
		case rescaled && slices.Contains([]uint16{tagMinSample, tagMaxSample, tagColorMap}, tag):
		case tag == tagNoData && p.markOf(e.Data).Set:
		case slices.Contains(descriptiveTags, tag) && portable.Find(tag) == nil:
			portable.Set(e)
		case uncopied && name == "":
		case uncopied:
			m.Dropped = append(m.Dropped, name)
		case rescaled && tag == tagTransferFunction, e.Sub != nil, holdsOffsets(e):
			m.Dropped = append(m.Dropped, tagName(tag))
		default:
			m.Private = append(m.Private, raster.Block{Format: Name, ID: int(tag)<<16 | int(e.Type), Name: tagName(tag), Data: e.Data})
		}
	}
	if len(portable.Entries) > 0 {
		portable.SetOrientation(m.Orientation)
		portable.SetResolution(m.Resolution)
		m.EXIF = portable.Encode()
	}
	m.Dropped = append(m.Dropped, all.Unreadable()...)
	return m
}

func tagName(tag uint16) string {
	if name, known := tagNames[tag]; known {
		return name
	}
	return fmt.Sprintf("the TIFF tag %d", tag)
}

// describe returns a directory that holds m and nothing about samples.
func describe(m raster.Meta) *ifd.Dir {
	block, _ := exif.Parse(m.EXIF)
	if len(block.Entries) == 0 {
		block.BigEndian = m.Storage.BigEndian
	}
	// A camera's first directory describes its JPEG, and must not be taken to describe these strips.
	block.Entries = slices.DeleteFunc(block.Entries, func(e ifd.Entry) bool {
		return slices.Contains(storageTags, e.Tag) || slices.Contains(layoutTags, e.Tag) || holdsOffsets(e)
	})
	block.SetOrientation(m.Orientation)
	block.SetResolution(m.Resolution)
	for _, b := range m.Private {
		if e := entryOf(b); e.Tag == exif.TagDescription {
			block.Entries = append(block.Entries, e) // the second
		} else {
			block.Set(e)
		}
	}
	describeFilter(block.Dir, m.Mosaic)
	iptc := codec.IPTC(m.Photoshop)
	for _, e := range []ifd.Entry{
		{Tag: tagICC, Type: ifd.Undefined, Data: m.ICC}, {Tag: tagXMP, Type: ifd.Byte, Data: m.XMP},
		{Tag: tagIPTC, Type: ifd.Undefined, Data: iptc}, {Tag: tagPhotoshop, Type: ifd.Byte, Data: m.Photoshop},
	} {
		onlyIPTC := e.Tag == tagPhotoshop && bytes.Equal(e.Data, codec.WithIPTC(nil, iptc))
		if len(e.Data) > 0 && !onlyIPTC {
			block.Set(e)
		}
	}
	return block.Dir
}

package tiff

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/denoise/denoise/internal/imageio/codec"
	"github.com/denoise/denoise/internal/imageio/exif"
	"github.com/denoise/denoise/internal/imageio/ifd"
	"github.com/denoise/denoise/internal/imageio/raster"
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
			BigEndian: p.BigEndian, MinIsWhite: p.photometric == photometricMinIsWhite},
	}
	if p.isStretched() || p.bits == 16 && p.stored.Type.IsFloat() {
		m.Storage.Bits = p.bits
	}
	rescaled := p.palette != nil || p.isStretched()
	for _, e := range p.Entries {
		switch tag := e.Tag; {
		case slices.Contains(storageTags, tag), exif.IsLayoutTag(tag), slices.Contains([]uint16{tagICC, tagXMP, tagPhotoshop, tagIPTC}, tag):
		case rescaled && slices.Contains([]uint16{tagMinSample, tagMaxSample, tagColorMap}, tag):
		case slices.Contains(descriptiveTags, tag):
			portable.Set(e)
		case uncopiedTags[tag] != "":
			m.Dropped = append(m.Dropped, uncopiedTags[tag])
		case rescaled && tag == tagTransferFunction, e.Sub != nil, e.Type == ifd.Pointer, e.Type == ifd.Pointer8:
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
	block.Keep(func(tag uint16) bool {
		return !slices.Contains(storageTags, tag) && !slices.Contains(layoutTags, tag) && uncopiedTags[tag] == ""
	})
	block.SetOrientation(m.Orientation)
	block.SetResolution(m.Resolution)
	for _, b := range m.Private {
		block.Set(entryOf(b))
	}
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

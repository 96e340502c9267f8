package tiff

import (
	"bytes"
	"encoding/binary"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/picture/raster"
)

var (
	imageJRange = regexp.MustCompile(`(?m)^(?:min|max)=[^\r\n\x00]*`)
	imageJCurve = regexp.MustCompile(`(?m)^(?:cf|c\d|zeroclip)=[^\n\x00]*\n?`)
	imageJUnit  = regexp.MustCompile(`(?m)^vunit=[^\n\x00]*\n?`)
	gdalValues  = regexp.MustCompile(`<Item [^>]*(?:role="(?:scale|offset)"|name="STATISTICS_)[^>]*>[^<]*</Item>`)
)

// Redescribe brings the tags in m in line with a page whose values were rescaled into
// the layout l. What it cannot make true it drops. It edits the list of private blocks,
// but no block's bytes.
func Redescribe(m *raster.Meta, l raster.Layout, r raster.Rescaling) {
	redescribeEXIF(m, l, r)
	var imageJCounts []int64
	for _, b := range m.Private {
		if e := entryOf(b); b.Format == Name && e.Tag == tagImageJCounts {
			imageJCounts = (&ifd.Dir{BigEndian: m.Storage.BigEndian, Entries: []ifd.Entry{e}}).Ints(e.Tag)
		}
	}
	kept := m.Private[:0]
	for _, b := range m.Private {
		switch tag := entryOf(b).Tag; {
		case b.Format != Name:
		case slices.Contains(rangeTags, tag):
			continue
		case slices.Contains(curveTags, tag):
			m.Dropped = append(m.Dropped, b.Name+", which is for another depth")
			continue
		case tag == exif.TagDescription:
			b.Data = redescribeText(m, b.Data, l, r)
		case r == raster.Unscaled:
		case tag == tagNoData: // it marked nothing, and might now
			continue
		case tag == tagGDALMetadata && gdalValues.Match(b.Data):
			b.Data = gdalValues.ReplaceAll(b.Data, nil)
			m.Dropped = append(m.Dropped, "GDAL's scale, offset and statistics, which are for another depth")
		case tag == tagImageJ:
			b.Data = rescaleImageJRanges(b.Data, imageJCounts, r.Apply)
		}
		kept = append(kept, b)
	}
	m.Private = kept
}

// entryOf returns the tag that a private block holds.
func entryOf(b raster.Block) ifd.Entry {
	return ifd.Entry{Tag: uint16(b.ID >> 16), Type: ifd.Type(b.ID), Data: b.Data}
}

// rescaleText returns text, less its terminator, with the number that it is rescaled.
func rescaleText(text []byte, rescale func(float64) float64) []byte {
	text = bytes.Trim(text, "\x00 ")
	v, err := strconv.ParseFloat(string(text), 64)
	if err != nil {
		return slices.Clone(text)
	}
	return strconv.AppendFloat(nil, rescale(v), 'g', -1, 64)
}

// redescribeText updates a description, in which OME names the sample type and
// ImageJ the values to display.
func redescribeText(m *raster.Meta, text []byte, l raster.Layout, r raster.Rescaling) []byte {
	if omePixels.Match(text) {
		text = omeBits.ReplaceAll(retyped(text, depthOf(l, r)), nil)
	}
	if isImageJ(text) && r != raster.Unscaled {
		text = rescaleImageJRange(text, r.Apply)
		if imageJCurve.Match(text) || imageJUnit.Match(text) {
			text = imageJUnit.ReplaceAll(imageJCurve.ReplaceAll(text, nil), nil)
			m.Dropped = append(m.Dropped, calibrationName+", which is for another depth")
		}
	}
	return text
}

// depthOf returns a depth that takes a page into the layout l by the rescaling r.
func depthOf(l raster.Layout, r raster.Rescaling) raster.Depth {
	switch {
	case l.Type == raster.Uint8:
		return raster.Depth8
	case l.Type == raster.Uint16:
		return raster.Depth16
	case r == raster.Unscaled:
		return raster.Counts
	}
	return raster.Float
}

// rescaleImageJRange returns ImageJ's description with the values to display rescaled.
func rescaleImageJRange(text []byte, rescale func(float64) float64) []byte {
	return imageJRange.ReplaceAllFunc(text, func(line []byte) []byte {
		key, value, _ := bytes.Cut(line, []byte("="))
		return slices.Concat(key, []byte("="), rescaleText(value, rescale))
	})
}

func redescribeEXIF(m *raster.Meta, l raster.Layout, r raster.Rescaling) {
	block, _ := exif.Parse(m.EXIF)
	old := block.Bytes(exif.TagDescription)
	text := redescribeText(m, old, l, r)
	if bytes.Equal(text, old) && block.Find(tagBits) == nil {
		return
	}
	if len(text) > 0 {
		block.Set(ifd.Entry{Tag: exif.TagDescription, Type: ifd.ASCII, Data: text})
	}
	block.Keep(func(tag uint16) bool { return tag != tagBits })
	if m.EXIF = block.Encode(); block.Thumbnail {
		m.Dropped = append(m.Dropped, "the EXIF thumbnail")
	}
}

// rescaleImageJRanges returns ImageJ's metadata with the display range of each channel
// rescaled. It starts with a header of a magic word and pairs of a kind and a number
// of pieces; sizes has the length of that header and of each piece.
func rescaleImageJRanges(data []byte, sizes []int64, rescale func(float64) float64) []byte {
	const word, ranges = 4, 0x72616e67 // "rang"
	if len(sizes) == 0 || sizes[0] < word || sizes[0] > int64(len(data)) {
		return data
	}
	var order binary.ByteOrder = binary.LittleEndian
	if bytes.HasPrefix(data, []byte("IJIJ")) {
		order = binary.BigEndian
	}
	data = slices.Clone(data)
	header, rest, sizes := data[word:sizes[0]], data[sizes[0]:], sizes[1:]
	for ; len(header) >= 2*word; header = header[2*word:] {
		for range order.Uint32(header[word:]) {
			if len(sizes) == 0 || sizes[0] < 0 || sizes[0] > int64(len(rest)) {
				return data
			}
			for piece := rest[:sizes[0]]; order.Uint32(header) == ranges && len(piece) >= 2*word; piece = piece[2*word:] {
				order.PutUint64(piece, math.Float64bits(rescale(math.Float64frombits(order.Uint64(piece)))))
			}
			rest, sizes = rest[sizes[0]:], sizes[1:]
		}
	}
	return data
}

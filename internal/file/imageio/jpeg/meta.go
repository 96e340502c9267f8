package jpeg

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/picture/raster"
)

// What application segments start with.
const (
	jfifPrefix      = "JFIF\x00"
	xmpPrefix       = "http://ns.adobe.com/xap/1.0/\x00"
	moreXMPPrefix   = "http://ns.adobe.com/xmp/extension/\x00"
	iccPrefix       = "ICC_PROFILE\x00"
	photoshopPrefix = "Photoshop 3.0\x00"
	adobePrefix     = "Adobe"
)

// adobeTransform is where the Adobe segment, after its prefix, names the colour transform.
const adobeTransform = 6

// metaReader collects application segments. It copies what it keeps, so that
// the file's bytes can be freed.
type metaReader struct {
	meta      raster.Meta
	jfif      bool
	adobe     []byte
	exif      []byte
	iccParts  [][]byte // each starts with its number and the count
	index     []byte   // the MPF segment
	indexLeft int      // the bytes from where its offsets count to the end of the file
}

// readMeta takes in a segment, after which the file has left bytes.
func (r *metaReader) readMeta(marker byte, b []byte, left int) {
	b = bytes.Clone(b)
	var rest []byte
	is := func(app byte, prefix string, least int) (found bool) {
		rest, found = bytes.CutPrefix(b, []byte(prefix))
		return found && marker == markerApp+app && len(rest) >= least
	}
	switch m := &r.meta; {
	case marker == markerComment:
		m.Text = append(m.Text, raster.Text{Key: raster.Comment, Value: string(bytes.TrimRight(b, "\x00"))})
	case is(0, jfifPrefix, 9):
		r.jfif = true
		// The segment is kept, without its thumbnail, since it may differ from EXIF.
		m.Private = append(m.Private, raster.Block{Format: Name, ID: markerApp, Data: append(b[:len(jfifPrefix)+7], 0, 0)})
		if x, y, unit := be.Uint16(rest[3:]), be.Uint16(rest[5:]), rest[2]; unit <= 2 && (unit != 0 || x != y) {
			m.Resolution = raster.Resolution{X: float64(x), Y: float64(y), Unit: raster.Unit(unit)}
		}
	case is(1, exif.Prefix[:5], 1) && r.exif == nil:
		r.exif = rest[1:]
	case is(1, xmpPrefix, 0) && m.XMP == nil:
		m.XMP = rest
	case is(1, moreXMPPrefix, 0):
		m.Private = append(m.Private, raster.Block{Format: Name, ID: int(marker), Name: "the extended XMP metadata", Data: b})
	case is(2, iccPrefix, 2):
		r.iccParts = append(r.iccParts, rest)
	case is(2, indexPrefix, 0):
		r.index, r.indexLeft = b, len(rest)+left
	case is(11, "JP", 0):
		m.Dropped = append(m.Dropped, "the JUMBF data (content credentials or JPEG XT layers), which is tied to the old pixels")
	case is(13, photoshopPrefix, 0):
		m.Photoshop = append(m.Photoshop, rest...)
	case is(14, adobePrefix, adobeTransform+1):
		r.adobe = rest
	default:
		name := fmt.Sprintf("the JPEG segment APP%d", marker-markerApp)
		m.Private = append(m.Private, raster.Block{Format: Name, ID: int(marker), Name: name, Data: b})
	}
}

func (r *metaReader) finishMeta() raster.Meta {
	m := r.meta
	exif.Adopt(&m, r.exif)
	// Where the two differ, EXIF is the likelier to be meant, unless it has its default.
	block, _ := exif.Parse(m.EXIF)
	if r := block.Resolution(); r.Known() && r.X != 72 && r.Unit != raster.NoUnit {
		m.Resolution = r
	}
	slices.SortStableFunc(r.iccParts, func(a, b []byte) int { return int(a[0]) - int(b[0]) })
	for _, part := range r.iccParts {
		if int(part[1]) > len(r.iccParts) {
			m.ICC, m.Dropped = nil, append(m.Dropped, "an incomplete ICC colour profile")
			break
		}
		m.ICC = append(m.ICC, part[2:]...)
	}
	return m
}

// HoldsResolution reports whether the JFIF segment of a picture of this model
// gives r exactly. Otherwise it needs EXIF.
func HoldsResolution(model raster.Model, r raster.Resolution) bool {
	return model != raster.CMYK && r == density(r)
}

// density returns the resolution nearest to r in JFIF's 16-bit integers.
func density(r raster.Resolution) raster.Resolution {
	if r.Unit == raster.NoUnit {
		r.X, r.Y = codec.WholeRatio(r.X, r.Y, math.MaxUint16)
	} else if r.Unit == raster.Centimetre && (r.X != math.Round(r.X) || r.Y != math.Round(r.Y)) {
		r = raster.Resolution{X: r.X * 2.54, Y: r.Y * 2.54, Unit: raster.Inch} // the finer step
	}
	if r.X, r.Y = math.Round(r.X), math.Round(r.Y); !r.Known() || max(r.X, r.Y) > math.MaxUint16 {
		return raster.Resolution{X: 1, Y: 1}
	}
	return r
}

// appendMeta appends the segments that describe v.
func appendMeta(out []byte, v raster.View, drop func(string)) []byte {
	m := v.Meta
	isJFIF := func(b raster.Block) bool { return b.ID == markerApp && bytes.HasPrefix(b.Data, []byte(jfifPrefix)) }
	if i := slices.IndexFunc(m.Private, isJFIF); i >= 0 {
		out = appendSegment(out, markerApp, m.Private[i].Data)
	} else if v.Model != raster.CMYK {
		r := density(m.Resolution)
		size := be.AppendUint16(be.AppendUint16(nil, uint16(r.X)), uint16(r.Y))
		out = appendSegment(out, markerApp, []byte(jfifPrefix), []byte{1, 2, byte(r.Unit)}, size, []byte{0, 0})
	}
	if block := shrinkEXIF(m.EXIF, drop); len(block) > 0 {
		out = appendSegment(out, markerApp+1, []byte(exif.Prefix), block)
	}
	out = appendXMP(out, m.XMP)
	if parts := slices.Collect(slices.Chunk(m.ICC, maxSegment-len(iccPrefix)-2)); len(parts) > 255 {
		drop("an ICC colour profile over 16 MB")
	} else {
		for i, part := range parts {
			out = appendSegment(out, markerApp+2, []byte(iccPrefix), []byte{byte(i + 1), byte(len(parts))}, part)
		}
	}
	for _, block := range m.Private {
		if !isJFIF(block) && !isTrailer(block) {
			out = appendSegment(out, byte(block.ID), block.Data)
		}
	}
	for part := range slices.Chunk(m.Photoshop, maxSegment-len(photoshopPrefix)) {
		out = appendSegment(out, markerApp+13, []byte(photoshopPrefix), part)
	}
	if v.Model == raster.CMYK {
		out = appendSegment(out, markerApp+14, []byte(adobePrefix), []byte{0, 100, 0, 0, 0, 0, 0}) // version 100, no transform
	}
	for _, text := range m.Text {
		for part := range slices.Chunk([]byte(text.Value), maxSegment) {
			out = appendSegment(out, markerComment, part)
		}
	}
	return out
}

// shrinkEXIF leaves out the largest tags of a block until it fits one segment.
func shrinkEXIF(b []byte, drop func(string)) []byte {
	const limit = maxSegment - len(exif.Prefix)
	if len(b) <= limit {
		return b
	}
	block, _ := exif.Parse(b)
	if block.Thumbnail {
		drop("the EXIF thumbnail")
	}
	for range 8 {
		if b = block.Encode(); len(b) <= limit {
			return b
		}
		drop(fmt.Sprintf("the oversized EXIF tag %d", block.RemoveLargest()))
	}
	drop("EXIF metadata over 64 KB")
	return nil
}

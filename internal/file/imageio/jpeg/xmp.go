package jpeg

import (
	"bytes"
	"cmp"
	"crypto/md5"
	"encoding/xml"
	"fmt"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/xmp"
	"github.com/denoise/denoise/internal/picture/raster"
)

// XMP that is too long for one segment is split into a standard packet and an extended
// one, which the first names by its digest (XMP specification, part 3).
const (
	maxXMP      = maxSegment - len(xmpPrefix)
	digestBytes = 2 * md5.Size
	// partHeader is what a segment of extended XMP has after its prefix: the digest, the
	// length of the whole and the offset of the part.
	partHeader = digestBytes + 4 + 4
)

var hasExtended = xml.Name{Space: "http://ns.adobe.com/xmp/note/", Local: "HasExtendedXMP"}

const emptyPacket = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">` +
	`<rdf:Description rdf:about=""/></rdf:RDF></x:xmpmeta>`

func appendXMP(out, text []byte) []byte {
	if len(text) == 0 {
		return out
	}
	if len(text) > maxXMP {
		text = xmp.Parse(text).Bare()
	}
	if len(text) <= maxXMP {
		return appendSegment(out, markerApp+1, []byte(xmpPrefix), text)
	}
	standard, extended := splitXMP(text)
	digest := fmt.Sprintf("%X", md5.Sum(extended))
	out = appendSegment(out, markerApp+1, []byte(xmpPrefix), xmp.Parse(standard).With("xmpNote", hasExtended, digest))
	offset := 0
	for part := range slices.Chunk(extended, maxSegment-len(moreXMPPrefix)-partHeader) {
		place := be.AppendUint32(be.AppendUint32(nil, uint32(len(extended))), uint32(offset))
		out, offset = appendSegment(out, markerApp+1, []byte(moreXMPPrefix), []byte(digest), place, part), offset+len(part)
	}
	return out
}

// splitXMP moves the largest properties to the extended packet until the rest fits. Many
// readers know only the standard one, so what catalogues search goes last.
func splitXMP(text []byte) (standard, extended []byte) {
	p := xmp.Parse(text)
	searched := func(p xmp.Property) int {
		if p.Space == "http://purl.org/dc/elements/1.1/" && p.Size() < maxXMP || p.Space == "http://ns.adobe.com/xap/1.0/" && p.Local != "Thumbnails" {
			return 1
		}
		return 0
	}
	size, moved := len(p.With("xmpNote", hasExtended, string(bytes.Repeat([]byte("0"), digestBytes)))), map[xmp.Property]bool{}
	for _, property := range slices.SortedStableFunc(slices.Values(p.Properties), func(a, b xmp.Property) int {
		return cmp.Or(searched(a)-searched(b), b.Size()-a.Size())
	}) {
		if size > maxXMP {
			size, moved[property] = size-property.Size(), true
		}
	}
	// Small properties may have gone before a large one that had to go all the same.
	for _, property := range slices.SortedStableFunc(slices.Values(p.Properties), func(a, b xmp.Property) int { return a.Size() - b.Size() }) {
		if moved[property] && size+property.Size() <= maxXMP {
			size, moved[property] = size+property.Size(), false
		}
	}
	if size == 0 || size > maxXMP {
		return []byte(emptyPacket), text
	}
	return p.Without(func(p xmp.Property) bool { return moved[p] }), p.Without(func(p xmp.Property) bool { return !moved[p] })
}

func isExtendedXMP(b raster.Block) bool {
	return b.Format == Name && b.ID == markerApp+1 && bytes.HasPrefix(b.Data, []byte(moreXMPPrefix))
}

// JoinXMP makes one packet of a JPEG's standard and extended XMP, for another format. If
// that cannot be done, the extended one stays among the private blocks.
func JoinXMP(m *raster.Meta) {
	var parts [][]byte
	for _, b := range m.Private {
		if !isExtendedXMP(b) {
			continue
		}
		if part := b.Data[len(moreXMPPrefix):]; len(part) >= partHeader && bytes.Contains(m.XMP, part[:digestBytes]) {
			parts = append(parts, part)
		}
	}
	slices.SortStableFunc(parts, func(a, b []byte) int { return bytes.Compare(a[:partHeader], b[:partHeader]) })
	var extended []byte
	for _, part := range parts {
		extended = append(extended, part[partHeader:]...)
	}
	if parts == nil || int(be.Uint32(parts[0][digestBytes:])) != len(extended) {
		return
	}
	if joined := xmp.Parse(m.XMP).Merged(xmp.Parse(extended)); joined != nil {
		m.XMP, m.Private = joined, slices.DeleteFunc(slices.Clone(m.Private), isExtendedXMP)
	}
}

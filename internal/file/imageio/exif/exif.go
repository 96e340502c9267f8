// Package exif reads and updates the few facts in an EXIF block that also live
// elsewhere: orientation, resolution and captions. A block that needs no
// change is passed on byte for byte.
package exif

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/picture/raster"
)

// Prefix stands before the block in a JPEG, and by mistake in some other files.
const Prefix = "Exif\x00\x00"

// The tags of the first directory that are understood.
const (
	TagDescription    = ifd.TagDescription
	TagOrientation    = 274
	TagXResolution    = 282
	TagYResolution    = 283
	TagResolutionUnit = 296

	tagPixelWidth, tagPixelHeight = 40962, 40963 // in the EXIF directory
)

// textTags gives the tag for each keyword of raster.Text that has one.
var textTags = map[string]uint16{
	raster.Description: TagDescription, raster.Comment: TagDescription,
	"Title": 269, "Source": 272, "Software": 305, "Author": 315, "Copyright": 33432,
}

// Block is a parsed EXIF block.
type Block struct {
	*ifd.Dir
	Thumbnail bool // a second directory follows, which Encode does not write
}

// Parse reads a block. An empty one has no entries, and so has one that is not ok.
func Parse(b []byte) (_ Block, ok bool) {
	if r, err := ifd.NewReader(io.NewSectionReader(bytes.NewReader(b), 0, int64(len(b)))); err == nil {
		if d, next, err := r.Read(r.First, ifd.All); err == nil {
			return Block{d, next != 0}, true
		}
	}
	return Block{Dir: new(ifd.Dir)}, len(b) == 0
}

// Encode returns the block as bytes, or nil without entries.
func (b Block) Encode() []byte {
	if len(b.Entries) == 0 {
		return nil
	}
	out := ifd.Begin(ifd.Header{BigEndian: b.BigEndian}, b.Dir, "")
	out.Append(b.Dir)
	return out.Bytes
}

// Unreadable names the tags that were damaged.
func (b Block) Unreadable() (names []string) {
	for _, tag := range b.Damaged {
		names = append(names, fmt.Sprintf("the damaged tag %d", tag))
	}
	return names
}

// Adopt makes b the EXIF of m, and takes from it the orientation and, unless m
// has a better one, the resolution.
func Adopt(m *raster.Meta, b []byte) {
	m.EXIF = bytes.TrimPrefix(b, []byte(Prefix))
	block, _ := Parse(m.EXIF)
	m.Orientation = block.Orientation()
	if r := block.Resolution(); r.Known() && (!m.Resolution.Known() || m.Resolution.Unit == raster.NoUnit && r.Unit != raster.NoUnit) {
		m.Resolution = r
	}
}

// Orientation returns the orientation, or 0 without a valid one.
func (b Block) Orientation() raster.Orientation {
	if o := b.Int(TagOrientation, 0); o <= 8 {
		return raster.Orientation(o)
	}
	return 0
}

// Resolution returns the resolution, or its zero value.
func (b Block) Resolution() raster.Resolution {
	x, y, unit := b.Fractions(TagXResolution), b.Fractions(TagYResolution), b.Int(TagResolutionUnit, 2)
	if x == nil || y == nil || unit < 1 || unit > 3 {
		return raster.Resolution{}
	}
	return raster.Resolution{X: x[0], Y: y[0], Unit: raster.Unit(unit - 1)}
}

// SetResolution records r if it is known, and reports whether that changed the block.
func (b Block) SetResolution(r raster.Resolution) bool {
	if !r.Known() || r == b.Resolution() {
		return false
	}
	b.SetFraction(TagXResolution, r.X)
	b.SetFraction(TagYResolution, r.Y)
	b.SetInts(TagResolutionUnit, ifd.Short, int64(r.Unit)+1)
	return true
}

// SetOrientation records that the pixels are now stored under o, and reports
// whether that changed the block.
func (b Block) SetOrientation(o raster.Orientation) bool {
	old := b.Orientation()
	if old == o || old.IsUpright() && o.IsUpright() {
		return false
	}
	b.SetInts(TagOrientation, ifd.Short, int64(max(o, raster.Upright)))
	if old.Transposes() != o.Transposes() {
		exchange(b.Dir, TagXResolution, TagYResolution)
		if e := b.Find(ifd.TagEXIF); e != nil {
			exchange(e.Sub, tagPixelWidth, tagPixelHeight)
		}
	}
	return true
}

func exchange(d *ifd.Dir, a, b uint16) {
	if x, y := d.Find(a), d.Find(b); x != nil && y != nil {
		x.Tag, y.Tag = b, a
	}
}

// SetText records t if its keyword has a tag and that is free.
func (b Block) SetText(t raster.Text) bool {
	tag, ok := textTags[t.Key]
	old := string(bytes.TrimRight(b.Bytes(tag), "\x00 "))
	if !ok || old != "" {
		return ok && old == t.Value
	}
	b.Set(ifd.Entry{Tag: tag, Type: ifd.ASCII, Data: []byte(t.Value + "\x00")})
	return true
}

// IsLayoutTag reports whether a tag holds what raster.Meta has a field for.
func IsLayoutTag(tag uint16) bool {
	return slices.Contains([]uint16{TagOrientation, TagXResolution, TagYResolution, TagResolutionUnit}, tag)
}

// UprightXMP returns xmp with its copy of the orientation set to upright.
func UprightXMP(xmp []byte) []byte {
	return regexp.MustCompile(`(tiff:Orientation(?:\s*=\s*["']|>\s*))[2-8]`).ReplaceAll(xmp, []byte("${1}1"))
}

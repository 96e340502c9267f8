package jpeg

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
	"github.com/denoise/denoise/internal/picture/raster"
)

// Phones put gain maps, depth maps and videos after the end marker. That trailer is copied
// whole, so whatever is counted from its start or from the end of the file stays true. Only
// the index of the Multi-Picture Format (CIPA DC-007) counts from within the picture.

const (
	indexPrefix = "MPF\x00"
	tagPictures = 0xb002
	// An entry of the index has attributes, a size, an offset and two dependants.
	entryBytes, entrySize, entryOffset = 16, 4, 8
	// The class of picture, in the attributes, of previews and of further views or frames.
	classMask, classPreview, classFrame = 0xff0000, 0x010000, 0x020000
)

// An index is the data of an MPF segment after its prefix.
type index struct {
	order   binary.ByteOrder
	own     []byte   // the entry of the picture itself, as a part of that data
	further [][]byte // likewise the entries that stand for further pictures
}

func parseIndex(b []byte) (x index, ok bool) {
	r, err := ifd.NewReader(io.NewSectionReader(bytes.NewReader(b), 0, int64(len(b))))
	if err != nil {
		return x, false
	}
	d, _, err := r.Read(r.First, func(tag uint16) bool { return tag == tagPictures })
	if err != nil || len(d.Entries) == 0 || len(d.Entries[0].Data) < entryBytes || len(d.Entries[0].Data)%entryBytes != 0 {
		return x, false
	}
	if x.order = binary.LittleEndian; r.BigEndian {
		x.order = be
	}
	e := d.Entries[0]
	entries := slices.Collect(slices.Chunk(b[e.Offset():][:len(e.Data)], entryBytes))
	// Cameras leave an entry empty for a picture that they did not store.
	isEmpty := func(entry []byte) bool { return x.order.Uint32(entry[entrySize:]) == 0 }
	x.own = entries[0]
	x.further = slices.DeleteFunc(entries[1:], isEmpty)
	return x, true
}

// move adds to the offsets of the further pictures, and reports whether they then lie within the first size bytes.
func (x index) move(by, size int64) (within bool) {
	within = true
	for _, e := range x.further {
		offset := int64(x.order.Uint32(e[entryOffset:])) + by
		x.order.PutUint32(e[entryOffset:], uint32(offset))
		within = within && offset >= 0 && offset+int64(x.order.Uint32(e[entrySize:])) <= size
	}
	return within
}

// hasViews reports whether a further picture shows the scene, and so has noise of its own.
func (x index) hasViews() bool {
	return slices.ContainsFunc(x.further, func(e []byte) bool {
		class := x.order.Uint32(e) & classMask
		return class == classPreview || class == classFrame
	})
}

func isPadding(b []byte) bool {
	return !slices.ContainsFunc(b, func(c byte) bool { return c != 0 && c != 0xff })
}

// readTrailer keeps what follows the end marker, and the index with its offsets counted from there.
func (r *metaReader) readTrailer(b []byte) {
	m, name := &r.meta, codec.Trailer
	gap := r.indexLeft - len(b)
	if isPadding(b) {
		b = nil
	}
	if r.index != nil {
		if x, ok := parseIndex(r.index[len(indexPrefix):]); ok && x.move(int64(-gap), int64(len(b))) {
			m.Private = append(m.Private, raster.Block{Format: Name, ID: markerApp + 2, Data: r.index})
		} else {
			m.Dropped = append(m.Dropped, "an index of further pictures (MPF) that does not lead to them")
		}
		name = "the further pictures (an HDR gain map, a depth map, a preview or a second view)"
	}
	if video := "the video of the motion photo"; bytes.Contains(b, []byte("ftyp")) && r.index != nil {
		name += ", " + video
	} else if bytes.Contains(b, []byte("ftyp")) {
		name = video
	}
	if b != nil {
		m.Private = append(m.Private, raster.Block{Format: Name, ID: markerEnd, Name: name, Data: bytes.Clone(b)})
	}
}

func isIndex(b raster.Block) bool {
	return b.ID == markerApp+2 && bytes.HasPrefix(b.Data, []byte(indexPrefix))
}

func isTrailer(b raster.Block) bool { return b.ID == markerEnd }

// Encode writes v, which is gray, RGB or CMYK at 8 bits, as baseline JPEG, and then any trailer.
// Chroma is subsampled only if it was in the JPEG that v came from.
func Encode(w io.Writer, v raster.View, opts codec.Options) (err error) {
	blocks := v.Meta.Private
	if slices.ContainsFunc(blocks, isIndex) {
		err = encodeIndexed(w, v, opts)
	} else {
		err = encodePicture(w, v, opts)
	}
	if i := slices.IndexFunc(blocks, isTrailer); i >= 0 && err == nil {
		_, err = w.Write(blocks[i].Data)
	}
	return err
}

// encodeIndexed holds the picture back, since the index near its start needs its length.
func encodeIndexed(w io.Writer, v raster.View, opts codec.Options) error {
	var picture bytes.Buffer
	if err := encodePicture(&picture, v, opts); err != nil {
		return err
	}
	for rest := picture.Bytes(); ; {
		marker, data, after, err := nextSegment(rest)
		if err != nil || marker == markerScan {
			break
		}
		if rest = after; !isIndex(raster.Block{ID: int(marker), Data: data}) {
			continue
		}
		if x, ok := parseIndex(data[len(indexPrefix):]); ok {
			x.order.PutUint32(x.own[entrySize:], uint32(picture.Len()))
			if x.move(int64(len(data)-len(indexPrefix)+len(after)), 0); x.hasViews() {
				opts.Warn("its further pictures (a preview or a second view) are copied, not denoised")
			}
		}
	}
	_, err := picture.WriteTo(w)
	return err
}

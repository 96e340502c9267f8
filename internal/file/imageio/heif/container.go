package heif

import (
	"cmp"
	"io"

	"github.com/denoise/denoise/internal/file/imageio/bmff"
	"github.com/denoise/denoise/internal/file/imageio/codec"
)

// A container is the index of a file.
type container struct {
	file    *io.SectionReader
	brands  []byte  // the data of the first box
	items   []*item // in the order of the file
	byID    map[int64]*item
	primary *item
	others  []string // the kinds of the boxes beside the index and the items' data
}

// An item is a picture, a part of one, or a block of metadata.
type item struct {
	kind       string
	mime       string // of the kind "mime"
	hidden     bool
	extents    []extent
	properties boxList
	// The items that it refers to, and those that refer to it, by the kind of reference.
	to, from map[string][]*item
}

// The kinds of reference.
const (
	madeOf          = "dimg"
	auxiliaryOf     = "auxl"
	thumbnailOf     = "thmb"
	describes       = "cdsc"
	premultipliedBy = "prem"
)

// An extent is a run of an item's data.
type extent struct {
	in           *io.SectionReader
	offset, size int64
}

var errIndex = codec.Damaged("its index of pictures makes no sense")

var errAnimation = codec.Refusal("it is an animation, of which vips would read one frame; " +
	"take its frames first, for example with `ffmpeg -i IN frame%05d.png`")

// readContainer does not check that the items' data are there.
func readContainer(file *io.SectionReader) (*container, error) {
	c := &container{file: file, byID: map[int64]*item{}}
	// Phones append bytes that are no box. Where the file is cut, the index or an item shows it.
	boxes, listErr := bmff.List(file)
	var index []byte
	for _, box := range boxes {
		var err error
		switch box.Kind {
		case "ftyp":
			c.brands, err = box.Bytes()
		case "meta":
			index, err = box.Bytes()
		case "moov":
			err = errAnimation
		case "mdat", "free", "skip":
		default:
			c.others = append(c.others, box.Kind)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := c.readIndex(index); err != nil {
		return nil, cmp.Or(listErr, err)
	}
	return c, nil
}

func (c *container) readIndex(index []byte) error {
	f := &fields{rest: index}
	f.version()
	boxes, err := children(f.rest)
	if err != nil {
		return err
	}
	embedded := section(boxes.find("idat"))
	return cmp.Or(
		c.readItems(boxes.find("iinf")),
		c.readPrimary(boxes.find("pitm")),
		c.readLocations(boxes.find("iloc"), embedded),
		c.readProperties(boxes.find("iprp")),
		c.readReferences(boxes.find("iref")),
	)
}

func (c *container) readItems(iinf []byte) error {
	f := &fields{rest: iinf}
	version, _ := f.version()
	f.count(version > 0)
	entries, err := children(f.rest)
	for _, entry := range entries {
		f := &fields{rest: entry.data}
		version, flags := f.version()
		id := f.count(version > 2)
		f.number(2) // how it is protected
		it := &item{kind: string(f.take(4)), hidden: flags&1 != 0, to: map[string][]*item{}, from: map[string][]*item{}}
		f.text() // its name
		it.mime = f.text()
		if f.short || c.byID[id] != nil {
			return errIndex
		}
		c.byID[id] = it
		c.items = append(c.items, it)
	}
	return err
}

func (c *container) readPrimary(pitm []byte) error {
	f := &fields{rest: pitm}
	version, _ := f.version()
	c.primary = c.byID[f.count(version > 0)]
	if f.short || c.primary == nil {
		return errIndex
	}
	return nil
}

// The places of an item's data.
const (
	inFile  = 0
	inIndex = 1 // in its box "idat"
)

func (c *container) readLocations(iloc []byte, embedded *io.SectionReader) error {
	f := &fields{rest: iloc}
	version, _ := f.version()
	sizes := int(f.number(2)) // of four fields, in bytes
	offsetSize, lengthSize, baseSize, indexSize := sizes>>12, sizes>>8&15, sizes>>4&15, sizes&15
	if version == 0 {
		indexSize = 0
	}
	for range f.count(version > 1) {
		it := c.byID[f.count(version > 1)]
		place := int64(inFile)
		if version > 0 {
			place = f.number(2) & 15
		}
		otherFile := f.number(2)
		base := f.number(baseSize)
		count := f.number(2)
		if f.short || count > 1 && lengthSize == 0 {
			return errIndex
		}
		if otherFile != 0 || place > inIndex {
			return codec.Unsupported("an item that is stored in another item or file")
		}
		var extents []extent
		for range count {
			f.number(indexSize)
			e := extent{in: c.file}
			if place == inIndex {
				e.in = embedded
			}
			e.offset = base + f.number(offsetSize)
			e.size = cmp.Or(f.number(lengthSize), e.in.Size()-e.offset)
			extents = append(extents, e)
		}
		if it != nil {
			it.extents = extents
		}
	}
	return f.err()
}

func (c *container) readProperties(iprp []byte) error {
	boxes, err := children(iprp)
	if err != nil {
		return err
	}
	all, err := children(boxes.find("ipco"))
	for _, b := range boxes {
		if b.kind == "ipma" && err == nil {
			err = c.associate(b.data, all)
		}
	}
	return err
}

// associate gives each item the properties that ipma lists for it.
func (c *container) associate(ipma []byte, all boxList) error {
	f := &fields{rest: ipma}
	version, flags := f.version()
	size := 1 + int(flags&1)
	essential := int64(1) << (8*size - 1)
	for range f.number(4) {
		it := c.byID[f.count(version > 0)]
		for range f.number(1) {
			entry := f.number(size)
			number := int(entry &^ essential) // from 1; 0 is none
			if number > len(all) {
				return errIndex
			}
			if number > 0 && it != nil {
				property := all[number-1]
				property.essential = entry&essential != 0
				it.properties = append(it.properties, property)
			}
		}
		if f.short {
			break
		}
	}
	return f.err()
}

func (c *container) readReferences(iref []byte) error {
	f := &fields{rest: iref}
	version, _ := f.version()
	references, err := children(f.rest)
	for _, r := range references {
		f := &fields{rest: r.data}
		from := c.byID[f.count(version > 0)]
		for range f.number(2) {
			to := c.byID[f.count(version > 0)]
			missing := from == nil || to == nil
			if f.short || missing && r.kind == madeOf {
				return errIndex
			}
			if !missing { // editors leave references to what they have removed
				from.to[r.kind] = append(from.to[r.kind], to)
				to.from[r.kind] = append(to.from[r.kind], from)
			}
		}
	}
	return err
}

// size returns the length of the item's data, if the file has them.
func (it *item) size() (size int64, err error) {
	for _, e := range it.extents {
		size += e.size
		if !codec.Within(e.in, e.offset, e.size) || size > e.in.Size() {
			return 0, codec.ErrTruncated
		}
	}
	return size, nil
}

func (it *item) read() (data []byte, err error) {
	if _, err := it.size(); err != nil {
		return nil, err
	}
	for _, e := range it.extents {
		b, err := codec.Bytes(e.in, e.offset, e.size)
		if err != nil {
			return nil, err
		}
		data = append(data, b...)
	}
	return data, nil
}

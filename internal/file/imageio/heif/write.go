package heif

import (
	"errors"
	"io"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/bmff"
)

// An entry is a picture that stands by itself, with its metadata, which may be empty.
type entry struct {
	*picture
	exif, xmp []byte
}

// A builder gathers the parts of a file's index. Items are numbered from 1 as they come.
type builder struct {
	infos, associations, references []byte
	associated                      int // items in associations
	locations                       []location
	properties                      []byte
	numbers                         map[string]int // of each box in properties, from 1
	data                            [2][]byte      // by place
}

type location struct{ place, offset, size int }

// maxProperties is the highest number that fits beside the bit that marks a property as essential.
const maxProperties = 1<<15 - 1

// write makes a file whose primary picture is the first entry.
func write(w io.Writer, brands []byte, entries []entry) error {
	b := &builder{numbers: map[string]int{}}
	for _, e := range entries {
		id, err := b.addPicture(e.picture, false)
		if err != nil {
			return err
		}
		if len(e.exif) > 0 {
			b.refer(describes, b.addItem("Exif", "", true, inFile, bmff.WrapEXIF(e.exif), nil), id)
		}
		if len(e.xmp) > 0 {
			b.refer(describes, b.addItem("mime", xmpType+"\x00", true, inFile, e.xmp, nil), id)
		}
	}
	// The index says where the data start, and its length does not depend on that.
	head := bmff.Make("ftyp", brands)
	start := len(head) + len(b.index(0)) + len(bmff.Make("mdat"))
	if len(b.locations) > math.MaxUint16 || len(b.numbers) > maxProperties || int64(start+len(b.data[inFile])) > math.MaxUint32 {
		return errors.New("the pictures are too many or too large for one HEIF file; write TIFF")
	}
	_, err := w.Write(slices.Concat(head, b.index(start), bmff.Make("mdat", b.data[inFile])))
	return err
}

func (b *builder) addPicture(p *picture, hidden bool) (id int, err error) {
	data, err := p.source.read()
	if err != nil {
		return 0, err
	}
	place := inFile
	if len(p.parts) > 0 {
		place = inIndex // where phones put the few bytes of a grid
	}
	id = b.addItem(p.source.kind, "", hidden, place, data, p.properties)
	parts := make([]int, len(p.parts))
	for i, part := range p.parts {
		parts[i], err = b.addPicture(part, true)
		if err != nil {
			return 0, err
		}
	}
	if len(parts) > 0 {
		b.refer(madeOf, id, parts...)
	}
	if p.alpha == nil {
		return id, nil
	}
	alpha, err := b.addPicture(p.alpha, false)
	b.refer(auxiliaryOf, alpha, id)
	return id, err
}

func (b *builder) addItem(kind, mime string, hidden bool, place int, data []byte, properties boxList) (id int) {
	b.locations = append(b.locations, location{place, len(b.data[place]), len(data)})
	b.data[place] = append(b.data[place], data...)
	id = len(b.locations)

	var flags byte
	if hidden {
		flags = 1
	}
	const unprotected, noName = 0, "\x00"
	b.infos = append(b.infos, bmff.Make("infe", versioned(2, flags), uint16Of(id), uint16Of(unprotected), []byte(kind+noName+mime))...)
	if len(properties) > 0 {
		b.associate(id, properties)
	}
	return id
}

func (b *builder) associate(id int, properties boxList) {
	b.associated++
	b.associations = append(b.associations, uint16Of(id)...)
	b.associations = append(b.associations, byte(len(properties)))
	for _, p := range properties {
		encoded := string(bmff.Make(p.kind, p.data))
		if b.numbers[encoded] == 0 {
			b.numbers[encoded] = len(b.numbers) + 1
			b.properties = append(b.properties, encoded...)
		}
		number := b.numbers[encoded]
		if p.essential {
			number |= maxProperties + 1
		}
		b.associations = append(b.associations, uint16Of(number)...)
	}
}

func (b *builder) refer(kind string, from int, to ...int) {
	ids := slices.Concat(uint16Of(from), uint16Of(len(to)))
	for _, id := range to {
		ids = append(ids, uint16Of(id)...)
	}
	b.references = append(b.references, bmff.Make(kind, ids)...)
}

// index returns the box "meta" of a file whose data begin at start.
func (b *builder) index(start int) []byte {
	const primary, wideNumbers = 1, 1
	plain := versioned(0, 0)
	associations := bmff.Make("ipma", versioned(0, wideNumbers), uint32Of(b.associated), b.associations)
	boxes := [][]byte{
		plain,
		bmff.Make("hdlr", plain, make([]byte, 4), []byte("pict"), make([]byte, 13)), // reserved fields and an empty name
		bmff.Make("pitm", plain, uint16Of(primary)),
		b.locationBox(start),
		bmff.Make("iinf", plain, uint16Of(len(b.locations)), b.infos),
		bmff.Make("iprp", bmff.Make("ipco", b.properties), associations),
	}
	if len(b.references) > 0 {
		boxes = append(boxes, bmff.Make("iref", plain, b.references))
	}
	if len(b.data[inIndex]) > 0 {
		boxes = append(boxes, bmff.Make("idat", b.data[inIndex]))
	}
	return bmff.Make("meta", boxes...)
}

func (b *builder) locationBox(start int) []byte {
	const fieldSizes = 0x4400 // four bytes for an offset and for a length
	const thisFile, oneExtent = 0, 1
	fields := [][]byte{versioned(1, 0), uint16Of(fieldSizes), uint16Of(len(b.locations))}
	for i, l := range b.locations {
		if l.place == inFile {
			l.offset += start
		}
		fields = append(fields, uint16Of(i+1), uint16Of(l.place), uint16Of(thisFile), uint16Of(oneExtent), uint32Of(l.offset), uint32Of(l.size))
	}
	return bmff.Make("iloc", fields...)
}

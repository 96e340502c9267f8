// Package ifd reads and writes image file directories, the tagged structure of
// TIFF, BigTIFF and EXIF. It knows the tags that lead to further directories,
// and nothing of pixels.
package ifd

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
)

// Type is the type of an entry's values.
type Type uint16

// The types that are told apart here.
const (
	Byte      Type = 1
	ASCII     Type = 2
	Short     Type = 3
	Long      Type = 4
	Rational  Type = 5
	Undefined Type = 7
	SRational Type = 10
	Float     Type = 11
	Double    Type = 12
	Pointer   Type = 13
	Long8     Type = 16
	Pointer8  Type = 18
)

// size returns the bytes of one value, or 0 for an unknown type.
func (t Type) size() int {
	sizes := [...]int{0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8}
	if int(t) >= len(sizes) {
		return 0
	}
	return sizes[t]
}

// The tags whose values are located in a special way.
const (
	TagEXIF      = 34665
	TagGPS       = 34853
	TagInterop   = 40965
	TagMakerNote = 37500
)

func leadsToDir(tag uint16) bool { return tag == TagEXIF || tag == TagGPS || tag == TagInterop }

// TagDescription is the one tag that may occur twice: Micro-Manager describes a
// file for OME and again for ImageJ, and tifffile adds its own to the user's.
const TagDescription = 270

// Entry is one tag with its values.
type Entry struct {
	Tag  uint16
	Type Type
	Data []byte // in the directory's byte order
	Sub  *Dir   // in place of Data, the directory that the tag leads to

	offset int64 // where Data or Sub was read from
	placed bool  // the output has it there too
}

// Count returns the number of values.
func (e Entry) Count() int { return len(e.Data) / max(e.Type.size(), 1) }

// Offset returns where Data or Sub was read from, or 0 if it lay in the entry itself.
func (e Entry) Offset() int64 { return e.offset }

// Dir is a directory.
type Dir struct {
	BigEndian bool
	Entries   []Entry
	Damaged   []uint16 // the tags, also of sub-directories, that could not be read
	Starts    []int64  // where the file has the values that lie outside the entries, wanted or not
	LinkAt    int64    // where it has the offset of the next directory
}

type byteOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

func orderOf(bigEndian bool) byteOrder {
	if bigEndian {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// unsigned reads an integer of 1, 2, 4 or 8 bytes. The largest are capped,
// which keeps them positive and their sums from overflowing.
func unsigned(order byteOrder, b []byte) int64 {
	switch len(b) {
	case 1:
		return int64(b[0])
	case 2:
		return int64(order.Uint16(b))
	case 4:
		return int64(order.Uint32(b))
	}
	return int64(min(order.Uint64(b), 1<<60))
}

func appendUnsigned(order byteOrder, b []byte, size int, v int64) []byte {
	switch size {
	case 2:
		return order.AppendUint16(b, uint16(v))
	case 4:
		return order.AppendUint32(b, uint32(v))
	}
	return order.AppendUint64(b, uint64(v))
}

// Find returns the entry with this tag, or nil.
func (d *Dir) Find(tag uint16) *Entry {
	if i := slices.IndexFunc(d.Entries, func(e Entry) bool { return e.Tag == tag }); i >= 0 {
		return &d.Entries[i]
	}
	return nil
}

// Bytes returns the data of a tag, or nil.
func (d *Dir) Bytes(tag uint16) []byte {
	if e := d.Find(tag); e != nil {
		return e.Data
	}
	return nil
}

// Ints returns the values of a tag as unsigned integers, or nil.
func (d *Dir) Ints(tag uint16) []int64 {
	e := d.Find(tag)
	if e == nil || e.Count() == 0 {
		return nil
	}
	values := make([]int64, 0, e.Count())
	for b := range slices.Chunk(e.Data, e.Type.size()) {
		values = append(values, unsigned(orderOf(d.BigEndian), b))
	}
	return values
}

// Int returns the first value of a tag, or absent.
func (d *Dir) Int(tag uint16, absent int) int {
	if e := d.Find(tag); e != nil && e.Count() > 0 {
		return int(unsigned(orderOf(d.BigEndian), e.Data[:e.Type.size()]))
	}
	return absent
}

// Fractions returns the values of a tag of rationals, floats or unsigned integers, or nil.
func (d *Dir) Fractions(tag uint16) (values []float64) {
	e, order := d.Find(tag), orderOf(d.BigEndian)
	if e == nil || e.Count() == 0 {
		return nil
	}
	for b := range slices.Chunk(e.Data, e.Type.size()) {
		var v float64
		switch e.Type {
		case Rational:
			v = float64(order.Uint32(b)) / float64(max(order.Uint32(b[4:]), 1))
		case SRational:
			v = float64(int32(order.Uint32(b))) / float64(cmp.Or(int32(order.Uint32(b[4:])), 1))
		case Float:
			v = float64(math.Float32frombits(order.Uint32(b)))
		case Double:
			v = math.Float64frombits(order.Uint64(b))
		default:
			v = float64(unsigned(order, b))
		}
		values = append(values, v)
	}
	return values
}

// Set adds e, in place of any entry with its tag.
func (d *Dir) Set(e Entry) {
	if old := d.Find(e.Tag); old != nil {
		*old = e
	} else {
		d.Entries = append(d.Entries, e)
	}
}

// SetInts sets a tag of type Short, Long or Long8.
func (d *Dir) SetInts(tag uint16, t Type, values ...int64) {
	var data []byte
	for _, v := range values {
		data = appendUnsigned(orderOf(d.BigEndian), data, t.size(), v)
	}
	d.Set(Entry{Tag: tag, Type: t, Data: data})
}

// SetFraction sets a tag to the rational nearest to v, which is positive and
// below 2^32. A v that came from a rational gets that value back.
func (d *Dir) SetFraction(tag uint16, v float64) {
	// The convergents of v's continued fraction, for as long as they fit.
	num, den, lastNum, lastDen := 1.0, 0.0, 0.0, 1.0
	for rest := v; num/den != v; {
		whole := math.Floor(rest)
		nextNum, nextDen := whole*num+lastNum, whole*den+lastDen
		if !(max(nextNum, nextDen) <= math.MaxUint32) {
			break
		}
		num, den, lastNum, lastDen, rest = nextNum, nextDen, num, den, 1/(rest-whole)
	}
	d.SetInts(tag, Long, int64(num), int64(den))
	d.Find(tag).Type = Rational
}

// LeaveInPlace is for a directory that goes into a copy of its file. What its entries now
// point to is then not written again, and so stays where offsets inside it expect it.
func (d *Dir) LeaveInPlace() {
	for i, e := range d.Entries {
		d.Entries[i].placed = e.offset != 0
	}
}

// Keep removes the entries whose tags keep refuses.
func (d *Dir) Keep(keep func(tag uint16) bool) {
	d.Entries = slices.DeleteFunc(d.Entries, func(e Entry) bool { return !keep(e.Tag) })
}

// RemoveLargest removes the entry with the most data, here or in a
// sub-directory, and returns its tag.
func (d *Dir) RemoveLargest() uint16 {
	owner, e := d.largest()
	owner.Keep(func(tag uint16) bool { return tag != e.Tag })
	return e.Tag
}

func (d *Dir) largest() (owner *Dir, largest Entry) {
	owner = d
	for _, e := range d.Entries {
		dir := d
		if e.Sub != nil {
			dir, e = e.Sub.largest()
		}
		if len(e.Data) > len(largest.Data) {
			owner, largest = dir, e
		}
	}
	return owner, largest
}

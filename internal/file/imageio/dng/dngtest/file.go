// Package dngtest makes raw files for tests, in the slow and obvious way. It shares no code with
// the readers, and so it spells out the numbers of the specifications again.
package dngtest

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"
)

// A Value is what a tag holds. Fractions have the denominator 1024.
type Value struct {
	kind    uint16
	numbers []float64
}

// The types of TIFF.
const (
	kindByte      = 1
	kindText      = 2
	kindShort     = 3
	kindLong      = 4
	kindFraction  = 5
	kindUndefined = 7
	kindSigned    = 10
	kindDouble    = 12
)

// Bytes returns a value of bytes.
func Bytes(v ...float64) Value { return Value{kindByte, v} }

// Shorts returns a value of 16-bit numbers.
func Shorts(v ...float64) Value { return Value{kindShort, v} }

// Longs returns a value of 32-bit numbers.
func Longs(v ...float64) Value { return Value{kindLong, v} }

// Fractions returns a value of unsigned fractions.
func Fractions(v ...float64) Value { return Value{kindFraction, v} }

// Signed returns a value of signed fractions.
func Signed(v ...float64) Value { return Value{kindSigned, v} }

// Doubles returns a value of 64-bit floats.
func Doubles(v ...float64) Value { return Value{kindDouble, v} }

// Text returns a value of text.
func Text(s string) Value { return Value{kindText, Blob(s + "\x00").numbers} }

// Blob returns a value of bytes without a type.
func Blob(s string) Value {
	v := Value{kind: kindUndefined}
	for _, b := range []byte(s) {
		v.numbers = append(v.numbers, float64(b))
	}
	return v
}

// Tags are those of a directory, by number. The zero Value takes a tag out.
type Tags map[uint16]Value

// With returns the tags with others added or replaced.
func (t Tags) With(others Tags) Tags {
	all := Tags{}
	maps.Copy(all, t)
	maps.Copy(all, others)
	maps.DeleteFunc(all, func(_ uint16, v Value) bool { return v.kind == 0 })
	return all
}

// An Image is a directory with its strips or tiles.
type Image struct {
	Tags     Tags
	Segments [][]byte
	EXIF     Tags
	Below    []Image // its sub-directories
}

// A File is a TIFF of any kind.
type File struct {
	Image
	BigEndian bool
	// DirectoriesLast puts all samples first, as libtiff does. Otherwise the last image's end the file.
	DirectoriesLast bool
	Padding         int // bytes after each strip or tile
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

// Bytes returns the file.
func (f File) Bytes() []byte {
	const headerBytes = 8
	samplesAt := headerBytes
	if !f.DirectoriesLast { // a trial tells how long the directories are
		trial := builder{File: f}
		trial.image(f.Image)
		samplesAt += len(trial.directories)
	}
	b := builder{File: f, samplesAt: samplesAt, directoriesAt: headerBytes}
	if f.DirectoriesLast {
		b.image(f.Image)
		b = builder{File: f, samplesAt: samplesAt, directoriesAt: headerBytes + len(b.samples)}
	}
	first := b.image(f.Image)
	header := []byte("II*\x00")
	if f.BigEndian {
		header = []byte("MM\x00*")
	}
	header = orderOf(f.BigEndian).AppendUint32(header, uint32(first))
	if f.DirectoriesLast {
		return slices.Concat(header, b.samples, b.directories)
	}
	return slices.Concat(header, b.directories, b.samples)
}

// A builder gathers the two halves of a file.
type builder struct {
	File
	samples, directories     []byte
	samplesAt, directoriesAt int
}

// image adds one, and returns the offset of its directory.
func (b *builder) image(m Image) float64 {
	const stripOffsets, stripBytes, tileWidth, tileOffsets, tileBytes, subIFDs, exif = 273, 279, 322, 324, 325, 330, 34665
	var offsets, sizes, below []float64
	for _, segment := range m.Segments {
		offsets = append(offsets, float64(b.samplesAt+len(b.samples)))
		sizes = append(sizes, float64(len(segment)))
		b.samples = append(b.samples, segment...)
		b.samples = append(b.samples, make([]byte, b.Padding+(b.Padding+len(segment))%2)...)
	}
	own := Tags{stripOffsets: Longs(offsets...), stripBytes: Longs(sizes...)}
	if _, tiled := m.Tags[tileWidth]; tiled {
		own = Tags{tileOffsets: Longs(offsets...), tileBytes: Longs(sizes...)}
	}
	for _, sub := range m.Below {
		below = append(below, b.image(sub))
		own[subIFDs] = Longs(below...)
	}
	if m.EXIF != nil {
		own[exif] = Longs(b.directory(m.EXIF))
	}
	return b.directory(own.With(m.Tags))
}

// directory adds the values of the tags and then their table, and returns the offset of that.
func (b *builder) directory(tags Tags) float64 {
	order := orderOf(b.BigEndian)
	table := order.AppendUint16(nil, uint16(len(tags)))
	for _, tag := range slices.Sorted(maps.Keys(tags)) {
		v := tags[tag]
		table = order.AppendUint16(table, tag)
		table = order.AppendUint16(table, v.kind)
		table = order.AppendUint32(table, uint32(len(v.numbers)))
		if data := v.bytes(order); len(data) <= 4 {
			table = append(table, append(data, 0, 0, 0, 0)[:4]...)
		} else {
			table = order.AppendUint32(table, uint32(b.add(data)))
		}
	}
	return b.add(order.AppendUint32(table, 0))
}

func (b *builder) add(data []byte) (offset float64) {
	offset = float64(b.directoriesAt + len(b.directories))
	b.directories = append(b.directories, data...)
	b.directories = append(b.directories, make([]byte, len(data)%2)...)
	return offset
}

func (v Value) bytes(order byteOrder) (data []byte) {
	const denominator = 1024
	for _, n := range v.numbers {
		switch v.kind {
		case kindShort:
			data = order.AppendUint16(data, uint16(n))
		case kindLong:
			data = order.AppendUint32(data, uint32(n))
		case kindFraction, kindSigned:
			data = order.AppendUint32(data, uint32(int64(n*denominator)))
			data = order.AppendUint32(data, denominator)
		case kindDouble:
			data = order.AppendUint64(data, math.Float64bits(n))
		default:
			data = append(data, byte(n))
		}
	}
	return data
}

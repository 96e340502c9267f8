package heif

import (
	"bytes"
	"encoding/binary"
)

var be = binary.BigEndian

// fields reads the data of a box from the front. Past their end it gives zeros, and is short.
type fields struct {
	rest  []byte
	short bool
}

func (f *fields) take(n int) []byte {
	if n > len(f.rest) {
		f.rest, f.short = nil, true
		return make([]byte, n)
	}
	b := f.rest[:n]
	f.rest = f.rest[n:]
	return b
}

// number reads one of so many bytes. One of 63 bits or more is negative.
func (f *fields) number(size int) (n int64) {
	for _, b := range f.take(size) {
		n = n<<8 | int64(b)
	}
	return n
}

// count reads a number of 32 bits if it is wide, and else of 16.
func (f *fields) count(wide bool) int64 {
	if wide {
		return f.number(4)
	}
	return f.number(2)
}

// version reads what starts most boxes.
func (f *fields) version() (version, flags int64) { return f.number(1), f.number(3) }

// text reads up to a zero byte, or to the end.
func (f *fields) text() string {
	text, rest, _ := bytes.Cut(f.rest, []byte{0})
	f.rest = rest
	return string(text)
}

// versioned is the inverse of fields.version.
func versioned(version, flags byte) []byte { return []byte{version, 0, 0, flags} }

func uint16Of(n int) []byte { return be.AppendUint16(nil, uint16(n)) }
func uint32Of(n int) []byte { return be.AppendUint32(nil, uint32(n)) }

func (f *fields) err() error {
	if f.short {
		return errIndex
	}
	return nil
}

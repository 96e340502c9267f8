package dngtest

import (
	"encoding/binary"
	"math/bits"
)

// Lossless says how to code samples as lossless JPEG (ITU-T T.81, annex H).
type Lossless struct {
	Width, Components int // of a row
	Precision         int
	Predictor         int
	Shift             int // the point transform
	RestartRows       int
}

// Encode returns a stream of the samples. Each category of difference has a code of five bits:
// its own number in even components, and 16 less that in odd ones.
func (l Lossless) Encode(samples []int) []byte {
	length := l.Width * l.Components
	height := len(samples) / length
	out := l.headers(height)
	var data bitString
	top := 0 // the first row since a restart
	for y := range height {
		if l.RestartRows > 0 && y > 0 && y%l.RestartRows == 0 {
			out = append(out, data.stuffed()...)
			out = append(out, 0xff, 0xd0+byte((y/l.RestartRows-1)%8))
			data, top = bitString{}, y
		}
		for i := range length {
			at := func(left, up int) int { return samples[(y-up)*length+i-left*l.Components] >> l.Shift }
			var prediction int
			switch firstColumn := i < l.Components; {
			case y == top && firstColumn:
				prediction = 1 << (l.Precision - l.Shift - 1)
			case y == top:
				prediction = at(1, 0)
			case firstColumn:
				prediction = at(0, 1)
			default:
				a, b, c := at(1, 0), at(0, 1), at(1, 1)
				prediction = [...]int{1: a, b, c, a + b - c, a + (b-c)>>1, b + (a-c)>>1, (a + b) / 2}[l.Predictor]
			}
			data.addDifference(int(int16(at(0, 0)-prediction)), i%l.Components%2 == 1)
		}
	}
	return append(append(out, data.stuffed()...), 0xff, 0xd9)
}

func (l Lossless) headers(height int) []byte {
	out := []byte{0xff, 0xd8}
	segment := func(marker byte, data ...byte) {
		out = binary.BigEndian.AppendUint16(append(out, 0xff, marker), uint16(2+len(data)))
		out = append(out, data...)
	}
	for table := range byte(2) {
		data := []byte{table, 0, 0, 0, 0, 17, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0}
		for code := range byte(17) {
			data = append(data, [...]byte{code, 16 - code}[table])
		}
		segment(0xc4, data...)
	}
	frame := []byte{byte(l.Precision), byte(height >> 8), byte(height), byte(l.Width >> 8), byte(l.Width), byte(l.Components)}
	scan := []byte{byte(l.Components)}
	for c := range byte(l.Components) {
		frame = append(frame, c+1, 0x11, 0)
		scan = append(scan, c+1, c%2<<4)
	}
	segment(0xc3, frame...)
	if interval := l.RestartRows * l.Width; interval > 0 {
		segment(0xdd, byte(interval>>8), byte(interval))
	}
	segment(0xda, append(scan, byte(l.Predictor), 0, byte(l.Shift))...)
	return out
}

// A bitString is written from the high bit of each byte down.
type bitString struct {
	bytes []byte
	n     int
}

func (s *bitString) add(value, length int) {
	for bit := length - 1; bit >= 0; bit-- {
		if s.n%8 == 0 {
			s.bytes = append(s.bytes, 0)
		}
		s.bytes[s.n/8] |= byte(value>>bit&1) << (7 - s.n%8)
		s.n++
	}
}

func (s *bitString) addDifference(d int, reversed bool) {
	category := bits.Len(uint(max(d, -d)))
	if reversed {
		s.add(16-category, 5)
	} else {
		s.add(category, 5)
	}
	if d < 0 {
		d--
	}
	if category < 16 {
		s.add(d, category)
	}
}

// stuffed fills the last byte with ones, and puts a zero after each byte that would start a marker.
func (s *bitString) stuffed() (out []byte) {
	s.add(0xff, -s.n&7)
	for _, b := range s.bytes {
		if out = append(out, b); b == 0xff {
			out = append(out, 0)
		}
	}
	return out
}

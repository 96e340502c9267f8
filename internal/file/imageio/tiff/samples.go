package tiff

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/picture/raster"
)

var le = binary.LittleEndian

// accumulate undoes the horizontal predictor on little-endian samples of size bytes.
func accumulate(row []byte, size, channels int) {
	step := size * channels
	if size == 1 {
		for i := step; i < len(row); i++ {
			row[i] += row[i-step]
		}
		return
	}
	for i := step; i < len(row); i += size {
		carry := 0
		for b := i; b < i+size; b++ {
			sum := int(row[b]) + int(row[b-step]) + carry
			row[b], carry = byte(sum), sum>>8
		}
	}
}

// difference applies the horizontal predictor to samples of 1, 2 or 4 bytes.
func difference(row []byte, size, channels int) {
	step := size * channels
	for i := len(row) - 1; size == 1 && i >= step; i-- {
		row[i] -= row[i-step]
	}
	for i := len(row) - 2; size == 2 && i >= step; i -= 2 {
		le.PutUint16(row[i:], le.Uint16(row[i:])-le.Uint16(row[i-step:]))
	}
	for i := len(row) - 4; size == 4 && i >= step; i -= 4 {
		le.PutUint32(row[i:], le.Uint32(row[i:])-le.Uint32(row[i-step:]))
	}
}

// splitBytes makes of little-endian samples a plane for each of their bytes, high byte
// first, as the predictor of floats has them.
func splitBytes(planes, row []byte, size int) {
	n := len(row) / size
	for i := range n {
		for b := range size {
			planes[(size-1-b)*n+i] = row[i*size+b]
		}
	}
}

// moveExtra moves one extra sample of each pixel to another place among them.
func moveExtra(m *raster.Image, from, to int) {
	if from == to {
		return
	}
	size := m.Type.Size()
	var moved [8]byte
	for pixel := range slices.Chunk(m.Pix, m.PixelBytes()) {
		extras := pixel[m.Model.Channels()*size:]
		if copy(moved[:size], extras[from*size:]); from < to {
			copy(extras[from*size:], extras[(from+1)*size:(to+1)*size])
		} else {
			copy(extras[(to+1)*size:], extras[to*size:from*size])
		}
		copy(extras[to*size:], moved[:size])
	}
}

// A half float with its exponent and fraction moved to their places in a
// float32 is that much too small, even if it is subnormal.
const halfScale = 0x1p112

const (
	halfSign     = 0x8000
	halfInfinity = 0x7c00
)

// widenHalves converts 16-bit floats to 32-bit ones.
func widenHalves(dst, src []byte) {
	for i := range len(src) / 2 {
		h := uint32(le.Uint16(src[2*i:]))
		bits := h &^ halfSign << 13
		if h&halfInfinity == halfInfinity {
			bits |= 0x7f800000
		} else {
			bits = math.Float32bits(math.Float32frombits(bits) * halfScale)
		}
		le.PutUint32(dst[4*i:], h&halfSign<<16|bits)
	}
}

// widenTriples converts 24-bit floats, which have 7 bits of exponent and 16 of fraction, to
// 32-bit ones. It works as widenHalves does.
func widenTriples(dst, src []byte) {
	const sign, infinity, scale = 0x800000, 0x7f0000, 0x1p64
	for i := range len(src) / 3 {
		t := uint32(le.Uint16(src[3*i:])) | uint32(src[3*i+2])<<16
		bits := t &^ sign << 7
		if t&infinity == infinity {
			bits |= 0x7f800000
		} else {
			bits = math.Float32bits(math.Float32frombits(bits) * scale)
		}
		le.PutUint32(dst[4*i:], t&sign<<8|bits)
	}
}

// narrowHalves rounds 32-bit floats to the nearest 16-bit ones. Finite values
// stay finite. dst may start where src does.
func narrowHalves(dst, src []byte) {
	for i := range len(src) / 4 {
		bits := le.Uint32(src[4*i:])
		var h uint32
		switch v := math.Float32frombits(bits &^ (halfSign << 16)); {
		case math.IsNaN(float64(v)):
			h = halfInfinity | 0x200
		case v > math.MaxFloat32:
			h = halfInfinity
		default:
			h = min((math.Float32bits(v/halfScale)+1<<12)>>13, halfInfinity-1)
		}
		le.PutUint16(dst[2*i:], uint16(bits>>16&halfSign|h))
	}
}

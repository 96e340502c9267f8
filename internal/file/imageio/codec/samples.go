package codec

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/picture/raster"
)

// Swap reverses the byte order of each sample of size bytes in b.
func Swap(b []byte, size int) {
	switch size {
	case 1:
	case 2:
		for i := 0; i+1 < len(b); i += 2 {
			b[i], b[i+1] = b[i+1], b[i]
		}
	default:
		for sample := range slices.Chunk(b, size) {
			slices.Reverse(sample)
		}
	}
}

// PackedBytes returns the length of n samples of the given bits each.
func PackedBytes(n, bits int) int { return (n*bits + 7) / 8 }

// wholeBytes returns the size of the raster sample that holds the given bits.
func wholeBytes(bits int) int {
	if bits > 16 {
		return 4
	}
	return (bits + 7) / 8
}

// Unpack fills dst with little-endian samples of 1, 2 or 4 bytes, the fewest
// that hold them, from src's samples of up to 32 bits, high bit first.
func Unpack(dst, src []byte, bits int) {
	var pending uint64
	size, have := wholeBytes(bits), 0
	for i := 0; i < len(dst); i += size {
		for ; have < bits; have += 8 {
			pending, src = pending<<8|uint64(src[0]), src[1:]
		}
		have -= bits
		v := pending >> have & (1<<bits - 1)
		for k := range size {
			dst[i+k] = byte(v >> (8 * k))
		}
	}
}

// Pack is the inverse of Unpack. It keeps the low bits of each sample, and so
// also undoes Stretch for 1, 2 and 4 bits. dst may start where src does.
func Pack(dst, src []byte, bits int) {
	var pending uint64
	size, have := wholeBytes(bits), 0
	for i := 0; i < len(src); i += size {
		var sample [8]byte
		copy(sample[:], src[i:i+size])
		pending = pending<<bits | binary.LittleEndian.Uint64(sample[:])&(1<<bits-1)
		for have += bits; have >= 8; dst = dst[1:] {
			have -= 8
			dst[0] = byte(pending >> have)
		}
	}
	if have > 0 {
		dst[0] = byte(pending << (8 - have))
	}
}

// Stretch scales samples of 1, 2 or 4 bits to 0-255.
func Stretch(b []byte, bits int) {
	step := byte(255 / (1<<bits - 1))
	for i := range b {
		b[i] *= step
	}
}

// Invert exchanges black and white in the colour channels of integer samples,
// whose Max is 0 or all ones.
func Invert(m *raster.Image) {
	mask, size := make([]byte, m.PixelBytes()), m.Type.Size()
	for i := range m.Model.Channels() * size {
		mask[i] = byte(cmp.Or(m.Max, math.MaxUint32) >> (8 * (i % size)))
	}
	for pixel := range slices.Chunk(m.Pix, len(mask)) {
		for i := range pixel {
			pixel[i] ^= mask[i]
		}
	}
}

// Interleave makes the samples of plane, of size bytes each, channel c of pixels.
func Interleave(pixels, plane []byte, c, channels, size int) {
	if channels == 1 {
		copy(pixels, plane)
		return
	}
	for x := range len(pixels) / (channels * size) {
		copy(pixels[(x*channels+c)*size:][:size], plane[x*size:])
	}
}

// Deinterleave is the inverse of Interleave.
func Deinterleave(plane, pixels []byte, c, channels, size int) {
	if channels == 1 {
		copy(plane, pixels)
		return
	}
	for x := range len(pixels) / (channels * size) {
		copy(plane[x*size:][:size], pixels[(x*channels+c)*size:])
	}
}

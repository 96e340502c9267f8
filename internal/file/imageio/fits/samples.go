package fits

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/picture/raster"
)

var be, le = binary.BigEndian, binary.LittleEndian

// samples says how an image stores its values.
type samples struct {
	bitpix int
	kind   raster.Type // of a page; 64-bit integers are held as floats
	// flipped says that BZERO only moves the range, between signed and unsigned. That is
	// the same as flipping the highest bit.
	flipped bool
}

// byType has the way to store each type.
var byType = [...]samples{
	raster.Uint8: {8, raster.Uint8, false}, raster.Int8: {8, raster.Int8, true},
	raster.Int16: {16, raster.Int16, false}, raster.Uint16: {16, raster.Uint16, true},
	raster.Int32: {32, raster.Int32, false}, raster.Uint32: {32, raster.Uint32, true},
	raster.Float32: {-32, raster.Float32, false}, raster.Float64: {-64, raster.Float64, false},
}

func samplesOf(h header, bitpix int) samples {
	s := samples{bitpix, raster.Float64, true}
	s.flipped = bitpix > 0 && h.number("BSCALE", 1) == 1 && h.number("BZERO", 0) == s.zero()
	if i := slices.IndexFunc(byType[:], func(t samples) bool { return t.bitpix == bitpix && t.flipped == s.flipped }); i >= 0 {
		return byType[i]
	}
	return s
}

func (s samples) size() int { return max(s.bitpix, -s.bitpix) / 8 }

// zero returns what a page's value is above the stored one.
func (s samples) zero() float64 {
	switch {
	case !s.flipped:
		return 0
	case s.bitpix == 8:
		return math.MinInt8
	}
	return math.Ldexp(1, s.bitpix-1)
}

func (s samples) flip(row []byte) {
	for i := 0; s.flipped && i < len(row); i += s.size() {
		row[i] ^= 0x80
	}
}

// wide returns the value of a stored 64-bit integer.
func (s samples) wide(stored int64) float64 {
	if s.flipped {
		return float64(uint64(stored) ^ 1<<63)
	}
	return float64(stored)
}

// narrow is the inverse of wide, to the nearest integer that there is.
func (s samples) narrow(v float64) int64 {
	if v = math.Round(v); s.flipped {
		return int64(uint64(min(max(v, 0), math.Nextafter(1<<64, 0))) ^ 1<<63)
	}
	return int64(min(max(v, math.MinInt64), math.Nextafter(1<<63, 0)))
}

// decode turns a stored row into raster samples, in place.
func (u *unit) decode(row []byte, blank int64, hasBlank bool) {
	if u.bitpix != 64 {
		u.flip(row)
		codec.Swap(row, u.samples.size())
		return
	}
	for b := range slices.Chunk(row, 8) {
		v := math.NaN()
		if stored := int64(be.Uint64(b)); !hasBlank || stored != blank {
			v = u.wide(stored)
		}
		le.PutUint64(b, math.Float64bits(v))
	}
}

// encode turns raster samples into a stored row, in place. They are not 64-bit integers.
func (s samples) encode(row []byte) {
	codec.Swap(row, s.size())
	s.flip(row)
}

// updateWide brings a stored row of 64-bit integers to the given values. Those that have not
// changed keep the digits that a float cannot hold.
func (s samples) updateWide(row []byte, values []float64, blank int64, hasBlank bool) {
	for i, v := range values {
		if old := int64(be.Uint64(row[8*i:])); math.IsNaN(v) || v == s.wide(old) && !(hasBlank && old == blank) {
			continue
		}
		stored := s.narrow(v)
		if hasBlank && stored == blank {
			stored ^= 1
		}
		be.PutUint64(row[8*i:], uint64(stored))
	}
}

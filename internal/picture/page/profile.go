package page

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/picture/raster"
)

// profileLight reads the tone curve of an ICC profile: that of green, or of gray.
func profileLight(profile []byte) raster.Light {
	return cmp.Or(curveLight(profileTag(profile, "gTRC")), curveLight(profileTag(profile, "kTRC")))
}

// profileTag returns the content of a tag, or nil if the profile does not hold all of it.
func profileTag(profile []byte, name string) []byte {
	const countAt, tableAt = 128, 132
	const entrySize = 12 // a name, an offset and a size
	if len(profile) < tableAt {
		return nil
	}
	table := profile[tableAt:]
	count := min(uint32At(profile, countAt), int64(len(table)/entrySize))
	for entry := range slices.Chunk(table[:count*entrySize], entrySize) {
		start := uint32At(entry, 4)
		end := start + uint32At(entry, 8)
		if string(entry[:4]) == name && end <= int64(len(profile)) {
			return profile[start:end]
		}
	}
	return nil
}

// curveLight reads a tag that is a table of values or a formula.
func curveLight(tag []byte) raster.Light {
	const countAt, valuesAt = 8, 12
	if len(tag) < valuesAt {
		return raster.UnknownLight
	}
	kind, values := string(tag[:4]), tag[valuesAt:]
	count := uint32At(tag, countAt)
	switch {
	case kind == "curv" && 2*count <= int64(len(values)):
		return gammaLight(tableGamma(values[:2*count]))
	case kind == "para" && len(values) >= 4: // every formula starts with its gamma, which has 16 bits of fraction
		return gammaLight(float64(uint32At(values, 0)) / (1 << 16))
	}
	return raster.UnknownLight
}

// tableGamma returns the power that agrees with a table of 16-bit values at its middle.
func tableGamma(table []byte) float64 {
	count := len(table) / 2
	value := func(i int) float64 { return float64(binary.BigEndian.Uint16(table[2*i:])) }
	switch count {
	case 0: // the identity
		return 1
	case 1: // the gamma itself, with 8 bits of fraction
		return value(0) / (1 << 8)
	}
	middle := (value((count-1)/2) + value(count/2)) / 2
	return -math.Log2(middle / math.MaxUint16)
}

func uint32At(b []byte, at int) int64 { return int64(binary.BigEndian.Uint32(b[at:])) }

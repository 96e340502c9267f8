package cicp

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/picture/raster"
)

var be = binary.BigEndian

// A tag is one entry of an ICC profile.
type tag struct {
	name string
	data []byte
}

// Profile returns an ICC profile for gray or RGB samples of the colour, or nil if its code points are unknown.
func (c Colour) Profile(model raster.Model) []byte {
	c = c.assumed()
	g, curve := gamuts[c.Primaries], curves[c.Transfer]
	if g.name == "" || curve.name == "" {
		return nil
	}
	tags := []tag{{"desc", text(c.String())}, {"cprt", text("No copyright")}, {"wtpt", xyz(d50)}}
	if model == raster.Gray {
		return assemble("GRAY", append(tags, tag{"kTRC", curve.encode()}))
	}
	for i, colorant := range g.colorants() {
		channel := "rgb"[i : i+1]
		tags = append(tags, tag{channel + "XYZ", xyz(colorant)}, tag{channel + "TRC", curve.encode()})
	}
	// Readers undo the adaptation to find the gamut's own white. It is stored by rows.
	x, y, z := g.adapt(vector{1, 0, 0}), g.adapt(vector{0, 1, 0}), g.adapt(vector{0, 0, 1})
	tags = append(tags, tag{"chad", typed("sf32", fixed(x[0], y[0], z[0], x[1], y[1], z[1], x[2], y[2], z[2]))})
	const rgbMatrix, fullRange = 0, 1
	return assemble("RGB ", append(tags, tag{"cicp", typed("cicp", []byte{c.Primaries, c.Transfer, rgbMatrix, fullRange})}))
}

// assemble lays out a display profile of version 4.4.
func assemble(space string, tags []tag) []byte {
	const headerBytes, entryBytes = 128, 12
	const version, date = "\x04\x40\x00\x00", "\x07\xe6\x00\x01\x00\x01" // the date is fixed, so that the bytes are
	profile := make([]byte, headerBytes)
	copy(profile[8:], version+"mntr"+space+"XYZ "+date)
	copy(profile[36:], "acsp")
	copy(profile[68:], fixed(d50[:]...))

	profile = be.AppendUint32(profile, uint32(len(tags)))
	start := len(profile) + entryBytes*len(tags)
	var data []byte
	offsets := map[string]int{} // the three channels share their curve
	for _, t := range tags {
		if offsets[string(t.data)] == 0 {
			offsets[string(t.data)] = start + len(data)
			padding := make([]byte, -len(t.data)&3)
			data = slices.Concat(data, t.data, padding)
		}
		profile = append(profile, t.name...)
		profile = be.AppendUint32(profile, uint32(offsets[string(t.data)]))
		profile = be.AppendUint32(profile, uint32(len(t.data)))
	}
	profile = append(profile, data...)
	be.PutUint32(profile, uint32(len(profile)))
	return profile
}

// tableSteps is fine enough for 12-bit samples.
const tableSteps = 4096

func (c curve) encode() []byte {
	if c.power != nil {
		const fiveParameters = "\x00\x03\x00\x00"
		return typed("para", append([]byte(fiveParameters), fixed(c.power...)...))
	}
	table := be.AppendUint32(nil, tableSteps)
	for i := range tableSteps {
		light := min(c.light(float64(i)/(tableSteps-1)), 1)
		table = be.AppendUint16(table, uint16(math.Round(light*math.MaxUint16)))
	}
	return typed("curv", table)
}

// typed returns the data of a tag: its type, four reserved bytes and the content.
func typed(kind string, content []byte) []byte {
	return append([]byte(kind+"\x00\x00\x00\x00"), content...)
}

func xyz(v vector) []byte { return typed("XYZ ", fixed(v[:]...)) }

// fixed returns numbers with 16 bits on either side of the point.
func fixed(numbers ...float64) (b []byte) {
	for _, n := range numbers {
		b = be.AppendUint32(b, uint32(int32(math.Round(n*(1<<16)))))
	}
	return b
}

// text returns ASCII as a tag with one translation, in UTF-16.
func text(s string) []byte {
	const oneEnglishRecord, textOffset = "\x00\x00\x00\x01\x00\x00\x00\x0cenUS", 28
	b := be.AppendUint32([]byte(oneEnglishRecord), uint32(2*len(s)))
	b = be.AppendUint32(b, textOffset)
	for _, letter := range s {
		b = be.AppendUint16(b, uint16(letter))
	}
	return typed("mluc", b)
}

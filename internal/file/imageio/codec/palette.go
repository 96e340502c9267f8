package codec

import (
	"slices"

	"github.com/denoise/denoise/internal/picture/raster"
)

// Palette holds the red, green, blue and alpha of each 8-bit index.
type Palette [256][4]byte

// NewPalette returns the opaque colours that start every step bytes of table, and black after them.
func NewPalette(table []byte, step int) *Palette {
	p := new(Palette)
	for i := range p {
		if p[i][3] = 255; step*i+3 <= len(table) {
			copy(p[i][:3], table[step*i:])
		}
	}
	return p
}

// IsRGBProfile reports whether an ICC profile describes RGB samples.
func IsRGBProfile(profile []byte) bool {
	model, known := ProfileModel(profile)
	return known && model == raster.RGB
}

// ProfileModel returns the samples that an ICC profile describes, if they are of a Model.
func ProfileModel(profile []byte) (model raster.Model, known bool) {
	const at = 16 // of the four letters in its header
	i := slices.Index([]string{raster.Gray: "GRAY", raster.RGB: "RGB ", raster.CMYK: "CMYK"}, string(profile[min(at, len(profile)):min(at+4, len(profile))]))
	return raster.Model(i), i >= 0
}

// Model returns Gray if every entry is gray and profile, which may be empty,
// does not describe RGB.
func (p *Palette) Model(profile []byte) raster.Model {
	coloured := func(c [4]byte) bool { return c[0] != c[1] || c[0] != c[2] }
	if slices.ContainsFunc(p[:], coloured) || IsRGBProfile(profile) {
		return raster.RGB
	}
	return raster.Gray
}

// Expand writes the pixel of each index to dst, which has 1 to 4 channels:
// gray, gray and alpha, RGB, or RGB and alpha.
func (p *Palette) Expand(dst, indices []byte, channels int) {
	for x, index := range indices {
		colour := p[index]
		if channels == 2 {
			colour[1] = colour[3]
		}
		copy(dst[x*channels:][:channels], colour[:])
	}
}

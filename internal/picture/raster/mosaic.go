package raster

import "image"

// A Pattern names the colours of a Bayer filter over a square of 2x2 sites, row by row.
type Pattern string

// The Bayer patterns.
const (
	RGGB Pattern = "RGGB"
	GRBG Pattern = "GRBG"
	GBRG Pattern = "GBRG"
	BGGR Pattern = "BGGR"
)

// Sites is the number of pixels in a Pattern.
const Sites = 4

// A Mosaic says that a page of one channel has seen one colour at each pixel. The pattern
// and all that goes by site start at the page's first stored pixel, not at the active area's.
type Mosaic struct {
	Pattern Pattern

	// Black is the value of each site in the dark. Values below it are data. White is the
	// value at which the sensor saturates. If White is 0, the file tells neither.
	Black [Sites]float64
	White float64

	// Noise is what the file says of the noise at each site. It is zero if it says nothing.
	Noise [Sites]NoiseProfile

	// Active is the part of the page that saw light; the rest stays as it is. An empty
	// rectangle stands for the whole page.
	Active image.Rectangle
}

// A NoiseProfile gives a value v the variance Gain*(v-black) + Floor, in the page's values.
type NoiseProfile struct{ Gain, Floor float64 }

// Patterns lists the Bayer patterns.
var Patterns = []Pattern{RGGB, GRBG, GBRG, BGGR}

// Shifted returns the pattern that starts x columns and y rows further on, or back.
func (p Pattern) Shifted(x, y int) Pattern {
	var shifted [Sites]byte
	for site := range shifted {
		shifted[site] = p[site^(y&1*2+x&1)]
	}
	return Pattern(shifted[:])
}

// Flipped returns the pattern of a page of this height once that is upside down.
func (p Pattern) Flipped(height int) Pattern { return p.Shifted(0, height-1) }

// turned returns the mosaic of a page of the given size, once t leads from each new position to the old.
func (m *Mosaic) turned(t turn, width, height int) *Mosaic {
	turned := &Mosaic{White: m.White, Active: m.Active}
	for site := range Sites {
		x, y := site%2, site/2
		if t.swap {
			x, y = y, x
		}
		if t.mirrorX {
			x = width - 1 - x
		}
		if t.mirrorY {
			y = height - 1 - y
		}
		old := y&1*2 + x&1
		turned.Pattern += m.Pattern[old : old+1]
		turned.Black[site] = m.Black[old]
		turned.Noise[site] = m.Noise[old]
	}
	area := &turned.Active
	if t.mirrorX {
		area.Min.X, area.Max.X = width-area.Max.X, width-area.Min.X
	}
	if t.mirrorY {
		area.Min.Y, area.Max.Y = height-area.Max.Y, height-area.Min.Y
	}
	if t.swap {
		*area = image.Rect(area.Min.Y, area.Min.X, area.Max.Y, area.Max.X)
	}
	return turned
}

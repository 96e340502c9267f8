// Package cicp handles colour that is given by the code points of ITU-T H.273, as HEIF, PNG
// and JPEG XL can give it, and makes an ICC profile of it for the formats that cannot.
package cicp

import (
	"fmt"

	"github.com/denoise/denoise/internal/picture/raster"
)

// Name marks the block of metadata that holds a Colour. It is that of no format, as several hold it.
const Name = "CICP"

// A Colour says what RGB samples of full range mean.
type Colour struct{ Primaries, Transfer byte }

// The code points that code asks for by name.
const (
	unspecified = 2

	BT709     = 1 // the primaries of sRGB too
	DCIP3     = 11
	DisplayP3 = 12

	srgbCurve = 13
	pq        = 16
	hlg       = 18
)

// The colours that stand in where a file names none.
var (
	Unspecified = Colour{unspecified, unspecified}
	SRGB        = Colour{BT709, srgbCurve}
)

// Of returns the colour that meta holds, or Unspecified.
func Of(meta raster.Meta) Colour {
	for _, b := range meta.Private {
		if b.Format == Name {
			return Colour{b.Data[0], b.Data[1]}
		}
	}
	return Unspecified
}

// AddTo records c in meta, unless it says nothing.
func (c Colour) AddTo(meta *raster.Meta) {
	if c != Unspecified {
		c = c.assumed()
		meta.Private = append(meta.Private, raster.Block{Format: Name, Data: []byte{c.Primaries, c.Transfer}})
	}
}

// IsComplete reports whether both code points are specified.
func (c Colour) IsComplete() bool { return c == c.assumed() }

// assumed fills what is unspecified with sRGB, as viewers do.
func (c Colour) assumed() Colour {
	if c.Primaries == unspecified {
		c.Primaries = SRGB.Primaries
	}
	if c.Transfer == unspecified {
		c.Transfer = SRGB.Transfer
	}
	return c
}

// IsPlain reports whether viewers show the same without being told of c.
func (c Colour) IsPlain() bool { return c.assumed() == SRGB }

// IsHDR reports whether c has one of the two curves of high dynamic range.
func (c Colour) IsHDR() bool { return c.Transfer == pq || c.Transfer == hlg }

// String describes c as a message would.
func (c Colour) String() string {
	c = c.assumed()
	gamut, curve := gamuts[c.Primaries].name, curves[c.Transfer].name
	if gamut == "" || curve == "" {
		return fmt.Sprintf("CICP %d/%d", c.Primaries, c.Transfer)
	}
	return fmt.Sprintf("%s primaries, %s curve", gamut, curve)
}

// OnlyAsProfile returns the warning for HDR that an output holds as an ICC profile.
func OnlyAsProfile(c Colour) string {
	return fmt.Sprintf("HDR (%v) is written as an ICC profile, which many viewers show too dark; AVIF, HEIC and PNG keep it", c)
}

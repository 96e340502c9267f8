package tiff

import (
	"regexp"
	"slices"

	"github.com/denoise/denoise/internal/picture/raster"
)

var (
	omePixels = regexp.MustCompile(`<` + omePrefix + `Pixels\s[^>]*>`)
	omeType   = regexp.MustCompile(`(\s(?:Pixel)?Type\s*=\s*["'])([\w-]+)`)
	omeBits   = regexp.MustCompile(`\sSignificantBits\s*=\s*["']\d+["']`)
)

// omeTypes has OME's name for each type of sample.
var omeTypes = []string{
	raster.Uint8: "uint8", raster.Uint16: "uint16", raster.Uint32: "uint32",
	raster.Int8: "int8", raster.Int16: "int16", raster.Int32: "int32",
	raster.Float32: "float", raster.Float64: "double",
}

// omeOneBit is OME's name for the samples of black and white pages.
const omeOneBit = "bit"

// retyped returns a description in which each OME image has the type that the depth gives
// to its own. Images of one bit get whole bytes.
func retyped(description []byte, depth raster.Depth) []byte {
	return omePixels.ReplaceAllFunc(description, func(element []byte) []byte {
		attribute := omeType.FindSubmatch(element)
		if attribute == nil {
			return element
		}
		old := string(attribute[2])
		from := raster.Uint8
		if i := slices.Index(omeTypes, old); i >= 0 {
			from = raster.Type(i)
		} else if old != omeOneBit {
			return element
		}
		name := omeTypes[depth.Of(raster.Layout{Type: from}).Type]
		if name == old {
			return element
		}
		return omeBits.ReplaceAll(omeType.ReplaceAll(element, []byte("${1}"+name)), nil)
	})
}

// namesOneBit reports whether a description has an OME image of one bit.
func namesOneBit(description []byte) bool {
	return slices.ContainsFunc(omePixels.FindAll(description, -1), func(element []byte) bool {
		attribute := omeType.FindSubmatch(element)
		return attribute != nil && string(attribute[2]) == omeOneBit
	})
}

// isOMEOneBit reports whether the source's OME description gives page i one bit.
func (e *encoder) isOMEOneBit(i int) bool { return e.origin(i).oneBit && e.source.hints.omeOneBit }

// staysOneBit reports whether the output's does so too.
func (e *encoder) staysOneBit(i int) bool { return e.isOMEOneBit(i) && !e.widened }

// withOMEBits returns the next page in the bits that OME's description gives it. That is written
// before the later pages are known, so those of one bit get bytes only if the first page does.
func (e *encoder) withOMEBits(v raster.View) raster.View {
	stored := &v.Meta.Storage
	if e.done == 0 {
		e.widened = e.opts.Depth != "" || e.isOMEOneBit(0) && stored.Bits != 1
	}
	switch {
	case !e.isOMEOneBit(e.done) || stored.Palette:
	case e.widened:
		stored.Bits = 0
	case stored.Bits != 1:
		e.opts.Warn("pages that its OME description gives 1 bit are rounded to that after all; -depth 8 keeps their grays")
		m := v.Image()
		m.Meta.Storage.Bits = 1
		roundToBits(m)
		return m.View()
	}
	return v
}

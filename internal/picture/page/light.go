package page

import (
	"cmp"
	"encoding/binary"
	"math"

	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/raster"
)

// gammaSlack is how far from 1 the gamma of linear values may be. Files round it, and no
// curve in use comes this near.
const gammaSlack = 0.05

// lightOf returns what a page's file tells of how its values stand for light. The order
// of the witnesses is that of the PNG specification.
func lightOf(m *raster.Image) frame.Light {
	return cmp.Or(
		codePointLight(pngChunk(m.Meta, "cICP")),
		profileLight(m.Meta.ICC),
		pngLight(m.Meta),
		usualLight(m),
	)
}

// usualLight returns that of a page whose file says nothing of it.
func usualLight(m *raster.Image) frame.Light {
	switch {
	case m.Type.IsFloat():
		return frame.Linear
	case m.Meta.Storage.Steps[0] > 0: // a JPEG
		return frame.GammaCoded
	}
	return frame.UnknownLight
}

// gammaLight returns the light of values that are raised to a power.
func gammaLight(gamma float64) frame.Light {
	switch {
	case gamma <= 0:
		return frame.UnknownLight
	case math.Abs(gamma-1) <= gammaSlack:
		return frame.Linear
	}
	return frame.GammaCoded
}

// pngChunk returns the content of a chunk that the page has kept, or nil.
func pngChunk(meta raster.Meta, kind string) []byte {
	const kindAt, contentAt, checksumSize = 4, 8, 4
	for _, block := range meta.Private {
		chunk := block.Data
		if block.Format == "PNG" && len(chunk) >= contentAt+checksumSize && string(chunk[kindAt:contentAt]) == kind {
			return chunk[contentAt : len(chunk)-checksumSize]
		}
	}
	return nil
}

// pngLight reads the chunks sRGB and gAMA.
func pngLight(meta raster.Meta) frame.Light {
	const gammaSize, gammaUnit = 4, 100_000
	if pngChunk(meta, "sRGB") != nil {
		return frame.GammaCoded
	}
	gamma := pngChunk(meta, "gAMA")
	if len(gamma) != gammaSize {
		return frame.UnknownLight
	}
	return gammaLight(float64(binary.BigEndian.Uint32(gamma)) / gammaUnit)
}

// codePointLight reads the code points of ITU-T H.273, of which the second names the curve.
func codePointLight(points []byte) frame.Light {
	const reserved, unspecified, linear = 0, 2, 8
	if len(points) < 2 {
		return frame.UnknownLight
	}
	switch points[1] {
	case reserved, unspecified:
		return frame.UnknownLight
	case linear:
		return frame.Linear
	}
	return frame.GammaCoded
}

package page

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/cicp"
	"github.com/denoise/denoise/internal/picture/raster"
)

// gammaSlack is how far from 1 the gamma of linear values may be. Files round it, and no
// curve in use comes this near.
const gammaSlack = 0.05

// lightOf returns what a page's file tells of how its values stand for light. The order
// of the witnesses is that of the PNG specification.
func lightOf(m *raster.Image) raster.Light {
	return cmp.Or(
		codePointLight(codePoints(m.Meta)),
		profileLight(m.Meta.ICC),
		pngLight(m.Meta),
		usualLight(m),
	)
}

// usualLight returns that of a page whose file says nothing of it.
func usualLight(m *raster.Image) raster.Light {
	if m.Meta.Light == raster.UnknownLight && m.Type.IsFloat() {
		return raster.Linear
	}
	return m.Meta.Light
}

// gammaLight returns the light of values that are raised to a power.
func gammaLight(gamma float64) raster.Light {
	switch {
	case gamma <= 0:
		return raster.UnknownLight
	case math.Abs(gamma-1) <= gammaSlack:
		return raster.Linear
	}
	return raster.GammaCoded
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
func pngLight(meta raster.Meta) raster.Light {
	const gammaSize, gammaUnit = 4, 100_000
	if pngChunk(meta, "sRGB") != nil {
		return raster.GammaCoded
	}
	gamma := pngChunk(meta, "gAMA")
	if len(gamma) != gammaSize {
		return raster.UnknownLight
	}
	return gammaLight(float64(binary.BigEndian.Uint32(gamma)) / gammaUnit)
}

// codePoints returns those that a page has. PNG keeps as a chunk those that only it can hold.
func codePoints(meta raster.Meta) []byte {
	if i := slices.IndexFunc(meta.Private, func(b raster.Block) bool { return b.Format == cicp.Name }); i >= 0 {
		return meta.Private[i].Data
	}
	return pngChunk(meta, "cICP")
}

// codePointLight reads the code points of ITU-T H.273, of which the second names the curve.
func codePointLight(points []byte) raster.Light {
	const reserved, unspecified, linear = 0, 2, 8
	if len(points) < 2 {
		return raster.UnknownLight
	}
	switch points[1] {
	case reserved, unspecified:
		return raster.UnknownLight
	case linear:
		return raster.Linear
	}
	return raster.GammaCoded
}

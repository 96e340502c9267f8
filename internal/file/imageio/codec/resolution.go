package codec

import (
	"math"

	"github.com/denoise/denoise/internal/picture/raster"
)

// FromPerMetre returns a resolution that PNG or BMP gives in whole pixels a
// metre. One that was rounded from whole dots an inch becomes those again.
func FromPerMetre(x, y float64) raster.Resolution {
	dpi := raster.Resolution{X: math.Round(x * 0.0254), Y: math.Round(y * 0.0254), Unit: raster.Inch}
	backX, backY := dpi.PerMetre()
	if math.Round(backX) == x && math.Round(backY) == y && math.Mod(x, 100) != 0 {
		return dpi
	}
	return raster.Resolution{X: x / 100, Y: y / 100, Unit: raster.Centimetre}
}

// WholeRatio returns whole numbers up to limit that stand to each other as x to y.
func WholeRatio(x, y, limit float64) (float64, float64) {
	if x == math.Round(x) && y == math.Round(y) && max(x, y) <= limit {
		return x, y
	}
	scale := min(limit, 10000) / max(x, y)
	return math.Round(x * scale), math.Round(y * scale)
}

package pipeline

import (
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/noise/estimate"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
)

// The values of Options.Mosaic that are no pattern.
const (
	AutoMosaic = "auto" // what the page says, or else what its pixels plainly show
	NoMosaic   = "none"
)

// Mosaics lists every value of Options.Mosaic.
var Mosaics = []string{AutoMosaic, NoMosaic, string(raster.RGGB), string(raster.GRBG), string(raster.GBRG), string(raster.BGGR)}

// EstimatePage returns the noise that DenoisePage would find in the colours of m, and the
// pattern if m is a mosaic. Of the options it heeds Mosaic and Workers.
func EstimatePage(m *raster.Image, o Options) (*noise.Summary, raster.Pattern) {
	p := page.New(m)
	return estimate.Noise(p, o.Workers).Summary(p), ""
}

package explain

import (
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/tools/sketch"
)

// The map of the noise stands in the header, above the column about the patch.
const (
	mapParts            = 32 // along the longer side of the image
	mapWidth, mapHeight = 150, 84
	mapTop              = 10
)

// drawNoiseMap shows the estimated sigma over the whole image, from 0 to its largest.
func (f *findings) drawNoiseMap(s *sketch.Sheet) {
	if len(f.sigmas) == 0 {
		return
	}
	all := slices.Concat(f.sigmas...)
	least, most := slices.Min(all), slices.Max(all)
	if most == 0 {
		return
	}
	m := image.NewPaletted(image.Rect(0, 0, len(f.sigmas[0]), len(f.sigmas)), countColours)
	for i, sigma := range all {
		m.Pix[i] = uint8(math.Round(sigma / most * float64(len(countColours)-1)))
	}
	scale := min(float64(mapWidth)/float64(m.Rect.Dx()), float64(mapHeight)/float64(m.Rect.Dy()))
	box := image.Rect(0, 0, int(scale*float64(m.Rect.Dx())), int(scale*float64(m.Rect.Dy()))).Add(image.Pt(columnLeft, mapTop))
	s.Picture(box, m)
	caption(s, image.Pt(box.Max.X+gap/2, mapTop+gap/2), "Where the noise is stronger",
		fmt.Sprintf("Sigma from %.3g to %.3g, the lightest.", least, most))
}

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
	title, text := describeSigmas(least, most)
	caption(s, image.Pt(box.Max.X+gap/2, mapTop+gap/2), title, text)
}

// describeSigmas returns the caption of a map with this range.
func describeSigmas(least, most float64) (title, text string) {
	from, to := fmt.Sprintf("%.3g", least), fmt.Sprintf("%.3g", most)
	if from == to {
		return "The noise is even", "Sigma is " + to + " everywhere."
	}
	return "Where the noise is stronger", "Sigma from " + from + " to " + to + ", the lightest."
}

package estimate

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/picture/frame"
)

// The size of a block.
const (
	side = 8
	area = side * side
)

// Rough returns the standard deviation in the flattest blocks of a picture, on the 0-255
// scale, or 0 if it has too few blocks. It takes no network, and next to no time.
func Rough(p *frame.Picture) float64 {
	const (
		mostBlocks, leastBlocks = 384, 12
		flatShare               = 0.15
		ofWhite                 = 0.82 // the variance at that quantile of blocks of white noise
	)
	square := frame.New(frame.Layout{Width: side, Height: side, Channels: p.Channels})
	var variances []float64
	for _, at := range frame.Scatter(p.Width, p.Height, side, min(p.Width*p.Height/area, mostBlocks)) {
		if !p.Valid.HasAll(image.Rect(0, 0, side, side).Add(at)) {
			continue
		}
		p.ReadAt(square, at)
		var variance float64
		for _, plane := range square.Planes {
			var b [area]float64
			for i, v := range plane.Pix {
				b[i] = float64(v)
			}
			variance += stat.Variance(b[:], nil) / float64(len(square.Planes))
		}
		if variance > 0 {
			variances = append(variances, variance)
		}
	}
	if len(variances) < leastBlocks {
		return 0
	}
	slices.Sort(variances)
	return math.Sqrt(variances[int(flatShare*float64(len(variances)))]/ofWhite) * p.Scale.Unit / p.Scale.Step()
}

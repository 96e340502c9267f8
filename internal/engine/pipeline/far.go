package pipeline

import (
	"image"
	"math"

	"github.com/denoise/denoise/internal/engine/planner"
	"github.com/denoise/denoise/internal/picture/frame"
)

// farthest is the distance from the origin, in units of the noise, beyond
// which float32 no longer resolves the noise. Such a sample, a no-data
// marker perhaps, would drown its neighbours in rounding errors.
const farthest = 1e6

// withoutFarPixels returns the request's picture with holes where it is too far from its
// origin for the noise.
func withoutFarPixels(r planner.Request) *frame.Picture {
	p, sigma := r.Picture, assumedSigma(r)
	if p.Scale.Integer && farthest*sigma >= 255 {
		return p
	}
	near := *p
	limit := farthest * sigma * p.Scale.Step() / p.Scale.Unit
	near.Valid = p.Valid.Clone()
	row := frame.New(frame.Layout{Width: p.Width, Height: 1, Channels: p.Channels})
	for y := range p.Height {
		p.ReadAt(row, image.Pt(0, y))
		for _, plane := range row.Planes {
			for x, v := range plane.Pix {
				if math.Abs(float64(v)) <= limit {
					continue
				}
				if near.Valid == nil {
					near.Valid = frame.NewMask(p.Width, p.Height)
				}
				near.Valid.Exclude(x, y)
			}
		}
	}
	return &near
}

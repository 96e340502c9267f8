package scene

import (
	"image"
	"math"
	"math/rand/v2"

	sim "github.com/denoise/denoise/internal/simulator"
)

// AddFlashingCells adds spots to a clip that light up at times of their own, and fade at once
// or slowly, as cells do in calcium imaging. They also flicker from frame to frame, by less
// than would show. All their light is in proportion to the unit.
func AddFlashingCells(rng *rand.Rand, clip []sim.Picture, unit float64) {
	const pixelsACell = 700
	bounds := image.Rect(0, 0, clip[0].Width, clip[0].Height)
	typicalRadius, contrast := sim.LogUniform(rng, 2.5, 9), sim.OneOf(rng, 0, 1, 1, 1, 1, 1.0)*sim.LogUniform(rng, 0.8, 10)
	softness, decay := sim.LogUniform(rng, 0.7, 4), sim.OneOf(rng, 0.1, sim.LogUniform(rng, 0.5, 6))
	flicker := sim.LogUniform(rng, 0.1, 0.5)
	for range bounds.Dx() * bounds.Dy() / pixelsACell {
		centre := image.Pt(rng.IntN(bounds.Dx()), rng.IntN(bounds.Dy()))
		radius, stretch := typicalRadius*sim.LogNormal(rng, 0.2), sim.LogNormal(rng, 0.2)
		rest, rise := contrast*sim.LogNormal(rng, 0.3), sim.LogUniform(rng, 0.3, 2)
		onset := len(clip)/2 + rng.IntN(5) - 2
		around := image.Rectangle{centre, centre}.Inset(-int(2*radius + softness)).Intersect(bounds)
		for t, frame := range clip {
			light := rest + flicker*rng.NormFloat64()
			if t >= onset {
				light += rise * math.Exp(float64(onset-t)/decay)
			}
			for y := around.Min.Y; y < around.Max.Y; y++ {
				for x := around.Min.X; x < around.Max.X; x++ {
					depth := radius - math.Hypot(float64(x-centre.X)*stretch, float64(y-centre.Y)/stretch)
					cover := min(max(0.5+depth/softness, 0), 1)
					for c := range frame.Planes {
						frame.Row(c, y)[x] += unit * light * cover
					}
				}
			}
		}
	}
}

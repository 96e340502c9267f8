package scene

import (
	"math"
	"math/rand/v2"

	sim "github.com/denoise/denoise/internal/simulator"
)

// Film returns square frames of a camera that pans, shakes, turns and zooms over a
// picture, while a disc cut from another passes in front.
func Film(ground, figure sim.Picture, side, frames int, seed uint64) (clip []sim.Picture) {
	const shake = 0.3 // pixels
	rng := rand.New(rand.NewPCG(seed, 13))
	panX, panY := sim.Uniform(rng, -2, 2), sim.Uniform(rng, -1, 1)
	turn, zoom := sim.Uniform(rng, -0.004, 0.004), sim.Uniform(rng, 0.99, 1.01)
	walkX, walkY := sim.Uniform(rng, -3, 3), sim.Uniform(rng, -2, 2)
	fromCentre := func(p sim.Picture, x, y float64, c int) float64 {
		return p.Between(x+float64(p.Width/2), y+float64(p.Height/2), c)
	}
	half := float64(side) / 2
	for i := range frames {
		t := float64(i) - float64(frames)/2
		atX, atY := panX*t+shake*rng.NormFloat64(), panY*t+shake*rng.NormFloat64()
		scale := math.Pow(zoom, t)
		sin, cos := math.Sincos(turn * t)
		clip = append(clip, sim.Draw(side, side, len(ground.Planes), func(x, y, c int) float64 {
			u, v := float64(x)-half, float64(y)-half
			discX, discY := u-walkX*t, v-walkY*t
			cover := min(max(half/2-math.Hypot(discX, discY), 0), 1)
			behind := fromCentre(ground, atX+scale*(cos*u-sin*v), atY+scale*(sin*u+cos*v), c)
			return (1-cover)*behind + cover*fromCentre(figure, discX, discY, c)
		}))
	}
	return clip
}

package scene

import (
	"math"
	"math/rand/v2"

	sim "github.com/denoise/denoise/internal/simulator"
)

// A Camera says how a view changes from one frame to the next. The zero Camera stands still.
type Camera struct {
	Pan        [2]float64 // pixels across and down
	Turn, Zoom float64    // radians, and the logarithm of the factor
	Shake      *rand.Rand // if set, moves each frame by a little more
}

// A Motion is that of a camera over a picture, and of a disc that passes in front.
type Motion struct {
	Camera
	Walk  [2]float64 // of the disc, in pixels a frame
	Empty bool       // there is no disc
}

// Handheld draws the motion of a camera that pans, shakes, turns and zooms.
func Handheld(rng *rand.Rand) Motion {
	within := func(most float64) float64 { return sim.Uniform(rng, -most, most) }
	return Motion{
		Camera: Camera{Pan: [2]float64{within(2), within(1)}, Turn: within(0.004), Zoom: within(0.01), Shake: rng},
		Walk:   [2]float64{within(3), within(2)},
	}
}

// AnyMotion draws that of a camera on a tripod, on a rail or in the hand.
func AnyMotion(rng *rand.Rand) Motion {
	m := Handheld(rng)
	switch share := rng.Float64(); {
	case share < 0.3:
		m.Camera = Camera{}
	case share < 0.55:
		m.Camera = Camera{Pan: [2]float64{float64(rng.IntN(7) - 3), float64(rng.IntN(3) - 1)}}
	}
	m.Empty = sim.Chance(rng, 0.5)
	return m
}

// Film returns square frames of the ground, with a disc cut from the figure.
func (m Motion) Film(ground, figure sim.Picture, side, frames int) (clip []sim.Picture) {
	const shake = 0.3 // pixels
	fromCentre := func(p sim.Picture, x, y float64, c int) float64 {
		return p.Between(x+float64(p.Width/2), y+float64(p.Height/2), c)
	}
	half := float64(side / 2)
	for i := range frames {
		t := float64(i - frames/2)
		atX, atY := m.Pan[0]*t, m.Pan[1]*t
		if m.Shake != nil {
			atX += shake * m.Shake.NormFloat64()
			atY += shake * m.Shake.NormFloat64()
		}
		scale := math.Exp(m.Zoom * t)
		sin, cos := math.Sincos(m.Turn * t)
		clip = append(clip, sim.Draw(side, side, len(ground.Planes), func(x, y, c int) float64 {
			u, v := float64(x)-half, float64(y)-half
			behind := fromCentre(ground, atX+scale*(cos*u-sin*v), atY+scale*(sin*u+cos*v), c)
			discX, discY := u-m.Walk[0]*t, v-m.Walk[1]*t
			cover := min(half/2-math.Sqrt(discX*discX+discY*discY), 1)
			if m.Empty || cover <= 0 {
				return behind
			}
			return (1-cover)*behind + cover*fromCentre(figure, discX, discY, c)
		}))
	}
	return clip
}

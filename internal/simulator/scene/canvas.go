package scene

import (
	"math"
	"math/rand/v2"

	sim "github.com/denoise/denoise/internal/simulator"
)

type colour [3]float64

func anyColour(rng *rand.Rand, lo, hi float64) colour {
	return colour{sim.Uniform(rng, lo, hi), sim.Uniform(rng, lo, hi), sim.Uniform(rng, lo, hi)}
}

// A canvas is a square of colours.
type canvas struct{ sim.Picture }

func newCanvas(side int, ground colour) canvas {
	return canvas{sim.Draw(side, side, len(ground), func(_, _, c int) float64 { return ground[c] })}
}

// anywhere draws a point of the canvas.
func (c canvas) anywhere(rng *rand.Rand) (x, y float64) {
	return sim.Uniform(rng, 0, float64(c.Width)), sim.Uniform(rng, 0, float64(c.Height))
}

// dab blends ink into the pixels within reach of a point, by cover of their offset from it.
func (c canvas) dab(atX, atY, reach float64, ink colour, cover func(dx, dy float64) float64) {
	for y := max(int(atY-reach), 0); y < min(int(atY+reach)+2, c.Width); y++ {
		for x := max(int(atX-reach), 0); x < min(int(atX+reach)+2, c.Width); x++ {
			share := min(max(cover(float64(x)-atX, float64(y)-atY), 0), 1)
			for i, plane := range c.Planes {
				v := &plane[y*c.Width+x]
				*v += share * (ink[i] - *v)
			}
		}
	}
}

// spot dabs a Gaussian.
func (c canvas) spot(x, y, radius, peak float64, ink colour) {
	c.dab(x, y, 3.5*radius, ink, func(dx, dy float64) float64 { return peak * math.Exp(-(dx*dx+dy*dy)/(2*radius*radius)) })
}

// thread dabs a wandering line from a random point.
func (c canvas) thread(rng *rand.Rand, length int, heading func(x, y float64) float64, radius, peak float64, ink colour) {
	x, y := c.anywhere(rng)
	for range length {
		c.spot(x, y, radius, peak, ink)
		sin, cos := math.Sincos(heading(x, y))
		x, y = x+cos, y+sin
	}
}

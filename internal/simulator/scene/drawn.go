// Package scene makes the clean pictures that the simulator spoils: drawn ones of many
// kinds, parts of photographs, and clips.
package scene

import (
	"math"
	"math/rand/v2"

	sim "github.com/denoise/denoise/internal/simulator"
)

// A Painter draws a random square scene of one kind, in red, green and blue.
type Painter struct {
	Name  string
	Paint func(rng *rand.Rand, side int) sim.Picture
}

// Painters lists the kinds of drawn scene.
var Painters = []Painter{
	{"chart", Chart}, {"stars", Stars}, {"fibres", Fibres}, {"outlines", Outlines}, {"fur", Fur}, {"pebbles", Pebbles},
}

// Chart is nine flat colours under a slight slope of light.
func Chart(rng *rand.Rand, side int) sim.Picture {
	var colours [9]colour
	for i := range colours {
		colours[i] = anyColour(rng, 15, 240)
	}
	return sim.Draw(side, side, len(colour{}), func(x, y, c int) float64 {
		return colours[3*y/side*3+3*x/side][c] * (1 - 0.05*float64(x+y)/float64(side))
	})
}

// Stars is a sparse or a crowded field, mostly of faint ones.
func Stars(rng *rand.Rand, side int) sim.Picture {
	c, radius := newCanvas(side, colour{12, 12, 14}), sim.Uniform(rng, 0.8, 1.6)
	for range int(float64(side*side) * math.Pow(10, sim.Uniform(rng, -2.7, -1.1)) / radius) {
		c.spot(sim.Uniform(rng, 0, float64(side)), sim.Uniform(rng, 0, float64(side)), radius, 0.025/max(rng.Float64(), 0.03), anyColour(rng, 220, 255))
	}
	return c.Picture
}

// Fibres is a fluorescence micrograph of filaments and nuclei.
func Fibres(rng *rand.Rand, side int) sim.Picture {
	c := newCanvas(side, colour{4, 4, 4})
	for range 3 {
		c.spot(sim.Uniform(rng, 0, float64(side)), sim.Uniform(rng, 0, float64(side)), float64(side)/14, 0.6, colour{120, 60, 250})
	}
	for range side / 5 {
		angle := sim.Uniform(rng, 0, 2*math.Pi)
		wander := func(_, _ float64) float64 { angle += 0.05 * rng.NormFloat64(); return angle }
		c.thread(rng, side/2, wander, 1.1, sim.Uniform(rng, 0.03, 0.25), anyColour(rng, 100, 250))
	}
	return c.Picture
}

// Outlines is line art: flat discs with dark rims.
func Outlines(rng *rand.Rand, side int) sim.Picture {
	c := newCanvas(side, anyColour(rng, 215, 250))
	for range 25 {
		x, y, radius := sim.Uniform(rng, 0, float64(side)), sim.Uniform(rng, 0, float64(side)), sim.Uniform(rng, 0.05, 0.2)*float64(side)
		for i, ink := range []colour{{25, 20, 30}, anyColour(rng, 70, 255)} {
			c.dab(x, y, radius+1, ink, func(dx, dy float64) float64 { return radius - 1.7*float64(i) - math.Hypot(dx, dy) })
		}
	}
	return c.Picture
}

// Fur is short hairs all over, which leave no flat block.
func Fur(rng *rand.Rand, side int) sim.Picture {
	coat, turn, contrast := anyColour(rng, 90, 170), sim.Uniform(rng, 0, math.Pi), sim.Uniform(rng, 0.1, 0.5)
	c := newCanvas(side, coat)
	for range side * side / 25 {
		stray, shade := 0.3*rng.NormFloat64(), 1+sim.Uniform(rng, -contrast, contrast)
		lie := func(x, y float64) float64 { return turn + stray + math.Sin(x/31) + math.Cos(y/23) }
		c.thread(rng, 12, lie, 0.7, 0.5, colour{shade * coat[0], shade * coat[1], shade * coat[2]})
	}
	return c.Picture
}

// Pebbles is discs of every size that hide each other, which has the statistics of a
// photograph.
func Pebbles(rng *rand.Rand, side int) sim.Picture {
	c := newCanvas(side, colour{120, 120, 120})
	for range side * side / 40 {
		radius, shade, tint := 2/math.Sqrt(max(rng.Float64(), 0.002)), sim.Uniform(rng, 40, 210), anyColour(rng, 0.85, 1.15)
		c.dab(sim.Uniform(rng, 0, float64(side)), sim.Uniform(rng, 0, float64(side)), radius+1, colour{shade * tint[0], shade * tint[1], shade * tint[2]},
			func(dx, dy float64) float64 { return (radius - math.Hypot(dx, dy)) / 1.5 })
	}
	return c.Picture
}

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
	{"text", Text}, {"lattice", Lattice}, {"haze", Haze}, {"gravel", Gravel},
}

// Chart is flat colours in a grid, under a slight slope of light.
func Chart(rng *rand.Rand, side int) sim.Picture {
	colours := make([]colour, 64)
	for i := range colours {
		colours[i] = anyColour(rng, 10, 250)
	}
	width, height := 20+rng.IntN(side), 20+rng.IntN(side)
	slope := sim.OneOf(rng, 0, 0.05, 0.15) / float64(side)
	return sim.Draw(side, side, len(colour{}), func(x, y, c int) float64 {
		return colours[(y/height*7+x/width)%len(colours)][c] * (1 - slope*float64(x+y))
	})
}

// Haze has no edge: a slope, faint clouds and a few blobs, as in a sky or a depth map.
func Haze(rng *rand.Rand, side int) sim.Picture {
	ground, contrast := anyColour(rng, 40, 200), sim.LogUniform(rng, 0.2, 25)
	across, down := contrast*rng.NormFloat64()/100, contrast*rng.NormFloat64()/100
	clouds, cloudiness := sim.Clouds(rng, side, 1, sim.LogUniform(rng, 12, 150)), contrast*sim.OneOf(rng, 0, 0.3, 1)
	c := canvas{sim.Draw(side, side, len(ground), func(x, y, c int) float64 {
		return ground[c] + across*float64(x-side/2) + down*float64(y-side/2) + cloudiness*clouds.Row(0, y)[x]
	})}
	for range rng.IntN(6) {
		x, y := c.anywhere(rng)
		c.spot(x, y, sim.LogUniform(rng, 1.5, 8), rng.Float64(), anyColour(rng, 100, 255))
	}
	return c.Picture
}

// Stars is a field from sparse to crowded, mostly of faint ones. The brightest lie beyond white.
func Stars(rng *rand.Rand, side int) sim.Picture {
	const brightest = 1000 // times the faintest
	radius, faintest := sim.LogUniform(rng, 0.6, 2), sim.LogUniform(rng, 3, 60)
	points := sim.New(side, side, len(colour{}))
	for range 1 + int(float64(side*side)*sim.LogUniform(rng, 0.001, 0.12)/radius) {
		at := rng.IntN(side * side)
		light := 2 * math.Pi * radius * radius * faintest / max(rng.Float64(), 1.0/brightest)
		for c, tint := range anyColour(rng, 0.6, 1) {
			points.Planes[c][at] += light * tint
		}
	}
	return sim.Blur(radius, radius).Of(points).Add(sim.Uniform(rng, 0.05, 0.3), Haze(rng, side))
}

// Lattice is a pattern that fills the frame: columns of atoms, a weave, or the ridges of a finger.
func Lattice(rng *rand.Rand, side int) sim.Picture {
	frequency := 2 * math.Pi / sim.LogUniform(rng, 3, 20)
	angle := sim.OneOf(rng, 0, rng.Float64(), rng.Float64()) * math.Pi
	sin1, cos1 := math.Sincos(angle)
	sin2, cos2 := math.Sincos(angle + math.Pi/sim.OneOf(rng, 2, 2, 3, 2.4))
	second := sim.OneOf(rng, 0, 1, 1, rng.Float64()) // the strength of the second wave
	size := sim.LogUniform(rng, 20, 100)
	bends, bending := sim.Clouds(rng, side, 2, size), size*sim.OneOf(rng, 0, 0, 0.01, 0.05, 0.3)
	sharpness := sim.OneOf(rng, 0, 0, 0.5, 1.0)
	pattern := sim.Draw(side, side, 1, func(x, y, _ int) float64 {
		u, v := float64(x)+bending*bends.Row(0, y)[x], float64(y)+bending*bends.Row(1, y)[x]
		wave := (1 + math.Cos(frequency*(u*cos1+v*sin1))) * (1 + second*math.Cos(frequency*(u*cos2+v*sin2))) / (2 + 2*second)
		return wave + sharpness*(wave*wave*(3-2*wave)-wave)
	})
	ground, ink := anyColour(rng, 10, 80), anyColour(rng, 120, 250)
	if sim.Chance(rng, 0.3) {
		ground, ink = ink, ground
	}
	return sim.Draw(side, side, len(ink), func(x, y, c int) float64 { return ground[c] + (ink[c]-ground[c])*pattern.Row(0, y)[x] })
}

// Gravel is nearly as fine as noise, but is rougher here and smoother there.
func Gravel(rng *rand.Rand, side int) sim.Picture {
	grain := sim.Clouds(rng, side, 1, sim.LogUniform(rng, 1, 2.5))
	roughness, unevenness := sim.Clouds(rng, side, 1, sim.LogUniform(rng, 3, 12)), sim.Uniform(rng, 0.45, 0.9)
	contrast := sim.LogUniform(rng, 3, 20)
	for i, v := range roughness.Planes[0] {
		grain.Planes[0][i] *= contrast * math.Exp(unevenness*min(v, 1.5))
	}
	tint := anyColour(rng, 0.8, 1.2)
	return Haze(rng, side).Add(1, grain.Mixed([][]float64{tint[:1], tint[1:2], tint[2:]}))
}

// Fibres is a fluorescence micrograph of filaments and nuclei.
func Fibres(rng *rand.Rand, side int) sim.Picture {
	c := newCanvas(side, colour{4, 4, 4})
	for range rng.IntN(5) {
		x, y := c.anywhere(rng)
		c.spot(x, y, sim.LogUniform(rng, 2, 14), 0.6, colour{120, 60, 250})
	}
	radius := sim.LogUniform(rng, 0.7, 1.8)
	for range 1 + int(float64(side)*sim.LogUniform(rng, 0.04, 0.5)) {
		angle := sim.Uniform(rng, 0, 2*math.Pi)
		wander := func(_, _ float64) float64 { angle += 0.05 * rng.NormFloat64(); return angle }
		c.thread(rng, side/2, wander, radius, sim.Uniform(rng, 0.03, 0.25), anyColour(rng, 100, 250))
	}
	return c.Picture
}

// Outlines is line art: flat discs with dark rims.
func Outlines(rng *rand.Rand, side int) sim.Picture {
	c := newCanvas(side, anyColour(rng, 215, 250))
	for range 25 {
		x, y := c.anywhere(rng)
		radius := sim.Uniform(rng, 0.05, 0.2) * float64(side)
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

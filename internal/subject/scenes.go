// Package subject draws scenes of many kinds and spoils them with noise of many kinds,
// for the tuner and for the test that denoising never makes a picture worse.
package subject

import (
	"math"
	"math/rand/v2"

	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/synth"
)

// A Scene gives channel c of a picture at a pixel, on the 0-255 scale.
type Scene func(x, y, c int) float64

// A Painter draws a random scene of one kind on a square.
type Painter struct {
	Name  string
	Paint func(rng *rand.Rand, side int) Scene
}

// Painters lists the kinds of scene.
var Painters = []Painter{
	{"chart", chart}, {"stars", stars}, {"fibres", fibres}, {"outlines", outlines}, {"fur", fur}, {"pebbles", pebbles},
}

// Of returns the scene that an image shows. A gray one fills every channel.
func Of(m *raster.Image) Scene {
	return func(x, y, c int) float64 { return synth.At(m, x, y, min(c, m.Model.Channels()-1)) }
}

type colour [3]float64

func between(rng *rand.Rand, lo, hi float64) float64 { return lo + (hi-lo)*rng.Float64() }

func anyColour(rng *rand.Rand, lo, hi float64) colour {
	return colour{between(rng, lo, hi), between(rng, lo, hi), between(rng, lo, hi)}
}

// A canvas is a square of colours.
type canvas struct {
	side   int
	pixels []colour
}

func newCanvas(side int, ground colour) canvas {
	c := canvas{side, make([]colour, side*side)}
	for i := range c.pixels {
		c.pixels[i] = ground
	}
	return c
}

func (c canvas) scene() Scene {
	return func(x, y, channel int) float64 { return c.pixels[y*c.side+x][channel%len(colour{})] }
}

// dab blends ink into the pixels within reach of a point, by cover of their offset from it.
func (c canvas) dab(atX, atY, reach float64, ink colour, cover func(dx, dy float64) float64) {
	for y := max(int(atY-reach), 0); y < min(int(atY+reach)+2, c.side); y++ {
		for x := max(int(atX-reach), 0); x < min(int(atX+reach)+2, c.side); x++ {
			share, pixel := min(max(cover(float64(x)-atX, float64(y)-atY), 0), 1), &c.pixels[y*c.side+x]
			for i := range pixel {
				pixel[i] += share * (ink[i] - pixel[i])
			}
		}
	}
}

// spot dabs a Gaussian.
func (c canvas) spot(x, y, radius, peak float64, ink colour) {
	c.dab(x, y, 4.5*radius, ink, func(dx, dy float64) float64 { return peak * math.Exp(-(dx*dx+dy*dy)/(2*radius*radius)) })
}

// thread dabs a wandering line from a random point.
func (c canvas) thread(rng *rand.Rand, length int, heading func(x, y float64) float64, radius, peak float64, ink colour) {
	x, y := between(rng, 0, float64(c.side)), between(rng, 0, float64(c.side))
	for range length {
		c.spot(x, y, radius, peak, ink)
		sin, cos := math.Sincos(heading(x, y))
		x, y = x+cos, y+sin
	}
}

// chart is nine flat colours under a slight slope of light.
func chart(rng *rand.Rand, side int) Scene {
	var colours [9]colour
	for i := range colours {
		colours[i] = anyColour(rng, 15, 240)
	}
	return func(x, y, c int) float64 {
		return colours[3*y/side*3+3*x/side][c%len(colour{})] * (1 - 0.05*float64(x+y)/float64(side))
	}
}

// stars is a sparse or a crowded field, mostly of faint ones.
func stars(rng *rand.Rand, side int) Scene {
	c, radius := newCanvas(side, colour{12, 12, 14}), between(rng, 0.8, 1.6)
	for range int(float64(side*side) * math.Pow(10, between(rng, -2.7, -1.1)) / radius) {
		c.spot(between(rng, 0, float64(side)), between(rng, 0, float64(side)), radius, 0.025/max(rng.Float64(), 0.03), anyColour(rng, 220, 255))
	}
	return c.scene()
}

// fibres is a fluorescence micrograph of filaments and nuclei.
func fibres(rng *rand.Rand, side int) Scene {
	c := newCanvas(side, colour{4, 4, 4})
	for range 3 {
		c.spot(between(rng, 0, float64(side)), between(rng, 0, float64(side)), float64(side)/14, 0.6, colour{120, 60, 250})
	}
	for range side / 5 {
		angle := between(rng, 0, 2*math.Pi)
		wander := func(_, _ float64) float64 { angle += 0.05 * rng.NormFloat64(); return angle }
		c.thread(rng, side/2, wander, 1.1, between(rng, 0.03, 0.25), anyColour(rng, 100, 250))
	}
	return c.scene()
}

// outlines is line art: flat discs with dark rims.
func outlines(rng *rand.Rand, side int) Scene {
	c := newCanvas(side, anyColour(rng, 215, 250))
	for range 25 {
		x, y, radius := between(rng, 0, float64(side)), between(rng, 0, float64(side)), between(rng, 0.05, 0.2)*float64(side)
		for i, ink := range []colour{{25, 20, 30}, anyColour(rng, 70, 255)} {
			c.dab(x, y, radius+1, ink, func(dx, dy float64) float64 { return radius - 1.7*float64(i) - math.Hypot(dx, dy) })
		}
	}
	return c.scene()
}

// fur is short hairs all over, which leave no flat block.
func fur(rng *rand.Rand, side int) Scene {
	coat, turn, contrast := anyColour(rng, 90, 170), between(rng, 0, math.Pi), between(rng, 0.1, 0.5)
	c := newCanvas(side, coat)
	for range side * side / 25 {
		stray, shade := 0.3*rng.NormFloat64(), 1+between(rng, -contrast, contrast)
		lie := func(x, y float64) float64 { return turn + stray + math.Sin(x/31) + math.Cos(y/23) }
		c.thread(rng, 12, lie, 0.7, 0.5, colour{shade * coat[0], shade * coat[1], shade * coat[2]})
	}
	return c.scene()
}

// pebbles is discs of every size that hide each other, which has the statistics of a
// photograph.
func pebbles(rng *rand.Rand, side int) Scene {
	c := newCanvas(side, colour{120, 120, 120})
	for range side * side / 40 {
		radius, shade, tint := 2/math.Sqrt(max(rng.Float64(), 0.002)), between(rng, 40, 210), anyColour(rng, 0.85, 1.15)
		c.dab(between(rng, 0, float64(side)), between(rng, 0, float64(side)), radius+1, colour{shade * tint[0], shade * tint[1], shade * tint[2]},
			func(dx, dy float64) float64 { return (radius - math.Hypot(dx, dy)) / 1.5 })
	}
	return c.scene()
}

package main

import (
	"math/rand/v2"
	"reflect"

	sim "github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/cases"
	"github.com/denoise/denoise/internal/simulator/scene"
)

// side is the width and height of an example. bench/train/camera_data.py knows it too.
const side = 192

// snapshotShare is the share of the examples that are a camera's. The rest come from the whole
// simulator, since the network gets every picture whose noise is correlated.
const snapshotShare = 0.72

// A drawer draws one case.
type drawer func(rng *rand.Rand, photographs scene.Photographs) cases.Case

// kinds has for each kind of example the way to pick its drawer.
var kinds = map[string]func(*rand.Rand) drawer{
	"any":   anyDrawer,
	"plain": func(*rand.Rand) drawer { return plainCase },
	"faint": func(*rand.Rand) drawer { return faintCase },
}

// anyDrawer picks how an example is drawn.
func anyDrawer(rng *rand.Rand) drawer {
	if sim.Chance(rng, snapshotShare) {
		return func(rng *rand.Rand, photographs scene.Photographs) cases.Case {
			return snapshot(rng, room(rng, photographs))
		}
	}
	return func(rng *rand.Rand, photographs scene.Photographs) cases.Case {
		return cases.Draw(rng, cases.Any(rng), side, photographs)
	}
}

// plainCase draws noise on a scene with no fine detail, as a wall or a blurred background is.
// Every photograph has some grain, so from those alone the network would learn to leave some.
func plainCase(rng *rand.Rand, photographs scene.Photographs) cases.Case {
	const grainShare = 0.25
	var p sim.Picture
	switch rng.IntN(4) {
	case 0:
		green := sim.LogUniform(rng, 20, 230)
		colour := []float64{green * sim.LogNormal(rng, 0.3), green, green * sim.LogNormal(rng, 0.3)}
		p = sim.Draw(side, side, len(colour), func(_, _, c int) float64 { return min(colour[c], sim.White) })
	case 1:
		p = scene.Chart(rng, side)
	default:
		radius := sim.Uniform(rng, 1, 4)
		p = sim.Blur(radius, radius).Of(photographs.Part(rng, side, sim.LogUniform(rng, 2, 8), 1))
	}
	if sim.Chance(rng, grainShare) {
		return grainy(rng, p)
	}
	return snapshot(rng, p)
}

// faintCase draws noise on stars or fibres. They are few in photographs, and from plain scenes
// alone the network would learn to take them for the noise's peaks.
func faintCase(rng *rand.Rand, _ scene.Photographs) cases.Case {
	const starShare, grainShare = 0.75, 0.7
	paint := scene.Fibres
	if sim.Chance(rng, starShare) {
		paint = scene.Stars
	}
	p := paint(rng, side)
	if sim.Chance(rng, grainShare) {
		return grainy(rng, p)
	}
	return snapshot(rng, p.Map(toRange))
}

// grainy draws correlated noise on a scene, as an instrument or a scanner adds it.
func grainy(rng *rand.Rand, p sim.Picture) cases.Case {
	const grayShare = 0.6
	if sim.Chance(rng, grayShare) {
		p = p.Channels(1, 2)
	}
	return cases.Case{Scene: p, Chain: cases.Named("grain").Chain(rng, rng.Float64(), p), Bytes: sim.Chance(rng, 0.5)}
}

// snapshot draws a picture of a scene as a camera or a raw developer writes it.
func snapshot(rng *rand.Rand, p sim.Picture) cases.Case {
	const rawShare, jpegShare = 0.4, 0.07 // the rest are smoothed
	c := cases.Case{Scene: p, Severity: rng.Float64(), Bytes: true}
	switch share := rng.Float64(); {
	case share < rawShare:
		c.Kind = cases.Named("camera")
		c.Severity = max(c.Severity, rng.Float64()) // people denoise what is noisy
	case share < rawShare+jpegShare:
		c.Kind = cases.Named("camera JPEG")
	default:
		c.Kind = cases.Named("smoothed camera")
	}
	c.Chain = c.Kind.Chain(rng, c.Severity, c.Scene)
	return c
}

// room is a scene as a camera's pixels see it: softer than a published photograph, and with
// more that is made by people, such as print.
func room(rng *rand.Rand, photographs scene.Photographs) sim.Picture {
	const textShare, drawnShare, shuffledShare, vividShare, roughShare = 0.06, 0.08, 0.3, 0.3, 0.35
	var p sim.Picture
	switch share := rng.Float64(); {
	case share < textShare:
		zoom := sim.LogUniform(rng, 1, 3)
		p = scene.Text(rng, int(side/zoom)).Resized(side, side)
	case share < textShare+drawnShare:
		p = scene.Painters[rng.IntN(len(scene.Painters))].Paint(rng, side)
	default:
		p = photographs.Part(rng, side, sim.LogUniform(rng, 0.6, 3.5), sim.OneOf(rng, 1, 2, 4))
	}
	if sim.Chance(rng, shuffledShare) {
		rng.Shuffle(len(p.Planes), reflect.Swapper(p.Planes))
	}
	if sim.Chance(rng, vividShare) {
		p = p.Mixed(sim.Saturation(sim.Uniform(rng, 1, 2)))
	}
	if sim.Chance(rng, roughShare) {
		p = roughened(rng, p)
	}
	return p.Map(toRange)
}

// toRange clips a value at black and white.
func toRange(v float64) float64 { return min(max(v, 0), sim.White) }

// roughened gives a scene the faint grain of paper, cloth or skin, which an enlarged
// photograph lacks. Like those it covers only some surfaces, and has no colour of its own.
func roughened(rng *rand.Rand, p sim.Picture) sim.Picture {
	const typicalValue = 128
	radius := sim.LogUniform(rng, 0.5, 2)
	roughest := sim.Uniform(rng, 0, sim.White)
	grain := sim.Noise{
		Sigma:  sim.LogUniform(rng, 1, 7),
		Shared: true,
		Spread: sim.Blur(radius*sim.LogNormal(rng, 0.3), radius*sim.LogNormal(rng, 0.3)),
		Level: func(p sim.Picture, x, y, c int) float64 {
			off := (p.Row(1, y)[x] - roughest) / typicalValue
			return p.Row(c, y)[x] / typicalValue / (1 + 4*off*off)
		},
	}
	return grain.Link().Apply(p, rng)
}

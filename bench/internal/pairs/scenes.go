package main

import (
	"math"
	"math/rand/v2"
	"reflect"

	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/scene"
)

// generalScene is mostly a reduced photograph, and at times one as soft as a camera's pixels.
func generalScene(rng *rand.Rand, photographs scene.Photographs) simulator.Picture {
	const softShare, drawnShare, grayShare = 0.22, 0.1, 0.4
	zoom := min(1, simulator.LogUniform(rng, 0.45, 1.5))
	if simulator.Chance(rng, softShare) {
		zoom = simulator.LogUniform(rng, 0.8, 2.2)
	}
	p := anyScene(rng, photographs, zoom, drawnShare)
	if simulator.Chance(rng, grayShare) {
		return gray(p)
	}
	return p
}

// grainyGrayScene is enlarged one time in three, and so as soft as a scan. Half have a fine
// grain of their own, as film, gravel and grass do: the network must not take whatever
// looks like noise for noise.
func grainyGrayScene(rng *rand.Rand, photographs scene.Photographs) simulator.Picture {
	const drawnShare, grainShare = 0.05, 0.5
	p := gray(anyScene(rng, photographs, simulator.LogUniform(rng, 0.45, 1.5), drawnShare))
	if !simulator.Chance(rng, grainShare) {
		return p
	}
	radius := max(0, simulator.Uniform(rng, -0.5, 0.7))
	// Like texture, the grain is stronger in the light parts or in the dark ones.
	growth := simulator.Uniform(rng, -2, 2)
	grain := simulator.Noise{
		Sigma:  simulator.LogUniform(rng, 0.7, 6),
		Spread: simulator.Blur(radius, radius),
		Level: func(p simulator.Picture, x, y, c int) float64 {
			return math.Exp(growth * (p.Row(c, y)[x]/simulator.White - 0.5))
		},
	}
	return grain.Link().Apply(p, rng)
}

// anyScene is a photograph or, in the given share of cases, a drawn scene.
func anyScene(rng *rand.Rand, photographs scene.Photographs, zoom, drawnShare float64) simulator.Picture {
	const textShare = 0.2 // of the drawn ones
	switch {
	case !simulator.Chance(rng, drawnShare):
		return photograph(rng, photographs, zoom)
	case simulator.Chance(rng, textShare):
		return scene.Text(rng, side)
	}
	return scene.Painters[rng.IntN(len(scene.Painters))].Paint(rng, side)
}

// photograph is a part of one, at times in other colours. Half lose some of their chroma's
// detail: most cameras and scanners resolve less of it than a reduced picture has.
func photograph(rng *rand.Rand, photographs scene.Photographs, zoom float64) simulator.Picture {
	const tries, shuffledShare, softChromaShare = 2, 0.15, 0.5
	p := photographs.Part(rng, side, zoom, tries)
	if simulator.Chance(rng, shuffledShare) {
		rng.Shuffle(len(p.Planes), reflect.Swapper(p.Planes))
	}
	if !simulator.Chance(rng, softChromaShare) {
		return p
	}
	radius := simulator.Uniform(rng, 0.5, 1.2)
	p = p.Opponent()
	chroma := p.Channels(1, len(p.Planes))
	copy(chroma.Planes, simulator.Blur(radius, radius).Of(chroma).Planes)
	return p.Colours()
}

func gray(p simulator.Picture) simulator.Picture {
	return p.Mixed([][]float64{{1.0 / 3, 1.0 / 3, 1.0 / 3}})
}

// Package cases draws what a denoiser may meet: a scene, noise of one kind, and whatever
// else is commonly done to a picture between the sensor and us.
//
// The numbers here are ranges that cover what real devices do, with room to spare. When the
// estimator gets a kind of picture wrong, add that kind, and train it again.
package cases

import (
	"math"
	"math/rand/v2"

	sim "github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/scene"
)

// A Case is a scene and the chain that spoils it.
type Case struct {
	sim.Chain
	Scene sim.Picture

	Kind     Kind
	Severity float64
	Story    []string // names the scene, and what follows the noise
	Bytes    bool     // the chain ends in whole values from 0 to 255
}

// Draw returns a square case of a kind. Without photographs, every scene is drawn.
func Draw(rng *rand.Rand, kind Kind, side int, photographs scene.Photographs) Case {
	c := Case{Kind: kind, Severity: rng.Float64()}
	c.Scene = c.drawScene(rng, side, photographs)
	if sim.Chance(rng, kind.grayShare) {
		c.Scene = c.Scene.Mixed([][]float64{{0.3, 0.5, 0.2}})
	}
	c.Chain = kind.Chain(rng, c.Severity, c.Scene)
	c.addAfterwards(rng)
	return c
}

// The shares of the scenes.
const (
	ownShare        = 0.8 // where the kind of noise has scenes of its own
	photographShare = 0.64
	collageShare    = 0.12 // of two, side by side
	stainedShare    = 0.04 // with another in each channel, as under a microscope
)

func (c *Case) drawScene(rng *rand.Rand, side int, photographs scene.Photographs) sim.Picture {
	one := func() sim.Picture {
		if len(photographs) > 0 && sim.Chance(rng, photographShare) {
			c.Story = append(c.Story, "photograph")
			return photograph(rng, side, photographs)
		}
		painter := scene.Painters[rng.IntN(len(scene.Painters))]
		c.Story = append(c.Story, painter.Name)
		p := painter.Paint(rng, side)
		if sim.Chance(rng, 0.3) {
			radius := sim.Uniform(rng, 0.4, 1.3)
			p = sim.Blur(radius, radius).Of(p)
		}
		return p
	}
	if own := c.Kind.scenes; own != nil && sim.Chance(rng, ownShare) {
		c.Story = append(c.Story, "its own scene")
		return own[rng.IntN(len(own))](rng, side)
	}
	p := one()
	switch share := rng.Float64(); {
	case share < collageShare:
		p = sim.Cover(region(rng, side), one()).Apply(p, nil)
	case share < collageShare+stainedShare:
		p.Planes[1], p.Planes[2] = one().Planes[1], one().Planes[2]
	}
	return p
}

// photograph returns a part of one. Most are reduced, which makes them as sharp as pictures
// get, and takes out what noise they had.
func photograph(rng *rand.Rand, side int, photographs scene.Photographs) sim.Picture {
	zoom := sim.LogUniform(rng, 0.4, 1)
	if sim.Chance(rng, 0.2) {
		zoom = sim.LogUniform(rng, 1, 3)
	}
	p := photographs.Part(rng, side, zoom, sim.OneOf(rng, 1, 2, 4, 12))
	if sim.Chance(rng, 0.2) {
		p = sim.Unsharp(sim.Uniform(rng, 0.6, 1.2), sim.Uniform(rng, 0.3, 1.2)).OnLuma().Apply(p, nil)
	}
	if sim.Chance(rng, 0.15) {
		rng.Shuffle(len(p.Planes), func(i, j int) { p.Planes[i], p.Planes[j] = p.Planes[j], p.Planes[i] })
	}
	return p
}

// region returns a mask that is 1 in a disc, or on one side of a line.
func region(rng *rand.Rand, side int) sim.Picture {
	size := float64(side)
	atX, atY := size*sim.Uniform(rng, 0.2, 0.8), size*sim.Uniform(rng, 0.2, 0.8)
	sin, cos := math.Sincos(math.Pi / 2 * sim.OneOf(rng, float64(rng.IntN(4)), 4*rng.Float64()))
	disc, radius := sim.Chance(rng, 0.5), size*sim.Uniform(rng, 0.25, 0.7)
	return sim.Draw(side, side, 1, func(x, y, _ int) float64 {
		u, v := float64(x)-atX, float64(y)-atY
		depth := u*cos + v*sin
		if disc {
			depth = radius - math.Sqrt(u*u+v*v)
		}
		return min(max(depth, 0), 1)
	})
}

// plain returns a picture like p that has one value.
func plain(p sim.Picture, value float64) sim.Picture {
	return sim.New(p.Width, p.Height, len(p.Planes)).Map(func(float64) float64 { return value })
}

// outside returns the opposite of a mask.
func outside(mask sim.Picture) sim.Picture {
	return mask.Clone().Map(func(v float64) float64 { return 1 - v })
}

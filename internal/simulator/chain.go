// Package simulator does to a clean picture what sensors, cameras and codecs do.
//
// A [Link] is one such thing, and a [Chain] is several in a row. A chain takes a scene to
// a noisy shot of it, and also to the truth that a denoiser should find. Package scene
// draws the scenes, and package cases draws whole cases of known kinds from both.
// `denoise addnoise`, the tests, the tuners and training all get their noise here.
package simulator

import (
	"math/rand/v2"
	"slices"

	"github.com/denoise/denoise/internal/picture/raster"
)

// A Link is one thing that happens to a picture on its way to us.
type Link struct {
	// Apply may change the picture that it is given. What differs from shot to shot
	// comes from rng.
	Apply func(p Picture, rng *rand.Rand) Picture

	// Again, if set, takes the place of Apply in every shot but the first.
	Again func(p Picture, rng *rand.Rand) Picture

	// Spoils says that the link adds noise or loses detail, so that the truth passes it by.
	Spoils bool

	// Mean, if set, is what a link that spoils does to the mean of many shots. The truth
	// goes through that.
	Mean func(p Picture) Picture
}

// A Chain is links in the order in which they happen.
type Chain []Link

// The streams of random numbers. `denoise addnoise` promises the same noise for the same
// seed, so they never change.
const (
	noiseStream  = 0x6e6f697365
	defectStream = 0x64656665637473
)

// meanSeed is that of the noise from which a link's Mean is worked out.
const meanSeed = 0x6d65616e

// Shoot returns one noisy picture of a scene. The same seed gives the same noise.
func (c Chain) Shoot(scene Picture, seed uint64) Picture {
	return c.Shots(scene, seed, 1)[0]
}

// Shots returns so many pictures of a scene, each with noise of its own.
func (c Chain) Shots(scene Picture, seed uint64, count int) (shots []Picture) {
	rng := rand.New(rand.NewPCG(seed, noiseStream))
	alike := 0 // the links that do the same in every shot
	for alike < len(c) && !c[alike].Spoils {
		alike++
	}
	scene = c[:alike].Truth(scene)
	rest := slices.Clone(c[alike:])
	for range count {
		shots = append(shots, rest.apply(scene.Clone(), rng))
		for i, link := range rest {
			if link.Again != nil {
				rest[i].Apply = link.Again
			}
		}
	}
	return shots
}

// Truth returns what the chain makes of a scene when nothing spoils it, but for the bias that
// no number of shots would take out.
func (c Chain) Truth(scene Picture) Picture {
	p := scene.Clone()
	for _, link := range c {
		switch {
		case !link.Spoils:
			p = link.Apply(p, nil)
		case link.Mean != nil:
			p = link.Mean(p)
		}
	}
	return p
}

func (c Chain) apply(p Picture, rng *rand.Rand) Picture {
	for _, link := range c {
		p.Stored = raster.Storage{} // only a file that is the last link keeps its tables
		p = link.Apply(p, rng)
	}
	return p
}

// exact returns a link that involves no chance and no loss.
func exact(apply func(Picture) Picture) Link {
	return Link{Apply: func(p Picture, _ *rand.Rand) Picture { return apply(p) }}
}

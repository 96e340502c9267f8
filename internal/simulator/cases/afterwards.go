package cases

import (
	"image"
	"math"
	"math/rand/v2"

	sim "github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/scene"
)

// An edit is something that is done to so large a share of noisy pictures.
type edit struct {
	name  string
	share float64
	links func(rng *rand.Rand, p sim.Picture) sim.Chain
}

// edits come before a picture is stored, in this order.
var edits = []edit{
	{"enlarged", 0.06, func(rng *rand.Rand, _ sim.Picture) sim.Chain {
		return sim.Chain{sim.Zoom(sim.OneOf(rng, 2, sim.LogUniform(rng, 1.1, 3)))}
	}},
	{"reduced", 0.03, func(rng *rand.Rand, _ sim.Picture) sim.Chain {
		return sim.Chain{sim.Zoom(sim.Uniform(rng, 0.55, 0.95))}
	}},
	{"turned", 0.02, func(rng *rand.Rand, _ sim.Picture) sim.Chain {
		return sim.Chain{sim.Turn(sim.LogUniform(rng, 0.01, 0.8))}
	}},
	{"sharpened", 0.04, func(rng *rand.Rand, _ sim.Picture) sim.Chain {
		return sim.Chain{sim.Unsharp(sim.Uniform(rng, 0.6, 1.3), sim.Uniform(rng, 0.4, 2)).Link()}
	}},
	{"toned", 0.04, func(rng *rand.Rand, _ sim.Picture) sim.Chain {
		gamma := sim.Gamma{Power: sim.Uniform(rng, 1.3, 2.4), Toe: 0.01}
		if sim.Chance(rng, 0.5) {
			return sim.Chain{gamma.Decode()}
		}
		return sim.Chain{gamma.Encode()}
	}},
	{"negative", 0.02, func(*rand.Rand, sim.Picture) sim.Chain {
		return sim.Chain{sim.Tone(func(v float64) float64 { return sim.White - v })}
	}},
	{"framed", 0.04, func(rng *rand.Rand, p sim.Picture) sim.Chain {
		other := plain(p, sim.OneOf(rng, 0, sim.White, sim.Uniform(rng, 0, sim.White)))
		if sim.Chance(rng, 0.4) {
			other = scene.Text(rng, p.Width)
		}
		return sim.Chain{sim.Cover(outside(region(rng, p.Width)), other)}
	}},
	{"with dropouts", 0.05, dropouts},
	{"channels unlike", 0.03, func(rng *rand.Rand, p sim.Picture) sim.Chain {
		if len(p.Planes) == 1 {
			return nil
		}
		gain := func() float64 { return sim.LogUniform(rng, 0.1, 1) }
		return sim.Chain{sim.Mix([][]float64{{gain(), 0, 0}, {0, gain(), 0}, {0, 0, gain()}})}
	}},
}

// dropouts sets scattered pixels to a value far from the rest: hot ones, or those for which
// an instrument has no reading. They are the same in every shot, and so are no noise.
func dropouts(rng *rand.Rand, p sim.Picture) sim.Chain {
	share := sim.LogUniform(rng, 0.001, 0.1)
	mask := plain(p.Channels(0, 1), 0).Map(func(float64) float64 {
		if sim.Chance(rng, share) {
			return 1
		}
		return 0
	})
	far := sim.OneOf(rng, -1, -1, 1.0) * sim.LogUniform(rng, 300, 10_000)
	return sim.Chain{sim.Cover(mask, plain(p, far))}
}

// The shares of pictures by how they are stored. The rest keep their values as they are.
const (
	jpegShare = 0.14
	byteShare = 0.42
)

func (c *Case) addAfterwards(rng *rand.Rand) {
	add := func(name string, links ...sim.Link) {
		c.Chain = append(c.Chain, links...)
		c.Story = append(c.Story, name)
	}
	edited := false
	for _, e := range edits {
		if sim.Chance(rng, e.share) {
			add(e.name, e.links(rng, c.Scene)...)
			edited = true
		}
	}
	c.Bytes = true
	switch share := rng.Float64(); {
	case c.Kind.stores && !edited:
	case share < jpegShare:
		add("JPEG", jpeg(rng, 50, 98)...)
	case share < jpegShare+byteShare || c.Kind.stores:
		add("8 bits", sim.Round(1))
	default:
		c.Bytes = false
	}
}

// jpeg saves a picture at a quality in a range, in any subsampling. Some are then cropped off
// the grid of blocks, and some smoothed as newer codecs do to hide their blocks.
func jpeg(rng *rand.Rand, least, most float64) sim.Chain {
	quality := 101 - int(math.Round(sim.LogUniform(rng, 101-most, 101-least)))
	subsampling := sim.OneOf(rng, [2]int{1, 1}, [2]int{2, 2}, [2]int{2, 2}, [2]int{2, 1}, [2]int{2, 1}, [2]int{1, 2})
	chain := sim.Chain{sim.JPEG{Quality: quality, Subsampling: subsampling}.Link()}
	switch share := rng.Float64(); {
	case share < 0.25:
		chain = append(chain, sim.Shift(image.Pt(rng.IntN(8), rng.IntN(8))))
	case share < 0.32:
		deblocking := sim.Smoothing{
			Luma:   []sim.Band{{Radius: 0.8, Threshold: 2, Keep: 0.3}},
			Chroma: []sim.Band{{Radius: 0.8, Threshold: 1000}},
			Reach:  1.2,
		}
		chain = append(chain, deblocking.Link(), sim.Round(1))
	}
	return chain
}

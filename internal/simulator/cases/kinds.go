// Package cases draws what a denoiser may meet: noise of known kinds, on scenes of known kinds.
package cases

import (
	"math"
	"math/rand/v2"
	"slices"

	sim "github.com/denoise/denoise/internal/simulator"
)

// A Kind of noise makes a chain at a severity from 0, faint, to 1, heavy. What else
// varies within the kind comes from rng.
type Kind struct {
	Name  string
	Chain func(rng *rand.Rand, severity float64) sim.Chain
}

// Kinds lists the kinds of noise.
var Kinds = []Kind{
	added("white", func(s float64) sim.Noise { return sim.Noise{Sigma: ramp(2, 50, s)} }),
	added("photon", func(s float64) sim.Noise { return sim.Noise{Photons: ramp(2000, 1, s)} }),
	added("fine grain", func(s float64) sim.Noise { return sim.Noise{Sigma: ramp(3, 40, s), Spread: sim.Blur(0.6, 0.6)} }),
	added("coarse grain", func(s float64) sim.Noise { return sim.Noise{Sigma: ramp(3, 25, s), Spread: sim.Blur(1, 1)} }),
	added("speckle", func(s float64) sim.Noise { return sim.Noise{Looks: ramp(200, 1, s)} }),
	added("render", func(s float64) sim.Noise { return sim.Noise{Looks: ramp(400, 4, s), Shared: true} }),
	added("vignette", func(s float64) sim.Noise { return sim.Noise{Sigma: ramp(1.5, 12, s), Level: sim.Vignette(4)} }),
	added("stitched", func(s float64) sim.Noise { return sim.Noise{Sigma: ramp(1, 8, s), Level: louderBelow} }),
	{"camera", camera},
	{"camera JPEG", func(rng *rand.Rand, s float64) sim.Chain { return append(camera(rng, s), sim.JPEG{Quality: 88}.Link()) }},
	{"JPEG", func(rng *rand.Rand, s float64) sim.Chain {
		return sim.Chain{sim.JPEG{Quality: int(ramp(92, 20, s))}.Link()}
	}},
}

// Named returns the kind with a name, which must be in Kinds.
func Named(name string) Kind {
	return Kinds[slices.IndexFunc(Kinds, func(k Kind) bool { return k.Name == name })]
}

// ramp goes geometrically from faint to heavy.
func ramp(faint, heavy, severity float64) float64 { return faint * math.Pow(heavy/faint, severity) }

func added(name string, noise func(severity float64) sim.Noise) Kind {
	return Kind{name, func(_ *rand.Rand, severity float64) sim.Chain { return sim.Chain{noise(severity).Link()} }}
}

func camera(_ *rand.Rand, severity float64) sim.Chain { return sim.Camera(ramp(5000, 200, severity)) }

func louderBelow(p sim.Picture, _, y, _ int) float64 {
	if y >= p.Height/2 {
		return 4
	}
	return 1
}

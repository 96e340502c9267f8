package main

import (
	"math/rand/v2"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/picture/raster"
	sim "github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/scene"
)

// A shot is a noisy mosaic, its truth, and how a user has it denoised.
type shot struct {
	noisy, truth *raster.Image
	options      pipeline.Options
}

// The shares of the shots.
const (
	starShare  = 0.1
	drawnShare = 0.1 // other drawn scenes

	givenShare    = 0.04 // the noise is even, and its sigma is given
	plainShare    = 0.1  // the file tells the pattern alone
	measuredShare = 0.2  // it tells the levels too, but not the noise
	bestShare     = 0.08
)

func drawShot(rng *rand.Rand, photographs scene.Photographs) shot {
	light := drawLight(rng, photographs)
	sensor := drawSensor(rng)
	telling := rng.Float64()
	if telling < givenShare {
		sensor.Gain = 0
		sensor.ReadNoise = (sensor.White - sensor.Black) * sim.LogUniform(rng, 0.001, 0.05)
	}
	s := shot{sensor.Shoot(light, rng.Uint64()), sensor.Truth(light), pipeline.Defaults()}

	told := s.noisy.Meta.Mosaic
	switch {
	case telling < givenShare:
		s.options.Sigma = pipeline.Sigma{Value: sensor.ReadNoise, DN: true}
	case telling < givenShare+plainShare:
		*told = raster.Mosaic{Pattern: told.Pattern}
	case telling < givenShare+plainShare+measuredShare:
		clear(told.Noise[:])
	default: // a profile is that of a model of camera, and not quite that of this one
		gain, floor := sim.LogNormal(rng, 0.05), sim.LogNormal(rng, 0.1)
		for site := range told.Noise {
			told.Noise[site].Gain *= gain
			told.Noise[site].Floor *= floor
		}
	}
	if sim.Chance(rng, bestShare) {
		s.options.Preset = preset.Best
	}
	return s
}

// drawLight returns a scene in linear light, in a sensor's colours, behind a lens.
func drawLight(rng *rand.Rand, photographs scene.Photographs) sim.Picture {
	var p sim.Picture
	share := rng.Float64()
	switch {
	case share < starShare:
		return scene.Stars(rng, side) // which is linear, and as soft as the air makes it
	case share < starShare+drawnShare || len(photographs) == 0:
		p = scene.Painters[rng.IntN(len(scene.Painters))].Paint(rng, side)
	default:
		// Most are reduced, which makes them as sharp as a sensor without a low-pass filter sees.
		p = photographs.Part(rng, side, min(sim.LogUniform(rng, 0.45, 1.4), 1), sim.OneOf(rng, 1, 2, 4, 8))
	}
	if sim.Chance(rng, 0.15) {
		rng.Shuffle(len(p.Planes), func(i, j int) { p.Planes[i], p.Planes[j] = p.Planes[j], p.Planes[i] })
	}
	if sim.Chance(rng, 0.5) {
		p = sim.Draw(side, side, len(p.Planes), func(x, y, c int) float64 { return p.Row(c, y)[side-1-x] })
	}

	gamma := sim.Gamma{Power: sim.Uniform(rng, 2, 2.5), Toe: sim.LogUniform(rng, 2e-4, 3e-3)}
	// A sensor's colours overlap, and so are paler than a screen's.
	chain := sim.Chain{gamma.Decode(), sim.Mix(paleness(sim.Uniform(rng, 0.45, 0.9)))}
	if sim.Chance(rng, 0.45) {
		radius := sim.Uniform(rng, 0.4, 1.3)
		chain = append(chain, sim.Blur(radius, radius).Link())
	}
	black := sim.White * gamma.Toe
	flare := sim.White * sim.OneOf(rng, 0, sim.LogUniform(rng, 3e-4, 0.03))
	return append(chain, sim.Tone(func(v float64) float64 { return v - black + flare })).Truth(p)
}

// paleness returns the matrix by which each colour keeps a share of its own light, and takes
// the rest mostly from its neighbours in the spectrum.
func paleness(own float64) [][]float64 {
	rest := 1 - own
	return [][]float64{
		{own + 0.2*rest, 0.6 * rest, 0.2 * rest},
		{0.25 * rest, own + 0.45*rest, 0.3 * rest},
		{0.1 * rest, 0.6 * rest, own + 0.3*rest},
	}
}

func drawSensor(rng *rand.Rand) sim.Raw {
	const span = 16000                       // counts, as 14 bits have
	photons := sim.LogUniform(rng, 30, 1500) // of the scene's white, in green; most are at a high ISO
	switch share := rng.Float64(); {
	case share < 0.08:
		photons = sim.LogUniform(rng, 5, 30)
	case share < 0.3:
		photons = sim.LogUniform(rng, 1500, 30000)
	}
	exposure := sim.LogUniform(rng, 0.3, 1.3)
	gain := span * exposure / photons
	read := sim.OneOf(rng, sim.LogUniform(rng, 0.5, 2), sim.LogUniform(rng, 0.7, 3), sim.LogUniform(rng, 1, 10)) // in photons
	patterns := []raster.Pattern{raster.RGGB, raster.BGGR}
	sensor := sim.Raw{
		Pattern:     patterns[rng.IntN(len(patterns))],
		Black:       span,
		Sensitivity: [3]float64{exposure / sim.LogUniform(rng, 1.1, 2.8), exposure, exposure / sim.LogUniform(rng, 1.1, 2.8)},
		Gain:        gain,
		ReadNoise:   max(gain*read, 0.7),
	}
	if sim.Chance(rng, 0.1) { // some cameras cut off what lies below black
		sensor.Black = 0
	}
	sensor.White = sensor.Black + span
	if sim.Chance(rng, 0.35) {
		sensor.Tails = sim.LongTailed(sim.Uniform(rng, 0, 0.35))
		sensor.Rows = sensor.ReadNoise * sim.Uniform(rng, 0, 0.12)
	}
	return sensor
}

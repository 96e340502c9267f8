package main

import (
	"math/rand/v2"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/cases"
	"github.com/denoise/denoise/internal/simulator/scene"
)

// A kind of example says from what its scenes, its noise and its presets are drawn.
type kind struct {
	scene   func(*rand.Rand, scene.Photographs) simulator.Picture
	noises  []weightedNoise
	presets []preset.Name
	seed    uint64
}

// A weightedNoise is one kind of noise within a kind of example.
type weightedNoise struct {
	share float64 // of the examples
	// name is that of a kind in package cases, whose noise the estimator must find. If it
	// is empty, the noise is white and its sigma is given.
	name string
	// least and most bound the severity, or the sigma that is given.
	least, most float64
}

var (
	generalNoises = []weightedNoise{
		{0.72, "", 12, 55},
		{0.13, "", 2, 100},
		{0.08, "uneven", 0.3, 1},
		{0.07, "photon", 0.25, 0.85},
	}
	grayNoises = []weightedNoise{
		{0.65, "", 12, 55},
		{0.35, "", 2.5, 12},
	}

	// The network learns to correct few passes and many.
	allPresets = []preset.Name{preset.Fast, preset.Balanced, preset.Balanced, preset.Best, preset.Best}
)

var kinds = map[string]kind{
	"general": {generalScene, generalNoises, allPresets, 0},
	"gray":    {grainyGrayScene, grayNoises, []preset.Name{preset.Best}, 1},
	"light":   {grainyGrayScene, grayNoises, []preset.Name{preset.Balanced}, 2},
}

// noise draws one of the kind's noises.
func (k kind) noise(rng *rand.Rand) weightedNoise {
	rest := rng.Float64()
	for _, n := range k.noises {
		rest -= n.share
		if rest < 0 {
			return n
		}
	}
	return k.noises[0] // what rounding has left
}

// chain draws the links that add the noise, and what the denoiser is told of it.
func (n weightedNoise) chain(rng *rand.Rand, clean simulator.Picture) (simulator.Chain, pipeline.Sigma) {
	if n.name == "" {
		sigma := simulator.LogUniform(rng, n.least, n.most)
		return simulator.Chain{simulator.Noise{Sigma: sigma}.Link()}, pipeline.Sigma{Value: sigma}
	}
	severity := simulator.Uniform(rng, n.least, n.most)
	return cases.Named(n.name).Chain(rng, severity, clean), pipeline.Sigma{Auto: true}
}

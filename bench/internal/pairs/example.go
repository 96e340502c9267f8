package main

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/planner"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator/scene"
)

const (
	// recordPlanes is how many planes each picture of a record has room for.
	recordPlanes = 3

	// mostMistake is the factor by which the noise may differ from what the network is told.
	// It should learn the estimator's mistakes, but could not make up for a larger one, which
	// would only swamp the loss.
	mostMistake = 4

	// mostDraws is how many cases may fail in a row before something must be wrong.
	mostDraws = 100
)

// example draws cases until one is of use to the network.
func (k kind) example(ctx context.Context, rng *rand.Rand, photographs scene.Photographs) (planner.Example, error) {
	for range mostDraws {
		examples, err := k.draw(ctx, rng, photographs)
		if err != nil {
			return planner.Example{}, err
		}
		// Of planes that go through the network one by one, luma is taken.
		if len(examples) > 0 && isFair(examples[0]) {
			return examples[0], nil
		}
	}
	return planner.Example{}, errors.New("the estimator fails on every case")
}

// draw takes one case through the pipeline. It returns no example if no noise is found.
func (k kind) draw(ctx context.Context, rng *rand.Rand, photographs scene.Photographs) ([]planner.Example, error) {
	clean := k.scene(rng, photographs)
	chain, sigma := k.noise(rng).chain(rng, clean)
	shot := chain.Shoot(clean, rng.Uint64())
	sampleType := raster.Float32 // which neither rounds nor clips the noise
	if shot.Stored != (raster.Storage{}) {
		sampleType = raster.Uint8 // as the file has it
	}
	picture := page.New(shot.Page(sampleType))
	if len(picture.Channels) != len(shot.Planes) { // the codec has left no colour
		return nil, nil
	}

	o := pipeline.Defaults()
	o.Preset = k.presets[rng.IntN(len(k.presets))]
	o.Sigma = sigma
	o.Workers = 1
	// How far to trust the network is tuned after its training, which must not depend on that.
	o.Overrides.Network = &preset.Network{Views: 1, Share: 1}
	o.Overrides.PhotonTrust = &preset.FullTrust
	return pipeline.Examples(ctx, picture, chain.Truth(clean).Frame(picture.Layout), o)
}

// isFair reports whether the noise of luma is within mostMistake of what the network is told.
func isFair(e planner.Example) bool {
	sigma := distance(e.Noisy[0], e.Truth[0])
	return sigma > 1.0/mostMistake && sigma < mostMistake
}

// distance returns the root mean square of the difference of two planes.
func distance(a, b frame.Plane) float64 {
	var sum float64
	for i, v := range a.Pix {
		d := float64(v - b.Pix[i])
		sum += d * d
	}
	return math.Sqrt(sum / float64(len(a.Pix)))
}

// recordOf returns an example as the output has it.
func recordOf(e planner.Example) []float32 {
	conditions := e.Conditions.Vector()
	record := conditions[:]
	for _, planes := range [][]frame.Plane{e.Noisy, e.Estimate, e.Truth} {
		picture := make([]float32, recordPlanes*side*side)
		for c, plane := range planes {
			copy(picture[c*side*side:], plane.Pix)
		}
		record = append(record, picture...)
	}
	return record
}

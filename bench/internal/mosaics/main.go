// Command mosaics makes the examples on which bench/train/raw.py trains the network for
// mosaics: shots of the simulator's sensor, and what the pipeline hands that network of them.
//
// The output is a row of records of little-endian float32: the noisy, estimated and clean
// mosaic, each as four square planes; see [planner.MosaicExample].
package main

import (
	"context"
	"flag"
	"log"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/denoise/denoise/bench/internal/examples"
	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/planner"
	"github.com/denoise/denoise/internal/simulator/scene"
)

// side is the width and height of a mosaic. bench/train/raw_data.py knows it too.
const side = 256

func main() {
	log.SetFlags(0)
	file := examples.Flags("mosaics.f32")
	flag.Parse()
	if err := examples.Write(file, newRecord); err != nil {
		log.Fatal("mosaics: ", err)
	}
}

// newRecord makes the example of a seed. It draws again if the noise of a shot is not found,
// or is far from what was found: the network would learn to distrust the noise that it is told.
func newRecord(seed uint64, photographs scene.Photographs) (values []float32, err error) {
	const stream = 0x726177 // any that other examples do not use
	rng := rand.New(rand.NewPCG(seed, stream))
	for {
		s := drawShot(rng, photographs)
		s.options.Workers = 1
		example, err := pipeline.MosaicExample(context.Background(), s.noisy, s.truth, s.options)
		if err != nil {
			return nil, err
		}
		if example == nil || isMisjudged(example) {
			continue
		}
		for _, plane := range slices.Concat(example.Noisy, example.Estimate, example.Truth) {
			values = append(values, plane.Pix...)
		}
		return values, nil
	}
}

func isMisjudged(e *planner.MosaicExample) bool {
	const mostRatio = 1.6 // between the sigma that was assumed and the true one
	var variance float64
	for c, plane := range e.Noisy {
		for i, v := range plane.Pix {
			noise := float64(v - e.Truth[c].Pix[i])
			variance += noise * noise / (side * side)
		}
	}
	return !(math.Abs(math.Log(variance)) < 2*math.Log(mostRatio))
}

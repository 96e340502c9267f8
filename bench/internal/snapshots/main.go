// Command snapshots makes the examples on which bench/train/camera.py trains the camera
// network: simulated pictures, as the real estimator and planner hand them to it.
//
// The output is a row of records of little-endian int16, in steps of 1/512. Each has the
// network's conditions and the number of planes, and then for every pixel its features, its
// ideal corrections, and the worth of an error in those.
package main

import (
	"context"
	"flag"
	"log"
	"math/rand/v2"

	"github.com/denoise/denoise/bench/internal/examples"
	"github.com/denoise/denoise/internal/simulator/scene"
)

// stream is that of the random numbers. The tests draw from others.
const stream = 0x736e6170

func main() {
	log.SetFlags(0)
	file := examples.Flags("snapshots.bin")
	name := flag.String("kind", "any", "the `kind` of scene: any, plain (with no fine detail) or faint (stars and fibres)")
	flag.Parse()
	kind, ok := kinds[*name]
	if !ok {
		log.Fatalf("snapshots: there is no kind %q", *name)
	}
	err := examples.Write(file, func(seed uint64, photographs scene.Photographs) ([]int16, error) {
		rng := rand.New(rand.NewPCG(seed, stream))
		return example(context.Background(), rng, kind(rng), photographs)
	})
	if err != nil {
		log.Fatal("snapshots: ", err)
	}
}

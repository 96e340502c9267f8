// Command pairs makes the examples on which bench/train trains the networks for white noise
// and for sequences: the simulator's scenes and noise, and what the pipeline hands its
// network of them.
//
// The output is a row of records of little-endian float32: the values of
// [network.Conditions.Vector], then the noisy, estimated and clean pictures, each
// as three square planes in units of the noise. A gray picture's last two are zero.
package main

import (
	"context"
	"flag"
	"log"
	"math/rand/v2"

	"github.com/denoise/denoise/bench/internal/examples"
	"github.com/denoise/denoise/internal/simulator/scene"
)

// side is the width and height of an example. bench/train/data.py knows it too.
const side = 256

func main() {
	log.SetFlags(0)
	file := examples.Flags("pairs.f32")
	name := flag.String("kind", "general", "the `kind` of example: general, gray (after best), light (gray after balanced) or clips (across frames)")
	flag.Parse()
	k, ok := kinds[*name]
	draw := k.example
	switch {
	case *name == "clips":
		draw, k.seed = clipExample, uint64(len(kinds))
	case !ok:
		log.Fatalf("pairs: there is no kind %q", *name)
	}
	err := examples.Write(file, func(seed uint64, photographs scene.Photographs) ([]float32, error) {
		example, err := draw(context.Background(), rand.New(rand.NewPCG(seed, k.seed)), photographs)
		if err != nil {
			return nil, err
		}
		return recordOf(example), nil
	})
	if err != nil {
		log.Fatal("pairs: ", err)
	}
}

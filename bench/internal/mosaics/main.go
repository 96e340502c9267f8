// Command mosaics makes the examples on which bench/train/raw.py trains the network for
// mosaics: shots of the simulator's sensor, and what the pipeline hands that network of them.
//
// The output is a row of records of little-endian float32: the noisy, estimated and clean
// mosaic, each as four square planes; see [planner.MosaicExample].
package main

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"flag"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"slices"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/planner"
	"github.com/denoise/denoise/internal/simulator/scene"
)

// side is the width and height of a mosaic. bench/train/raw_data.py knows it too.
const side = 256

func main() {
	log.SetFlags(0)
	dir := flag.String("photographs", "images/train", "`folder` of clean PNG photographs")
	count := flag.Int("count", 100, "the `number` of examples")
	out := flag.String("out", "mosaics.f32", "the `file` to write")
	flag.Parse()
	if err := run(*dir, *count, *out); err != nil {
		log.Fatal("mosaics: ", err)
	}
}

func run(dir string, count int, out string) error {
	photographs, err := scene.LoadPhotographs(dir)
	if err != nil {
		return err
	}
	file, err := os.Create(out)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(file)
	ctx := context.Background()
	job := func(i int) record { return newRecord(ctx, i, photographs) }
	err = pool.RunOrdered(ctx, 0, count, func(int) func(int) record { return job }, func(r record) error {
		if r.err != nil {
			return r.err
		}
		return binary.Write(w, binary.LittleEndian, r.values)
	})
	return errors.Join(err, w.Flush(), file.Close())
}

// A record is the values of one example, or why there are none.
type record struct {
	values []float32
	err    error
}

// newRecord makes the example of a number. It draws again if the noise of a shot is not found,
// or is far from what was found: the network would learn to distrust the noise that it is told.
func newRecord(ctx context.Context, number int, photographs scene.Photographs) record {
	const stream = 0x726177 // any that other examples do not use
	rng := rand.New(rand.NewPCG(uint64(number), stream))
	for {
		s := drawShot(rng, photographs)
		s.options.Workers = 1
		example, err := pipeline.MosaicExample(ctx, s.noisy, s.truth, s.options)
		if err != nil {
			return record{err: err}
		}
		if example == nil || isMisjudged(example) {
			continue
		}
		var r record
		for _, plane := range slices.Concat(example.Noisy, example.Estimate, example.Truth) {
			r.values = append(r.values, plane.Pix...)
		}
		return r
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

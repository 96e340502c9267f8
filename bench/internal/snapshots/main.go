// Command snapshots makes the examples on which bench/train/camera.py trains the camera
// network: simulated pictures, as the real estimator and planner hand them to it.
//
// The output is a row of records of little-endian int16, in steps of 1/512. Each has the
// network's conditions and the number of planes, and then for every pixel its features, its
// ideal corrections, and the worth of an error in those.
package main

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"flag"
	"log"
	"math/rand/v2"
	"os"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/simulator/scene"
)

// stream is that of the random numbers. The tests draw from others.
const stream = 0x736e6170

func main() {
	log.SetFlags(0)
	dir := flag.String("photographs", "images/train", "`folder` of clean PNG photographs")
	first := flag.Int("first", 0, "the `seed` of the first example")
	count := flag.Int("count", 100, "the `number` of examples")
	out := flag.String("out", "snapshots.bin", "the `file` to write")
	name := flag.String("kind", "any", "the `kind` of scene: any, plain (with no fine detail) or faint (stars and fibres)")
	flag.Parse()
	kind, ok := kinds[*name]
	if !ok {
		log.Fatalf("snapshots: there is no kind %q", *name)
	}
	if err := run(*dir, *first, *count, kind, *out); err != nil {
		log.Fatal("snapshots: ", err)
	}
}

func run(dir string, first, count int, kind func(*rand.Rand) drawer, out string) error {
	photographs, err := scene.LoadPhotographs(dir)
	if err != nil {
		return err
	}
	file, err := os.Create(out)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(file)
	type outcome struct {
		record []int16
		err    error
	}
	ctx := context.Background()
	job := func(i int) outcome {
		rng := rand.New(rand.NewPCG(uint64(first+i), stream))
		record, err := example(ctx, rng, kind(rng), photographs)
		return outcome{record, err}
	}
	err = pool.RunOrdered(ctx, 0, count, func(int) func(int) outcome { return job }, func(o outcome) error {
		if o.err != nil {
			return o.err
		}
		return binary.Write(w, binary.LittleEndian, o.record)
	})
	return errors.Join(err, w.Flush(), file.Close())
}

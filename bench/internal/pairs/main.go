// Command pairs makes the examples on which bench/train trains the networks for white noise:
// the simulator's scenes and noise, and what the pipeline hands its network of them.
//
// The output is a row of records of little-endian float32: the values of
// [network.Conditions.Vector], then the noisy, estimated and clean pictures, each
// as three square planes in units of the noise. A gray picture's last two are zero.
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
	"github.com/denoise/denoise/internal/engine/planner"
	"github.com/denoise/denoise/internal/simulator/scene"
)

// side is the width and height of an example. bench/train/data.py knows it too.
const side = 256

func main() {
	log.SetFlags(0)
	dir := flag.String("photographs", "images/train", "`folder` of clean PNG photographs")
	count := flag.Int("count", 100, "the `number` of examples")
	out := flag.String("out", "pairs.f32", "the `file` to write")
	name := flag.String("kind", "general", "the `kind` of example: general, gray (after best) or light (gray after balanced)")
	flag.Parse()
	k, ok := kinds[*name]
	if !ok {
		log.Fatalf("pairs: there is no kind %q", *name)
	}
	if err := run(*dir, k, *count, *out); err != nil {
		log.Fatal("pairs: ", err)
	}
}

func run(dir string, k kind, count int, out string) error {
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
		example planner.Example
		err     error
	}
	ctx := context.Background()
	job := func(i int) outcome {
		example, err := k.example(ctx, rand.New(rand.NewPCG(uint64(i), k.seed)), photographs)
		return outcome{example, err}
	}
	err = pool.RunOrdered(ctx, 0, count, func(int) func(int) outcome { return job }, func(o outcome) error {
		if o.err != nil {
			return o.err
		}
		return binary.Write(w, binary.LittleEndian, recordOf(o.example))
	})
	return errors.Join(err, w.Flush(), file.Close())
}

// Command pairs makes the examples on which bench/train trains the network:
// clean scenes, the same with noise, and what the classical stages make of that.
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
	"fmt"
	"image"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/denoise/denoise/internal/pool"
)

// side is the width and height of an example. bench/train/data.py knows it too.
const side = 256

func main() {
	log.SetFlags(0)
	dir := flag.String("photographs", "images/train", "`folder` of clean PNG photographs")
	count := flag.Int("count", 100, "the `number` of examples")
	out := flag.String("out", "pairs.f32", "the `file` to write")
	snapshots := flag.Bool("snapshots", false, "make simulated photographs of dim rooms, not the general mix")
	flag.Parse()
	take := shoot
	if *snapshots {
		take = snapshot
	}
	if err := run(*dir, take, *count, *out); err != nil {
		log.Fatal("pairs: ", err)
	}
}

func run(dir string, take func(*rand.Rand, []*image.RGBA) (shot, error), count int, out string) error {
	paths, _ := filepath.Glob(filepath.Join(dir, "*.png"))
	if len(paths) == 0 {
		return fmt.Errorf("%s has no PNG files; run scripts/fetch-images.sh -train", dir)
	}
	photographs, err := loadPhotographs(paths)
	if err != nil {
		return err
	}
	file, err := os.Create(out)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(file)
	records, failures := make([][]float32, pool.Size(0)), make([]error, count)
	err = pool.RunOrdered(context.Background(), 0, count, func(worker, i int) {
		r := rand.New(rand.NewPCG(uint64(i), 0))
		var s shot
		if s, failures[i] = take(r, photographs); failures[i] == nil {
			records[worker], failures[i] = example(r, s)
		}
	}, func(worker, i int) {
		if failures[i] == nil {
			failures[i] = binary.Write(w, binary.LittleEndian, records[worker])
		}
	})
	return errors.Join(err, errors.Join(failures...), w.Flush(), file.Close())
}

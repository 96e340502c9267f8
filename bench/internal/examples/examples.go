// Package examples writes the files of examples from which bench/train teaches its networks.
package examples

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"flag"
	"os"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/simulator/scene"
)

// A File says which examples are wanted, and where.
type File struct {
	Photographs  string // the folder from which scenes are cut
	First, Count int    // of the seeds
	Path         string
}

// Flags returns a File that the command line sets, once it is parsed.
func Flags(path string) *File {
	f := new(File)
	flag.StringVar(&f.Photographs, "photographs", "images/train", "`folder` of clean PNG photographs")
	flag.IntVar(&f.First, "first", 0, "the `seed` of the first example")
	flag.IntVar(&f.Count, "count", 100, "the `number` of examples")
	flag.StringVar(&f.Path, "out", path, "the `file` to write")
	return f
}

// Write makes a record for each seed, on all cores, and writes them in order, little-endian.
func Write[Number byte | int16 | float32](f *File, record func(seed uint64, photographs scene.Photographs) ([]Number, error)) error {
	photographs, err := scene.LoadPhotographs(f.Photographs)
	if err != nil {
		return err
	}
	file, err := os.Create(f.Path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(file)
	type outcome struct {
		numbers []Number
		err     error
	}
	job := func(i int) outcome {
		numbers, err := record(uint64(f.First+i), photographs)
		return outcome{numbers, err}
	}
	err = pool.RunOrdered(context.Background(), 0, f.Count, func(int) func(int) outcome { return job }, func(o outcome) error {
		if o.err != nil {
			return o.err
		}
		return binary.Write(w, binary.LittleEndian, o.numbers)
	})
	return errors.Join(err, w.Flush(), file.Close())
}

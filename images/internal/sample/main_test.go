package main

import (
	"bytes"
	"image"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"testing"
)

func TestPictures(t *testing.T) {
	for name, pixels := range pictures() {
		file, err := os.ReadFile(filepath.Join("..", "..", name))
		if err != nil {
			t.Fatal(err)
		}
		committed, err := png.Decode(bytes.NewReader(file))
		if err != nil {
			t.Fatal(err)
		}
		if !bytes.Equal(committed.(*image.RGBA).Pix, quantise(pixels).Pix) {
			t.Errorf("%s is out of date: run go generate ./images/...", name)
		}

		// CPUs differ in the last bits of a result. That changes no byte as
		// long as no value lies next to a rounding boundary.
		for i, c := range pixels {
			for _, v := range c {
				if math.Abs(v-math.Floor(v)-0.5) < 1e-8 {
					t.Fatalf("%s: pixel %d is %v, which may round either way", name, i, v)
				}
			}
		}
	}
}

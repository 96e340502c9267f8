// Sample draws the project's sample pictures, clean.png and noisy.png, into
// the folder given.
package main

//go:generate go run . ../..

import (
	"bytes"
	"image"
	"image/png"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// sigma is the standard deviation of the noise in noisy.png.
const sigma = 25

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: sample DIR")
	}
	for name, pixels := range pictures() {
		var file bytes.Buffer
		encoder := png.Encoder{CompressionLevel: png.BestCompression}
		if err := encoder.Encode(&file, quantise(pixels)); err != nil {
			log.Fatal(err)
		}
		if err := os.WriteFile(filepath.Join(os.Args[1], name), file.Bytes(), 0o666); err != nil {
			log.Fatal(err)
		}
	}
}

// pictures returns each file's pixels, row by row, before rounding.
func pictures() map[string][]colour {
	clean, noisy := make([]colour, width*height), make([]colour, width*height)
	random := rand.New(rand.NewPCG(1, 2))
	for i := range clean {
		x, y := float64(i%width), float64(i/width)
		upper := scene(x+0.375, y+0.125).mix(scene(x+0.875, y+0.375), 0.5)
		lower := scene(x+0.125, y+0.625).mix(scene(x+0.625, y+0.875), 0.5)
		clean[i] = upper.mix(lower, 0.5)
		for k, v := range clean[i] {
			noisy[i][k] = math.Round(min(v, 255)) + sigma*random.NormFloat64()
		}
	}
	return map[string][]colour{"clean.png": clean, "noisy.png": noisy}
}

func quantise(pixels []colour) *image.RGBA {
	m := image.NewRGBA(image.Rect(0, 0, width, height))
	for i, c := range pixels {
		for k, v := range c {
			m.Pix[4*i+k] = uint8(math.Round(min(max(v, 0), 255)))
		}
		m.Pix[4*i+3] = 255
	}
	return m
}

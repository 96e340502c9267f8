package patches_test

import (
	"context"
	"fmt"
	"image"
	"math"
	"math/rand/v2"

	"github.com/denoise/denoise/patches"
	"github.com/denoise/denoise/pathprox"
)

// The published denoiser, on a noisy edge.
func Example() {
	const e, sigma = 10, 25
	bounds := image.Rect(0, 0, 96, 96)
	edge := func(i int) float64 { return float64(i % 96 / 48 * 100) }
	noisy, clean, random := patches.NewPlane(bounds), patches.NewPlane(bounds), rand.New(rand.NewPCG(1, 1))
	for i := range noisy.Pix {
		noisy.Pix[i] = float32(edge(i) + sigma*random.NormFloat64())
	}

	filter, err := patches.New(patches.Options{Size: e, NewShrinker: func() patches.Shrinker {
		batch, err := pathprox.NewBatch(pathprox.Phi, e, 1.9*sigma*sigma)
		if err != nil {
			panic(err)
		}
		return batch
	}})
	if err != nil {
		panic(err)
	}
	if err := filter.Apply(context.Background(), clean, noisy, bounds); err != nil {
		panic(err)
	}

	var squares float64
	for i, v := range clean.Pix {
		squares += math.Pow(float64(v)-edge(i), 2)
	}
	fmt.Printf("the error falls from %d to %.0f\n", sigma, math.Sqrt(squares/float64(len(clean.Pix))))
	// Output: the error falls from 25 to 3
}

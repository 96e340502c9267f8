package denoise_test

import (
	"context"
	"fmt"
	"image"
	"image/color"
	"log"
	"math"
	"math/rand/v2"

	"github.com/denoise/denoise"
)

// noisyGray returns a gray card of level 100 with noise of sigma 20.
func noisyGray() *image.Gray {
	m, random := image.NewGray(image.Rect(0, 0, 256, 256)), rand.New(rand.NewPCG(1, 1))
	for i := range m.Pix {
		m.Pix[i] = uint8(math.Round(100 + 20*random.NormFloat64()))
	}
	return m
}

func ExampleImage() {
	noisy := noisyGray() // or any image, such as one from png.Decode

	clean, err := denoise.Image(context.Background(), noisy, denoise.Options{})
	if err != nil {
		log.Fatal(err)
	}

	wild := func(m image.Image) (pixels int) {
		for i := range 256 * 256 {
			if y := m.At(i%256, i/256).(color.Gray).Y; y < 75 || y > 125 {
				pixels++
			}
		}
		return pixels
	}
	fmt.Printf("a %T; pixels off by more than 25: %d before, %d after\n", clean, wild(noisy), wild(clean))
	// Output: a *image.Gray; pixels off by more than 25: 13260 before, 0 after
}

func ExamplePlanes() {
	const width, height = 128, 96
	step := func(i int) float64 { return 5000 + float64(i%width/64)*300 }
	counts, random := make([]float32, width*height), rand.New(rand.NewPCG(1, 1))
	for i := range counts {
		counts[i] = float32(step(i) + 40*random.NormFloat64())
	}

	clean, err := denoise.Planes(context.Background(), [][]float32{counts}, width, denoise.Options{Sigma: 40, Penalty: "phi"})
	if err != nil {
		log.Fatal(err)
	}

	var squares float64
	for i, v := range clean[0] {
		squares += math.Pow(float64(v)-step(i), 2)
	}
	fmt.Printf("the error falls from 40 to %.0f\n", math.Sqrt(squares/(width*height)))
	// Output: the error falls from 40 to 3
}

func ExampleEstimate() {
	noise, err := denoise.Estimate(noisyGray())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("sigma %.0f, white: %t, even: %t\n", noise.Sigma, noise.White, noise.Even)
	// Output: sigma 20, white: true, even: true
}

package dct_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/dct"
)

// byFFT transforms rows and then columns with gonum's quarter-wave FFT, whose
// CosSequence is four times the unnormalised DCT-II.
func byFFT(block []float64, e int) []float64 {
	fft := fourier.NewQuarterWaveFFT(e)
	for range 2 {
		next := make([]float64, e*e)
		for row := range e {
			for k, v := range fft.CosSequence(nil, block[row*e:][:e]) {
				next[k*e+row] = v / 4 * math.Sqrt(2/float64(e))
			}
			next[row] /= math.Sqrt2
		}
		block = next
	}
	return block
}

func TestEverySize(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for e := dct.MinSize; e <= dct.MaxSize; e++ {
		transform, err := dct.New(e)
		if err != nil {
			t.Fatal(err)
		}
		block, got := make([]float64, e*e), make([]float64, e*e)
		for i := range block {
			block[i] = r.NormFloat64()
		}
		transform.Forward(got, block)
		if !floats.EqualApprox(got, byFFT(block, e), 1e-12) {
			t.Errorf("e=%d: Forward differs from the FFT", e)
		}
		transform.Inverse(got, got)
		if !floats.EqualApprox(got, block, 1e-12) {
			t.Errorf("e=%d: Inverse does not undo Forward", e)
		}
	}
}

func TestSizeOutOfRange(t *testing.T) {
	for _, e := range []int{-1, 0, dct.MinSize - 1, dct.MaxSize + 1} {
		if _, err := dct.New(e); err == nil {
			t.Errorf("New(%d) succeeded", e)
		}
	}
}

func Example() {
	// A vertical edge has horizontal frequencies only, and only odd ones beside DC.
	block := []float64{
		8, 8, 0, 0,
		8, 8, 0, 0,
		8, 8, 0, 0,
		8, 8, 0, 0,
	}
	transform, err := dct.New(4)
	if err != nil {
		panic(err)
	}
	transform.Forward(block, block)
	for i, v := range block {
		if math.Abs(v) > 1e-9 {
			fmt.Printf("(%d, %d): %.2f\n", i/4, i%4, v)
		}
	}
	// Output:
	// (0, 0): 16.00
	// (0, 1): 14.78
	// (0, 3): -6.12
}

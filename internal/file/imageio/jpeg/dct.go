package jpeg

import (
	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/compute/kernel"
)

// A strip is a row of blocks, side by side in eight rows of values. The orthonormal DCT of all
// of them (A.3.3) is two matrix products: one down the columns, and one along each eight values.
type strip struct {
	blocks int
	values []float32
	places [64]int   // of the first block's coefficients among the values, in the order of the file
	half   []float32 // between the two products
}

func newStrip(blocks int) *strip {
	s := &strip{blocks: blocks, values: make([]float32, 64*blocks), half: make([]float32, 64*blocks)}
	for k, place := range zigzag {
		s.places[k] = int(place)/8*8*blocks + int(place)%8
	}
	return s
}

// bases has the DCT of 8 samples at index 1, and at index 2 that of the 8 means of 16 samples.
// A row is a sample, and a column a frequency.
var bases = [...]kernel.Matrix{1: basisOfMeans(1), 2: basisOfMeans(2)}

func basisOfMeans(run int) kernel.Matrix {
	basis, weights := dct.Basis(8), make([]float32, 64*run)
	for i := range weights {
		sample, frequency := i/8, i%8
		weights[i] = float32(basis[8*frequency+sample/run] / float64(run))
	}
	return dense(weights, 8*run, 8)
}

// cosines has a row for each frequency.
var cosines = func() kernel.Matrix {
	transposed := dense(make([]float32, 64), 8, 8)
	kernel.Transpose(&transposed, &bases[1])
	return transposed
}()

func dense(values []float32, rows, columns int) kernel.Matrix {
	return kernel.NewMatrix(values, rows, columns, columns)
}

// forward sets the strip to the coefficients of the means of h by v samples, each 1 or 2. The
// samples are 8v rows, each h times as long as the strip's.
func (s *strip) forward(samples []float32, h, v int) {
	width := 8 * h * s.blocks
	if len(s.half) < 8*width {
		s.half = make([]float32, 8*width)
	}
	multiply(dense(s.half, 8, width), bases[v].T(), dense(samples, 8*v, width))
	multiply(dense(s.values, 8*s.blocks, 8), dense(s.half, 8*s.blocks, 8*h), bases[h])
}

// inverse turns the strip's coefficients into samples.
func (s *strip) inverse() {
	width := 8 * s.blocks
	multiply(dense(s.half, 8, width), bases[1], dense(s.values, 8, width))
	multiply(dense(s.values, width, 8), dense(s.half, width, 8), cosines)
}

func multiply(product, a, b kernel.Matrix) { kernel.Mul(kernel.Set, &product, &a, &b) }

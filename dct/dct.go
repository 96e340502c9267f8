// Package dct computes the orthonormal two-dimensional DCT-II of square blocks,
// and its inverse.
//
// Blocks are row-major. Coefficient (i, j), at index i*e+j, has vertical
// frequency i and horizontal frequency j. The transform keeps the sum of
// squares, so white noise stays white and coefficient 0 is e times the mean.
package dct

import (
	"fmt"
	"math"
)

// The range of block sides.
const (
	MinSize = 4
	MaxSize = 32
)

// Basis returns the row-major n×n matrix of the one-dimensional transform:
// row k is the cosine of frequency k, of unit length.
func Basis(n int) []float64 {
	c := make([]float64, n*n)
	for k := range n {
		scale := math.Sqrt(float64(min(k+1, 2)) / float64(n))
		for i := range n {
			c[k*n+i] = scale * math.Cos(math.Pi*float64(k*(2*i+1))/float64(2*n))
		}
	}
	return c
}

// Transform is the workspace for blocks of one size. It is not safe for
// concurrent use.
type Transform struct {
	e           int
	basis, work []float64
}

// New returns the transform of e×e blocks.
func New(e int) (*Transform, error) {
	if e < MinSize || e > MaxSize {
		return nil, fmt.Errorf("dct: block size %d is not between %d and %d", e, MinSize, MaxSize)
	}
	return &Transform{e: e, basis: Basis(e), work: make([]float64, e*e)}, nil
}

// Forward writes the coefficients of the block src to dst, which may be src.
// It panics unless both hold e*e values.
func (t *Transform) Forward(dst, src []float64) {
	t.pass(t.work, src, t.e, 1)
	t.pass(dst, t.work, t.e, 1)
}

// Inverse writes the block with the coefficients src to dst, which may be src.
// It panics unless both hold e*e values.
func (t *Transform) Inverse(dst, src []float64) {
	t.pass(t.work, src, 1, t.e)
	t.pass(dst, t.work, 1, t.e)
}

// pass transforms the rows of src into the columns of dst, so two passes cover
// both directions. The steps read the basis as it is, or transposed.
func (t *Transform) pass(dst, src []float64, outStep, inStep int) {
	e := t.e
	if len(dst) != e*e || len(src) != e*e {
		panic(fmt.Sprintf("dct: a %d×%d block has %d values", e, e, e*e))
	}
	for row := range e {
		for k := range e {
			var sum float64
			for i, v := range src[row*e:][:e] {
				sum += t.basis[k*outStep+i*inStep] * v
			}
			dst[k*e+row] = sum
		}
	}
}

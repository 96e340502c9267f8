package refine

import "github.com/denoise/denoise/internal/kernel"

const (
	pivot = kernel.Pivot

	// stair is the side of the blocks by which work skips the lower triangle.
	stair = 16

	// damping, times the trace, is added to the diagonal. It bounds the
	// condition number to what float32 can invert. It matters only where the
	// contrast is hundreds of times the noise, and there it removes less noise.
	damping = 4e-6
)

// system is a symmetric n×n matrix and the workspace to invert it.
type system struct {
	n             int
	a             []float32
	panel, scaled []float32 // pivot×n
	block         [pivot * pivot]float32
}

func newSystem(n int) *system {
	return &system{n: n, a: aligned(n * n), panel: aligned(pivot * n), scaled: aligned(pivot * n)}
}

// aligned returns n zeros that start on a cache line, as Go's allocations of a
// multiple of 512 bytes do. Only speed depends on it.
func aligned(n int) []float32 { return make([]float32, (n+127)&^127)[:n] }

// gram sets the upper triangle to that of xᵀx, for a rows×n matrix x.
func (s *system) gram(x []float32, rows int) {
	n := s.n
	for i := 0; i < n; i += stair {
		kernel.Mul(kernel.Set, s.a[i*n+i:], n, x[i:], 1, n, x[i:], n, min(stair, n-i), rows, n-i)
	}
}

// invert adds noise, or I if that is nil, and replaces the matrix with minus
// its inverse. It reads the upper triangle and writes both.
//
// The method is Gauss-Jordan elimination in its symmetric form, the sweep
// operator, by blocks. With P the inverse of the pivot block, sweeping it does
//
//	A[i,j] -= A[i,p] P A[p,j],  A[p,j] = P A[p,j],  A[p,p] = -P
//
// and nearly all of that is one matrix product. P is applied as UᵀU, a factor to
// each side: formed outright, its error would grow with the square of the
// condition number.
func (s *system) invert(noise []float32) {
	n, a := s.n, s.a
	var trace float32
	for i := range n {
		trace += a[i*n+i]
	}
	diagonal := damping * trace
	if noise == nil {
		diagonal++
	} else {
		kernel.Blend(a, noise, 1, 1)
	}
	for i := range n {
		a[i*n+i] += diagonal
	}

	for p := 0; p < n; p += pivot {
		rows, start := a[p*n:][:pivot*n], p/stair*stair
		kernel.WhitenPivot(&s.block, rows[p:], n)
		copy(s.panel[start:], rows[start:])
		if start > 0 {
			kernel.Transpose(s.panel, n, a[p:], n, start, pivot)
		}
		// With -I in the panel and zeros in the column, the product also
		// yields the new pivot column.
		for i := range pivot {
			*(*[pivot]float32)(s.panel[i*n+p:]) = [pivot]float32{}
			s.panel[i*n+p+i] = -1
		}
		for i := range min(start+stair, n) {
			*(*[pivot]float32)(a[i*n+p:]) = [pivot]float32{}
		}
		kernel.Mul(kernel.Set, s.scaled, n, s.block[:], pivot, 1, s.panel, n, pivot, pivot, n)
		kernel.Mul(kernel.Set, rows[start:], n, s.block[:], 1, pivot, s.scaled[start:], n, pivot, pivot, n-start)
		for first := 0; first < n; first += stair {
			top, bottom := first, min(first+stair, n)
			if top == p {
				top += pivot
			} else if bottom == p+pivot {
				bottom = p
			}
			if top < bottom {
				kernel.Mul(kernel.Sub, a[top*n+first:], n, s.scaled[top:], 1, n, s.scaled[first:], n, bottom-top, pivot, n-first)
			}
		}
	}
	for i := stair; i < n; i += stair {
		kernel.Transpose(a[i*n:], n, a[i:], n, i, min(stair, n-i))
	}
}

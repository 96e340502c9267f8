package refine

import "github.com/denoise/denoise/internal/compute/kernel"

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
	panel, scaled []float32              // pivot×n
	block         [pivot * pivot]float32 // U of the current pivot block

	// Views of the above, made once because the products are small.
	views   struct{ a, panel, scaled, block kernel.Matrix }
	stairs  []product // that make up gram
	sweeps  []sweep   // one for each pivot block
	mirrors []mirror  // that fill the lower triangle
}

// product holds the arguments of kernel.Mul.
type product struct{ c, a, b kernel.Matrix }

func (p *product) mul(mode kernel.Mode) { kernel.Mul(mode, &p.c, &p.a, &p.b) }

// mirror holds the arguments of kernel.Transpose.
type mirror struct{ dst, src kernel.Matrix }

func (m *mirror) transpose() { kernel.Transpose(&m.dst, &m.src) }

// sweep holds the views for one pivot block.
type sweep struct {
	above  mirror    // the pivot column above its stair, into the panel
	rows   product   // the new pivot rows
	others []product // what the other rows lose, by stairs
}

// newSystem returns the system of xᵀx, for a rows×n matrix x that may change.
func newSystem(x []float32, rows, n int) *system {
	s := &system{n: n, a: aligned(n * n), panel: aligned(pivot * n), scaled: aligned(pivot * n)}
	v := &s.views
	v.a, v.block = dense(s.a, n, n), dense(s.block[:], pivot, pivot)
	v.panel, v.scaled = dense(s.panel, pivot, n), dense(s.scaled, pivot, n)
	for i := 0; i < n; i += stair {
		height, right := min(stair, n-i), dense(x, rows, n).Block(0, i, rows, n-i)
		s.stairs = append(s.stairs, product{v.a.Block(i, i, height, n-i), right.Block(0, 0, rows, height).T(), right})
		if i > 0 {
			s.mirrors = append(s.mirrors, mirror{v.a.Block(i, 0, height, i), v.a.Block(0, i, i, height)})
		}
	}
	for p := 0; p < n; p += pivot {
		s.sweeps = append(s.sweeps, s.newSweep(p))
	}
	return s
}

// newSweep returns the views for the pivot block that starts at row p.
func (s *system) newSweep(p int) sweep {
	n, v, start := s.n, &s.views, p/stair*stair
	scaled := func(from, to int) kernel.Matrix { return v.scaled.Block(0, from, pivot, to-from) }
	w := sweep{rows: product{v.a.Block(p, start, pivot, n-start), v.block.T(), scaled(start, n)}}
	if start > 0 {
		w.above = mirror{v.panel.Block(0, 0, pivot, start), v.a.Block(0, p, start, pivot)}
	}
	for first := 0; first < n; first += stair {
		top, bottom := first, min(first+stair, n)
		if top == p {
			top += pivot
		} else if bottom == p+pivot {
			bottom = p
		}
		if top < bottom {
			w.others = append(w.others, product{v.a.Block(top, first, bottom-top, n-first), scaled(top, bottom).T(), scaled(first, n)})
		}
	}
	return w
}

// dense returns the matrix whose rows follow each other in data without gaps.
func dense(data []float32, rows, cols int) kernel.Matrix {
	return kernel.NewMatrix(data, rows, cols, cols)
}

// aligned returns n zeros that start on a cache line, as Go's allocations of a
// multiple of 512 bytes do. Only speed depends on it.
func aligned(n int) []float32 { return make([]float32, (n+127)&^127)[:n] }

// gram sets the upper triangle to that of xᵀx.
func (s *system) gram() {
	for i := range s.stairs {
		s.stairs[i].mul(kernel.Set)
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
	diagonal := damping * s.trace()
	if noise == nil {
		diagonal++
	} else {
		kernel.Blend(a, noise, 1, 1)
	}
	s.addToDiagonal(diagonal)

	for p := 0; p < n; p += pivot {
		rows, start, sweep := a[p*n:][:pivot*n], p/stair*stair, &s.sweeps[p/pivot]
		kernel.WhitenPivot(&s.block, rows[p:], n)
		copy(s.panel[start:], rows[start:])
		if start > 0 {
			sweep.above.transpose()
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
		kernel.Mul(kernel.Set, &s.views.scaled, &s.views.block, &s.views.panel)
		sweep.rows.mul(kernel.Set)
		for i := range sweep.others {
			sweep.others[i].mul(kernel.Sub)
		}
	}
	s.fillLowerTriangle()
}

// invertRoughly does what invert does for noise I, to first order: it replaces the matrix G with
// G/(1+λ) - I, where λ is the mean of G's eigenvalues, each weighted by itself. That is exact
// if all that are not 0 are equal.
func (s *system) invertRoughly() {
	s.fillLowerTriangle()
	energies := s.panel[:s.n]
	kernel.ColumnEnergy(energies, s.a, s.n)
	if trace := s.trace(); trace > 0 {
		kernel.Blend(s.a, s.a, trace/(trace+kernel.Sum(energies)), 0)
	}
	s.addToDiagonal(-1)
}

func (s *system) trace() (sum float32) {
	for i := 0; i < len(s.a); i += s.n + 1 {
		sum += s.a[i]
	}
	return sum
}

func (s *system) addToDiagonal(v float32) {
	for i := 0; i < len(s.a); i += s.n + 1 {
		s.a[i] += v
	}
}

func (s *system) fillLowerTriangle() {
	for i := range s.mirrors {
		s.mirrors[i].transpose()
	}
}

package pathprox

import "math"

// gridPsi computes the proximal operator of psi on one e×e frequency grid, in float64.
//
// With a = |u|, the answer is a − k, where k is the projection of a on
//
//	{k ≥ 0 : the sum of k along any path from DC ≤ lambda × its length},
//
// DC itself not counted. The projection is found by the dual active-set method
// of Goldfarb and Idnani. It starts from k = a and enforces one violated
// constraint at a time: a path, found by a longest-path sweep, or the bound of a
// vertex whose k has gone negative. The distance from a grows at each step, so
// the method ends, and the last sweep certifies the answer. A patch that
// outgrows the fixed arrays goes to the general solver, which is by then as fast.
type gridPsi struct {
	e       int
	general gridFallback
	suffix  []int64   // by cell, padded: the bits of the best gain of a path from it, or 0
	prefix  []float64 // by column: the best gain of a path from DC to the cell above
	above   []uint8   // by column: the vertex of the cell above

	// The cells that survive pruning are the vertices, in row-major order. Their
	// numbers are bytes, so that indexing needs no bounds checks.
	last        uint8
	cell        [256]uint16
	right, down [256]uint8
	best        [256]int64 // the bits of the best gain of a path from here, or 0

	tightPaths
}

const (
	noVertex = 0
	dcVertex = 1
)

func newGridPsi(e int) *gridPsi {
	return &gridPsi{
		e:       e,
		general: newGridFallback(e),
		suffix:  make([]int64, (e+1)*e),
		prefix:  make([]float64, e),
		above:   make([]uint8, e),
	}
}

// prox replaces the row-major coefficients u by their proximal point. It does
// not read or change u[0], and leaves u alone if it holds NaN or an infinity.
func (s *gridPsi) prox(u []float64, lambda float64) {
	u = u[:s.e*s.e]
	total := s.findSuffixes(u, lambda)
	if !(lambda > 0 && total <= math.MaxFloat64) {
		return
	}
	if !s.prune(u, lambda) || !s.project(lambda, 1e-12*total) {
		s.general.prox(u, lambda)
		return
	}
	for v := s.last; v > dcVertex; v-- {
		x := u[s.cell[v]]
		if s.through[v] == 0 {
			x = 0
		} else if s.rest[v] > 0 {
			x -= math.Copysign(s.rest[v], x)
		}
		s.rest[v] = x
	}
	clear(u[1:])
	for v := s.last; v > dcVertex; v-- {
		u[s.cell[v]] = s.rest[v]
	}
}

// positive returns the bits of max(x, 0). They order as the numbers do, and
// integers compare without a branch.
func positive(x float64) int64 { return max(int64(math.Float64bits(x)), 0) }

func fromBits(b int64) float64 { return math.Float64frombits(uint64(b)) }

// findSuffixes fills in suffix, a cell's gain being |u| − lambda, and returns
// the sum of |u|. Both leave out DC.
func (s *gridPsi) findSuffixes(u []float64, lambda float64) (total float64) {
	e, dc := s.e, u[0]
	u[0] = 0
	for r := e - 1; r >= 0; r-- {
		row, here, below := u[r*e:][:e], s.suffix[r*e:][:e], s.suffix[(r+1)*e:][:e]
		var right int64
		for c := e - 1; c >= 0; c-- {
			a := math.Abs(row[c])
			right = positive(a - lambda + fromBits(max(right, below[c])))
			here[c] = right
			total += a
		}
	}
	u[0] = dc
	return total
}

// prune lists the cells that lie on a gaining path whose every suffix gains too.
// No other path matters, since k ≤ |u|. It reports false if there are too many.
func (s *gridPsi) prune(u []float64, lambda float64) bool {
	e, last := s.e, uint8(dcVertex)
	prefix, above := s.prefix[:e], s.above[:e]
	unreached := math.Inf(-1)
	for c := range prefix {
		prefix[c], above[c] = unreached, noVertex
	}
	s.right, s.down = [256]uint8{}, [256]uint8{}
	prefix[0], above[0] = 0, dcVertex
	gain, left, first := 0.0, uint8(dcVertex), 1
	for r := range e {
		row, suffix, before := u[r*e:][:e], s.suffix[r*e:][:e], last
		for c := first; c < e; c++ {
			if prefix[c] > gain {
				gain = prefix[c]
			}
			if suffix[c] > 0 && gain+fromBits(suffix[c]) > 0 {
				if last++; last == 0 {
					return false
				}
				a := math.Abs(row[c])
				s.right[left], s.down[above[c]] = last, last
				s.rest[last], s.cell[last], s.through[last] = a, uint16(r*e+c), 0
				gain, left = gain+a-lambda, last
			} else {
				gain, left = unreached, noVertex
			}
			prefix[c], above[c] = gain, left
		}
		if r > 0 && last == before {
			break
		}
		gain, left, first = unreached, noVertex, 0
	}
	s.last = last
	return true
}

// project enforces constraints until none is violated by more than tol. It
// reports false if that takes too many paths or steps.
func (s *gridPsi) project(lambda, tol float64) bool {
	s.reset()
	var path gridPath
	for range 8 * int(s.last) {
		negative := s.sweep(lambda, tol)
		settled := negative == noVertex
		if !settled && !s.pin(negative) {
			return false
		}
		// The best paths to the right of DC and below it seldom meet, so one
		// sweep serves for both.
		for _, first := range [...]uint8{s.right[dcVertex], s.down[dcVertex]} {
			if excess := s.trace(&path, first, lambda); excess > tol {
				if settled = false; !s.add(&path, excess) {
					return false
				}
			}
		}
		if settled {
			return true
		}
	}
	return false
}

// sweep fills in best, a vertex's gain being max(k, 0) − lambda. It returns the
// unpinned vertex whose k is furthest below −tol, if any.
func (s *gridPsi) sweep(lambda, tol float64) (negative uint8) {
	least := -tol
	for v := s.last; v > dcVertex; v-- {
		gain := fromBits(max(s.best[s.right[v]], s.best[s.down[v]])) - lambda
		if k := s.rest[v]; k > 0 {
			gain += k
		} else if k < least && !s.pinned[v] {
			negative, least = v, k
		}
		s.best[v] = positive(gain)
	}
	return negative
}

// trace sets path to the last sweep's best from v, and returns by how much k
// now exceeds its budget.
func (s *gridPsi) trace(path *gridPath, v uint8, lambda float64) (excess float64) {
	n := uint8(0)
	for best := s.best[v]; best > 0; n++ {
		path.vertices[n%maxGridPathLen] = v
		if !s.pinned[v] {
			excess += s.rest[v]
		}
		down := s.down[v]
		v = s.right[v]
		if best = s.best[v]; s.best[down] > best {
			v, best = down, s.best[down]
		}
	}
	path.n = n
	return excess - lambda*float64(n)
}

// gridFallback solves gridPsi's problem with the general solver, on a grid in
// which passing through DC is free.
type gridFallback struct{ solver *Solver }

func newGridFallback(e int) gridFallback {
	source, sink, arcs := gridCosts(e)
	sink[0] = math.Inf(1)
	for i := range arcs {
		if arcs[i].From == 0 {
			arcs[i].Cost = 0
		}
	}
	g, err := NewGraph(source, sink, arcs)
	if err != nil {
		panic(err) // a grid has no cycle
	}
	return gridFallback{NewSolver(g)}
}

func (f gridFallback) prox(u []float64, lambda float64) {
	dc := u[0]
	u[0] = 0
	_ = f.solver.Prox(u, Psi, u, lambda) // on an error u stays as it was
	u[0] = dc
}

package pathprox

import (
	"math"
	"math/bits"
)

// gridPsi computes the proximal operator of psi on the e×e frequency grid.
//
// With a = |u|, the answer is a − k, where k is the projection of a on
//
//	{k ≥ 0 : the sum of k along any path from DC ≤ lambda × its length},
//
// DC itself not counted. The projection is found by the dual active-set method
// of Goldfarb and Idnani. It starts from k = a and enforces one violated
// constraint at a time: the most violated path, found by a longest-path sweep,
// or the bound of a vertex whose k has gone negative. The multiplier of a path
// is its flow. A vertex that carries more flow than a is pinned at k = 0, and
// drops out of the Gram matrix of the active paths, whose inverse is kept up to
// date by rank-one changes. The distance from a grows at each step, so the
// method ends, and the last sweep certifies the answer.
type gridPsi struct {
	e       int
	general gridFallback
	suffix  []float64 // by cell, padded: the best gain of a path from the cell, or 0
	prefix  []float64 // by column: the best gain of a path from DC to the cell above
	above   []int32   // by column: the vertex of the cell above

	verts []gridVertex // the cells that survive pruning; 0 stands for none, 1 is DC
	pins  []int32      // the vertices pinned at k = 0

	m     int // active paths
	paths [maxGridPaths][]int32
	flow  [maxGridPaths]float64
	inv   [maxGridPaths][maxGridPaths]float64 // inverse Gram matrix over unpinned vertices
	dir   [maxGridPaths]float64               // the rate at which each flow falls in this step
}

type gridVertex struct {
	rest        float64 // |u| less the flow through the vertex: k, unless pinned
	rate        float64 // scratch: the rate at which rest grows in this step
	best        int64   // the bits of the best gain of a path from here, or 0
	paths       uint64  // the active paths through the vertex
	right, down int32
	cell        int32
	pinned      bool
}

const (
	maxGridPaths = 64 // so that a set of paths is one word
	noVertex     = 0
	dcVertex     = 1

	// Rates and curvatures are ratios of counts, so those that are not zero
	// lie far above this.
	gridRateZero = 1e-8
)

func newGridPsi(e int) *gridPsi {
	s := &gridPsi{
		e:       e,
		general: newGridFallback(e),
		suffix:  make([]float64, (e+1)*(e+1)),
		prefix:  make([]float64, e),
		above:   make([]int32, e),
		verts:   make([]gridVertex, 0, e*e+1),
		pins:    make([]int32, 0, e*e),
	}
	for i := range s.paths {
		s.paths[i] = make([]int32, 0, 2*e)
	}
	return s
}

// prox replaces the row-major coefficients u by their proximal point. It does
// not read or change u[0], and leaves u alone if it holds NaN or an infinity.
func (s *gridPsi) prox(u []float64, lambda float64) {
	u = u[:s.e*s.e]
	total := 0.0
	for _, x := range u[1:] {
		total += math.Abs(x)
	}
	if !(lambda > 0 && total <= math.MaxFloat64) {
		return
	}
	s.prune(u, lambda)
	if !s.project(lambda, 1e-12*total) {
		s.general.prox(u, lambda)
		return
	}
	next := 1
	for _, v := range s.verts[dcVertex+1:] {
		if v.paths != 0 {
			clear(u[next:v.cell])
			next = int(v.cell) + 1
			if x := u[v.cell]; v.rest > 0 {
				u[v.cell] = x - math.Copysign(v.rest, x)
			}
		}
	}
	clear(u[next:])
}

// positive returns the bits of max(x, 0). They order as the numbers do, and
// integers compare without a branch.
func positive(x float64) int64 { return max(int64(math.Float64bits(x)), 0) }

func fromBits(b int64) float64 { return math.Float64frombits(uint64(b)) }

// prune lists the cells that lie on a path whose every suffix gains, a cell's
// gain being |u| − lambda. No other path can be violated, since k ≤ |u|.
func (s *gridPsi) prune(u []float64, lambda float64) {
	e := s.e
	for r := e - 1; r >= 0; r-- {
		row := u[r*e:][:e]
		here, below := s.suffix[r*(e+1):][:e], s.suffix[(r+1)*(e+1):][:e]
		var right int64
		for c := e - 1; c >= 0; c-- {
			right = positive(math.Abs(row[c]) - lambda + fromBits(max(right, int64(math.Float64bits(below[c])))))
			here[c] = fromBits(right)
		}
	}
	verts := append(s.verts[:0], gridVertex{}, gridVertex{})
	prefix, above := s.prefix[:e], s.above[:e]
	unreached := math.Inf(-1)
	for c := range prefix {
		prefix[c], above[c] = unreached, noVertex
	}
	prefix[0], above[0] = 0, dcVertex
	for r := range e {
		row, here := u[r*e:][:e], s.suffix[r*(e+1):][:e]
		gain, left, first := unreached, int32(noVertex), 0
		if r == 0 {
			gain, left, first = 0, dcVertex, 1
		}
		for c := first; c < e; c++ {
			if prefix[c] > gain {
				gain = prefix[c]
			}
			if here[c] > 0 && gain+here[c] > 0 {
				v, a := int32(len(verts)), math.Abs(row[c])
				verts[left].right, verts[above[c]].down = v, v
				verts = append(verts, gridVertex{rest: a, cell: int32(r*e + c)})
				gain, left = gain+a-lambda, v
			} else {
				gain, left = unreached, noVertex
			}
			prefix[c], above[c] = gain, left
		}
	}
	s.verts = verts
}

// project enforces constraints until none is violated by more than tol. It
// reports false if that takes too many paths or steps.
func (s *gridPsi) project(lambda, tol float64) bool {
	s.m, s.pins = 0, s.pins[:0]
	for range 16 * len(s.verts) {
		if v := s.mostNegative(tol); v != noVertex {
			if !s.pin(v) {
				return false
			}
			continue
		}
		excess := s.sweep(lambda)
		if excess <= tol {
			return true
		}
		if s.m == maxGridPaths || !s.addPath(excess) {
			return false
		}
	}
	return false
}

// mostNegative returns the unpinned vertex whose k is furthest below −tol.
func (s *gridPsi) mostNegative(tol float64) int32 {
	worst, least := noVertex, -tol
	for i := range s.verts {
		if v := &s.verts[i]; v.rest < least && !v.pinned {
			worst, least = i, v.rest
		}
	}
	return int32(worst)
}

// sweep returns the largest excess of a path over its budget.
func (s *gridPsi) sweep(lambda float64) float64 {
	verts := s.verts
	for i := len(verts) - 1; i > dcVertex; i-- {
		v := &verts[i]
		v.best = positive(fromBits(positive(v.rest)) - lambda + fromBits(max(verts[v.right].best, verts[v.down].best)))
	}
	dc := &verts[dcVertex]
	return fromBits(max(verts[dc.right].best, verts[dc.down].best))
}

// trace appends the path that the last sweep found.
func (s *gridPsi) trace(path []int32) []int32 {
	verts := s.verts
	for v := &verts[dcVertex]; ; {
		next := v.right
		if verts[v.down].best > verts[next].best {
			next = v.down
		}
		if v = &verts[next]; v.best == 0 {
			return path
		}
		path = append(path, next)
	}
}

// addPath raises the flow on the path of the last sweep until its excess is
// gone, keeping the active paths tight, and makes it active.
func (s *gridPsi) addPath(excess float64) bool {
	path := s.trace(s.paths[s.m][:0])
	slot, flow := s.m, 0.0
	for {
		var shared [maxGridPaths]float64
		curvature := 0.0
		for _, i := range path {
			v := &s.verts[i]
			v.rate = -1
			if !v.pinned {
				curvature++
				for set := v.paths; set != 0; set &= set - 1 {
					shared[bits.TrailingZeros64(set)%maxGridPaths]++
				}
			}
		}
		dir := s.dir[:s.m]
		for i := range dir {
			sum := 0.0
			for j, x := range s.inv[i][:len(dir)] {
				sum += x * shared[j]
			}
			dir[i] = sum
			curvature -= sum * shared[i]
		}
		step, done := s.advance(excess, curvature)
		if math.IsInf(step, 0) {
			return false
		}
		flow += step
		excess -= step * curvature
		if done {
			s.paths[slot] = s.paths[s.m]
			s.activate(path, flow, curvature)
			return true
		}
	}
}

// activate borders the inverse Gram matrix with a path.
func (s *gridPsi) activate(path []int32, flow, curvature float64) {
	m := s.m
	s.update(1 / curvature)
	for i, d := range s.dir[:m] {
		s.inv[i][m], s.inv[m][i] = -d/curvature, -d/curvature
	}
	s.inv[m][m] = 1 / curvature
	s.paths[m], s.flow[m] = path, flow
	for _, i := range path {
		s.verts[i].paths |= 1 << m
	}
	s.m++
}

// pin raises the negative k of a vertex to zero, keeping the active paths
// tight, and holds it there.
func (s *gridPsi) pin(i int32) bool {
	v := &s.verts[i]
	excess := -v.rest
	for {
		curvature := 1 - s.sumRows(v.paths)
		for j := range s.dir[:s.m] {
			s.dir[j] = -s.dir[j]
		}
		step, done := s.advance(excess, curvature)
		if math.IsInf(step, 0) {
			return false
		}
		excess -= step * curvature
		if done {
			s.update(1 / curvature)
			v.pinned = true
			s.pins = append(s.pins, i)
			return true
		}
	}
}

// advance moves the flows along −dir until the excess of the entering
// constraint is gone, or else until a flow or the surplus of a pinned vertex
// reaches zero, and then releases that path or vertex.
func (s *gridPsi) advance(excess, curvature float64) (step float64, done bool) {
	step = math.Inf(1)
	if curvature > gridRateZero {
		step = excess / curvature
	}
	verts, dir := s.verts, s.dir[:s.m]
	emptied, freed := -1, -1
	for i, d := range dir {
		if d > gridRateZero && s.flow[i] < step*d {
			step, emptied = s.flow[i]/d, i
		}
		for _, v := range s.paths[i] {
			verts[v].rate += d
		}
	}
	for n, i := range s.pins {
		if v := &verts[i]; v.rate > gridRateZero && -v.rest < step*v.rate {
			step, freed = -v.rest/v.rate, n
		}
	}
	for i, d := range dir {
		s.flow[i] -= step * d
	}
	for i := range verts {
		v := &verts[i]
		v.rest += step * v.rate
		v.rate = 0
	}
	switch {
	case freed >= 0:
		s.unpin(freed)
	case emptied >= 0:
		s.dropPath(emptied)
	default:
		return step, true
	}
	return step, false
}

// unpin returns the nth pinned vertex to the Gram matrix.
func (s *gridPsi) unpin(n int) {
	v, last := &s.verts[s.pins[n]], len(s.pins)-1
	v.pinned = false
	s.pins[n] = s.pins[last]
	s.pins = s.pins[:last]
	s.update(-1 / (1 + s.sumRows(v.paths)))
}

// dropPath removes an active path and gives its place to the last one.
func (s *gridPsi) dropPath(i int) {
	s.update(-1 / s.sumRows(1<<i))
	last := s.m - 1
	for _, v := range s.paths[i] {
		s.verts[v].paths &^= 1 << i
	}
	if i != last {
		for _, v := range s.paths[last] {
			s.verts[v].paths ^= 1<<i | 1<<last
		}
		s.paths[i], s.paths[last] = s.paths[last], s.paths[i]
		s.flow[i] = s.flow[last]
		copy(s.inv[i][:s.m], s.inv[last][:s.m])
		for j := range last {
			s.inv[j][i] = s.inv[j][last]
		}
	}
	s.m = last
}

// sumRows sets dir to inv·c and returns c·dir, where c marks a set of paths.
func (s *gridPsi) sumRows(paths uint64) float64 {
	dir := s.dir[:s.m]
	clear(dir)
	for set := paths; set != 0; set &= set - 1 {
		for j, x := range s.inv[bits.TrailingZeros64(set)%maxGridPaths][:len(dir)] {
			dir[j] += x
		}
	}
	sum := 0.0
	for set := paths; set != 0; set &= set - 1 {
		sum += s.dir[bits.TrailingZeros64(set)%maxGridPaths]
	}
	return sum
}

// update adds scale × dir·dirᵀ to inv.
func (s *gridPsi) update(scale float64) {
	dir := s.dir[:s.m]
	for i, d := range dir {
		d *= scale
		row := s.inv[i][:len(dir)]
		for j, x := range dir {
			row[j] += d * x
		}
	}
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

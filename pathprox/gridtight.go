package pathprox

import (
	"math"
	"math/bits"
	"slices"
)

// tightPaths is the active set of gridPsi: the paths whose budgets are spent,
// each with its multiplier, which is its flow, and the vertices that carry more
// flow than |u|, which are pinned at k = 0. It keeps the inverse of the paths'
// Gram matrix over the unpinned vertices up to date by changes of rank one.
type tightPaths struct {
	rest    [256]float64 // by vertex: |u| less the flow through it, which is k unless pinned
	through [256]uint64  // by vertex: the set of paths through it
	pinned  [256]bool
	pins    []uint8
	pinRoom [256]uint8

	m     int // the number of paths
	paths [maxGridPaths]gridPath
	flow  [maxGridPaths]float64
	dir   gridRow // the rate at which each flow falls in the step in hand
	inv   [maxGridPaths]gridRow
}

type gridRow [maxGridPaths]float64

type gridPath struct {
	vertices [maxGridPathLen]uint8
	n        uint8
}

func (p *gridPath) list() []uint8 { return p.vertices[:p.n] }

const (
	maxGridPaths   = 64 // so that a set of paths is one word
	maxGridPathLen = 64 // enough for e = 32

	// Rates and curvatures are ratios of counts. Below this they are rounding
	// error, or too small to matter.
	gridRateZero = 1e-11
	// A curvature is the conductance of a network of unit resistors, one for each
	// vertex, so if it is not zero it is far above this.
	gridCurvatureZero = 1e-6
)

// lowest returns the first path of a set.
func lowest(set uint64) int { return bits.TrailingZeros64(set) & (maxGridPaths - 1) }

// addScaled adds scale × x to the first m entries of r. It may spoil three more.
func (r *gridRow) addScaled(scale float64, x *gridRow, m int) {
	for j := 0; j < m; j += 4 {
		j := j & (maxGridPaths - 4) // the same, but known to be in bounds
		r[j] += scale * x[j]
		r[j+1] += scale * x[j+1]
		r[j+2] += scale * x[j+2]
		r[j+3] += scale * x[j+3]
	}
}

func (t *tightPaths) reset() {
	for _, v := range t.pins {
		t.pinned[v] = false
	}
	t.m, t.pins = 0, t.pinRoom[:0]
}

// add raises the flow on a path until its excess is gone, keeping the others
// tight, and makes it one of them.
func (t *tightPaths) add(path *gridPath, excess float64) bool {
	if t.m == maxGridPaths {
		return false
	}
	for flow := 0.0; ; {
		curvature := t.aimAlong(path)
		step, done := t.advance(excess, curvature, path)
		if math.IsInf(step, 0) {
			return false
		}
		flow += step
		if done {
			t.border(path, flow, curvature)
			return true
		}
		excess -= step * curvature
	}
}

// aimAlong sets dir for a unit of flow on a new path, and returns the rate at
// which the path's excess falls.
func (t *tightPaths) aimAlong(path *gridPath) (curvature float64) {
	var shared [maxGridPaths]uint8
	var met uint64
	length := 0
	for _, v := range path.list() {
		if !t.pinned[v] {
			length++
			met |= t.through[v]
			for set := t.through[v]; set != 0; set &= set - 1 {
				shared[lowest(set)]++
			}
		}
	}
	clear(t.dir[:t.m])
	for set := met; set != 0; set &= set - 1 {
		t.dir.addScaled(float64(shared[lowest(set)]), &t.inv[lowest(set)], t.m)
	}
	curvature = float64(length)
	for set := met; set != 0; set &= set - 1 {
		curvature -= float64(shared[lowest(set)]) * t.dir[lowest(set)]
	}
	return curvature
}

// border adds a row and a column to inv for a new path.
func (t *tightPaths) border(path *gridPath, flow, curvature float64) {
	m, scale := t.m&(maxGridPaths-1), 1/curvature
	t.update(scale)
	for i, d := range t.dir[:m] {
		t.inv[i][m], t.inv[m][i] = -d*scale, -d*scale
	}
	t.inv[m][m], t.paths[m], t.flow[m] = scale, *path, flow
	for _, v := range path.list() {
		t.through[v] |= 1 << m
	}
	t.m++
}

// pin raises the negative k of a vertex to zero, keeping the paths tight, and
// holds it there.
func (t *tightPaths) pin(v uint8) bool {
	for excess := -t.rest[v]; ; {
		curvature := 1 + t.aimAcross(t.through[v])
		step, done := t.advance(excess, curvature, nil)
		if math.IsInf(step, 0) {
			return false
		}
		if done {
			t.update(1 / curvature)
			t.pinned[v], t.pins = true, append(t.pins, v)
			return true
		}
		excess -= step * curvature
	}
}

// aimAcross sets dir to −inv·c and returns c·dir, where c marks a set of paths.
func (t *tightPaths) aimAcross(paths uint64) float64 {
	clear(t.dir[:t.m])
	for set := paths; set != 0; set &= set - 1 {
		t.dir.addScaled(-1, &t.inv[lowest(set)], t.m)
	}
	return t.rate(paths)
}

// rate returns the sum of dir over a set of paths.
func (t *tightPaths) rate(paths uint64) (sum float64) {
	for set := paths; set != 0; set &= set - 1 {
		sum += t.dir[lowest(set)]
	}
	return sum
}

// advance moves the flows along −dir, and raises that of the entering path if
// there is one. It is done when the excess is gone. If a flow or the surplus of a
// pinned vertex reaches zero first, it stops and releases that path or vertex.
func (t *tightPaths) advance(excess, curvature float64, entering *gridPath) (step float64, done bool) {
	step = math.Inf(1)
	if curvature > gridCurvatureZero {
		step = excess / curvature
	}
	dir := t.dir[:t.m]
	emptied, freed := none, none
	for i, d := range dir {
		if t.flow[i] < step*d && d > gridCurvatureZero {
			step, emptied = t.flow[i]/d, i
		}
	}
	for i, v := range t.pins {
		rate := t.rate(t.through[v])
		if -t.rest[v] < step*rate && entering != nil && slices.Contains(entering.list(), v) {
			rate--
		}
		if -t.rest[v] < step*rate && rate > gridCurvatureZero {
			step, freed = -t.rest[v]/rate, i
		}
	}
	for i, d := range dir {
		if d > gridRateZero || d < -gridRateZero {
			t.flow[i] -= step * d
			t.relieve(&t.paths[i], step*d)
		}
	}
	if entering != nil {
		t.relieve(entering, -step)
	}
	switch {
	case freed != none:
		t.unpin(freed)
	case emptied != none:
		t.drop(emptied)
	default:
		return step, true
	}
	return step, false
}

// relieve takes some flow off the vertices of a path.
func (t *tightPaths) relieve(path *gridPath, flow float64) {
	for _, v := range path.list() {
		t.rest[v] += flow
	}
}

// unpin returns the ith pinned vertex to the Gram matrix.
func (t *tightPaths) unpin(i int) {
	v, last := t.pins[i], len(t.pins)-1
	t.pinned[v], t.pins[i] = false, t.pins[last]
	t.pins = t.pins[:last]
	t.update(1 / (t.aimAcross(t.through[v]) - 1))
}

// drop removes path i and gives its place to the last one.
func (t *tightPaths) drop(i int) {
	t.update(1 / t.aimAcross(1<<i))
	last := t.m - 1
	for _, v := range t.paths[i].list() {
		t.through[v] &^= 1 << i
	}
	if i != last {
		for _, v := range t.paths[last].list() {
			t.through[v] ^= 1<<i | 1<<last
		}
		t.paths[i], t.flow[i] = t.paths[last], t.flow[last]
		copy(t.inv[i][:t.m], t.inv[last][:t.m])
		for j := range last {
			t.inv[j][i] = t.inv[j][last]
		}
	}
	t.m = last
}

// update adds scale × dir·dirᵀ to inv.
func (t *tightPaths) update(scale float64) {
	for i, d := range t.dir[:t.m] {
		if d > gridRateZero || d < -gridRateZero {
			t.inv[i].addScaled(scale*d, &t.dir, t.m)
		}
	}
}

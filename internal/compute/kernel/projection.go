package kernel

import "math"

// MaxProjected is the largest side of a grid that a Projection takes.
const MaxProjected = 16

const (
	projectionRow   = MaxProjected + 1                    // cells, with a spare one
	projectionCells = projectionRow * (projectionRow + 1) // with a spare row above and below

	maxSlots  = 32 // so that a set of slots is one lane
	slotBlock = 4  // sums are taken for so many slots or vertices at a time
	slotRow   = maxSlots + 1

	maxListed = MaxProjected*MaxProjected + slotBlock
)

// Tolerances, for values in units of the budget of a vertex.
const (
	// A constraint counts as met to within this share of a grid's largest value: 16 roundings of it.
	slackShare = 1.0 / (1 << 20)
	// With more slack than this, the small values of a grid would drown in the rounding of its largest.
	maxSlack = 1.0 / (1 << 10)
	// The active constraints together may be off by so many times the slack.
	driftFactor = 4
	// Rates and curvatures are ratios of small counts. Below this they are rounding error.
	projectionZero = 1.0 / (1 << 12)
)

// Projection holds the active sets of FlowWidth frequency grids, for the solver of psi in
// package pathprox, which explains the method. Call Start, then Step for as long as Choose
// finds work, then Measure and Finish. If Measure finds drift, Correct it and go on.
// Every array has FlowWidth lanes for each entry.
//
// Each active constraint has a slot, which need not be the same in all lanes. It is a set of
// vertices: a path, whose values may add up to its length at most, or a single vertex that is pinned at 0.
type Projection struct {
	// By lane.
	slack, excess [Lanes]float32 // what is tolerated, and by how much the entering constraint is violated
	debt          [Lanes]float32 // minus the sum of what was added to multipliers to keep them from going negative
	side          [Lanes]float32 // the sign of the entering constraint
	entering      [Lanes]int32   // the bit of its slot, or 0
	used          [Lanes]int32   // the set of slots in use, that one included

	// By slot.
	bit        [slotRow * Lanes]int32
	perBit     [maxSlots * Lanes]float32 // 1/bit
	sign       [maxSlots * Lanes]float32 // 1 for a path, -1 for a pin, 0 if free
	multiplier [maxSlots * Lanes]float32
	shared     [maxSlots * Lanes]float32 // what the inverse is to multiply
	dir        [maxSlots * Lanes]float32 // their product
	weight     [maxSlots * Lanes]float32 // dir over bit: times a set's share of that bit, it is dir or 0

	met [2 * MaxProjected * Lanes]int32 // by depth: the slots that have the entering constraint's vertex

	// By place in the list.
	through    [maxListed * Lanes]int32   // the slots that have the vertex; free ones may linger
	rest, rise [maxListed * Lanes]float32 // its value, and how fast that changes

	// By cell: the most by which a path from the vertex, or up to it, exceeds its budget.
	suffix, prefix [projectionCells * Lanes]float32

	inverse [maxSlots * slotRow * Lanes]float32 // of the Gram matrix of the active constraints, and 0 elsewhere

	all, list [maxListed]gridVertex // by depth, without DC
	e, width  int

	vertices, listed int // the lengths of all and list
	depths, slots    int // how many any lane needs; slots is a multiple of slotBlock

	// Sets of lanes: those with no entering constraint, with none violated either, with the
	// active ones tight, and with an answer.
	idle, settled, tight, solved uint16
}

// A gridVertex holds the offsets of a vertex: from DC's cell, in met, and in a batch.
type gridVertex struct {
	cell, depth, value int32
	_                  int32 // so that it is copied as whole words
}

// NewProjection returns a Projection for e×e grids, with e from 2 to MaxProjected.
func NewProjection(e int) *Projection {
	require(e > 1 && e <= MaxProjected, "kernel: bad arguments to NewProjection")
	w := FlowWidth()
	p := &Projection{e: e, width: w}
	for depth := 1; depth < 2*e-1; depth++ {
		for i := max(0, depth-e+1); i <= min(depth, e-1); i++ {
			j := depth - i
			p.all[p.vertices] = gridVertex{cell: int32((i*projectionRow + j) * w), depth: int32((depth - 1) * w), value: int32((i*e + j) * Lanes)}
			p.vertices++
		}
	}
	for i := range maxSlots * w {
		p.bit[i] = 1 << (i / w)
		p.perBit[i] = 1 / float32(p.bit[i])
	}
	for c := range p.prefix {
		if c/w != projectionRow { // paths start at DC alone
			p.prefix[c] = unreached
		}
	}
	return p
}

// unreached is the prefix of a vertex that no useful path comes to.
const unreached = -math.MaxFloat32

// fits reports whether p was made for the active path, and u holds its lanes of a batch.
func (p *Projection) fits(u []float32) bool {
	return p.isActive() && (p.e*p.e-1)*Lanes+p.width <= len(u)
}

func (p *Projection) isActive() bool { return p != nil && p.width == active.flowWidth }

func (p *Projection) allLanes() uint16 { return 1<<p.width - 1 }

// Start takes the magnitudes of the first FlowWidth lanes of a batch, times scale, with no
// constraint active. It lists the vertices that, in some lane, lie on a path which is over its
// budget, as is every suffix of it.
func (p *Projection) Start(u []float32, scale float32) {
	require(p.fits(u), "kernel: bad arguments to Projection.Start")
	n := p.slots * p.width
	for i := range p.slots {
		clear(p.inverse[i*slotRow*p.width:][:n])
	}
	clear(p.sign[:n])
	clear(p.multiplier[:n])
	p.entering, p.used, p.slots, p.depths = [Lanes]int32{}, [Lanes]int32{}, 0, 0
	p.debt = [Lanes]float32{}
	active.projectionStart(p, u, scale)
	clear(p.through[:(p.listed+slotBlock)*p.width])
	if p.listed > 0 {
		p.depths = int(p.list[p.listed-1].depth)/p.width + 1
	}
}

func abs32(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

// onward returns the suffixes to the right of a cell and below it, on the portable path.
func (p *Projection) onward(cell int32) (right, down float32) {
	return p.suffix[projectionRow+cell+1], p.suffix[2*projectionRow+cell]
}

// extend sets the suffix of a cell from its value and the suffixes after it.
func (p *Projection) extend(cell int32, value float32) {
	p.suffix[projectionRow+cell] = max(0, value-1+max(p.onward(cell)))
}

func projectionStartGo(p *Projection, u []float32, scale float32) {
	largest := float32(1)
	for i := p.vertices - 1; i >= 0; i-- {
		a := abs32(u[p.all[i].value]) * scale
		p.extend(p.all[i].cell, a)
		largest = max(largest, a)
	}
	p.slack[0], p.listed = largest*slackShare, 0
	for _, v := range p.all[:p.vertices] {
		c, a := projectionRow+v.cell, abs32(u[v.value])*scale
		before := max(p.prefix[c-1], p.prefix[c-projectionRow])
		if p.prefix[c] = unreached; p.suffix[c]+min(before, 0) > 0 {
			p.prefix[c], p.list[p.listed], p.rest[p.listed] = before+a-1, v, a
			p.listed++
		}
		p.suffix[c] = 0
	}
}

// Choose gives an entering constraint to each lane that has none, but has a free slot and a constraint
// that is violated by margin times its slack, with margin from 1 up: the most negative value or the path most over its budget, whichever is further out.
// It reports whether any lane has one now.
func (p *Projection) Choose(margin float32) bool {
	require(p.isActive(), "kernel: bad arguments to Projection.Choose")
	if p.idle, p.settled = p.allLanes(), p.allLanes(); p.listed > 0 {
		active.projectionChoose(p, margin)
	}
	return p.idle != p.allLanes()
}

func projectionChooseGo(p *Projection, margin float32) {
	if p.entering[0] != 0 {
		p.idle, p.settled = 0, 0
		return
	}
	var least float32
	var pin int32
	for i := p.listed - 1; i >= 0; i-- {
		if p.extend(p.list[i].cell, p.rest[i]); p.rest[i] <= least {
			least, pin = p.rest[i], p.list[i].cell
		}
	}
	at, excess, side := p.next(0), max(p.onward(0)), float32(1)
	if -least >= excess {
		at, excess, side = pin, -least, -1
	}
	if !(excess >= p.slack[0]) {
		return
	}
	slot := (p.used[0] + 1) &^ p.used[0]
	if p.settled = 0; slot == 0 || excess < margin*p.slack[0] {
		return
	}
	p.idle, p.entering[0], p.used[0], p.excess[0], p.side[0] = 0, slot, p.used[0]|slot, excess, side
	if slot == p.bit[p.slots] {
		p.slots += slotBlock
	}
	clear(p.met[:p.depths])
	for i, v := range p.list[:p.listed] {
		if p.through[i] &^= slot; v.cell == at {
			p.through[i] |= slot
			if p.met[v.depth] = p.through[i]; side > 0 {
				at = p.next(at)
			}
		}
	}
}

// next returns the cell after this one on the best path from it, or DC's at its end.
func (p *Projection) next(cell int32) int32 {
	switch right, down := p.onward(cell); {
	case down > right:
		return cell + projectionRow
	case right > 0:
		return cell + 1
	}
	return 0
}

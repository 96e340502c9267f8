package kernel

import "math"

// MaxGrid is the largest side of a frequency grid.
const MaxGrid = 32

// Blocked is the value of an arc that is absent. Adding the value of a path, which is
// never negative, leaves it negative.
const Blocked = math.MinInt32

// FlowOrigin is the cell of the first vertex of a grid of any size.
const FlowOrigin = 2 * maxFlowRow

const (
	maxFlowRow = (MaxGrid + 1) * Lanes
	flowCells  = (MaxGrid + 3) * maxFlowRow
)

// The arcs out of a vertex.
const (
	Down = iota
	Right
)

// A vertex's Count holds the flow through it and on its two arcs, a byte each.
const (
	CountThrough = 1 << (8 * iota)
	CountDown
	CountRight
)

// Flow holds the residual networks of FlowWidth frequency grids, for the
// successive-path solver of package pathprox, which explains the method.
//
// With w = FlowWidth(), vertex (i, j) of lane l of an e×e grid is cell
// FlowOrigin + (i*(e+1)+j)*w + l of each array. A closed vertex has Blocked arcs, an
// Out of 0 and the greatest In, so that no path leaves it or improves it. The spare
// column and rows stay closed, so that no sweep tests for a border.
type Flow struct {
	Out     [flowCells]int32    // best value of a path from the source through the vertex
	In      [flowCells]int32    // the same up to the vertex
	Gain    [flowCells]int32    // what covering the vertex is worth
	Ahead   [flowCells]int32    // value of the best path that starts at the vertex, without flow; or 0
	Earn    [flowCells]int32    // value of sending one more unit through the vertex
	Undo    [flowCells]int32    // value of taking one back
	UndoArc [2][flowCells]int32 // the same for the arcs Down and Right
	Count   [flowCells]int32
	Best    [Lanes]int32 // the result of FlowSearch
	lanes   uint16       // that it is to settle
}

// NewFlow returns e×e grids whose vertices are closed, and whose paths start with the
// given value, which is positive.
func NewFlow(e int, start int32) *Flow {
	f, width := new(Flow), FlowWidth()
	row := (e + 1) * width
	for c := FlowOrigin - row; c < FlowOrigin+(e+1)*row; c++ {
		f.close(c)
	}
	for l := range width {
		f.Out[FlowOrigin-row+l], f.UndoArc[Down][FlowOrigin-row+l] = start, -1 // the source is above the first vertex
	}
	return f
}

// Vertex is an entry of a list of vertices in topological order. Every Vertex,
// even the zero value, has two of the longest rows of cells above it and one below in a
// Flow, so the kernels need not check the entries of a list.
type Vertex struct {
	offset int32 // of its cell from FlowOrigin
	end    int32
}

// NewVertex returns the vertex with the given Cell and End. It panics if the cell
// is before FlowOrigin or past the largest grid.
func NewVertex(cell int, end int32) Vertex {
	require(cell >= FlowOrigin && cell <= flowCells-maxFlowRow-Lanes, "kernel: vertex out of range")
	return Vertex{int32(cell - FlowOrigin), end}
}

// Cell returns the vertex's cell in lane 0.
func (v Vertex) Cell() int { return FlowOrigin + int(v.offset) }

// End returns the value of ending a path here, plus a tag in the low bits.
func (v Vertex) End() int32 { return v.end }

// FlowWidth returns the number of grids that the flow kernels work on at once.
func FlowWidth() int { return active.flowWidth }

// FlowPrune reads FlowWidth lanes of a batch of e×e grids from u. It sets each
// Gain to min((u*scale)², caps[i+j]), rounded and shifted left, and Ahead for paths that pay
// cost for each vertex. It sets bit l of promising[i*e+j] if that is positive in lane l.
// e is from 1 to MaxGrid.
func FlowPrune(f *Flow, promising []uint16, u, caps []float32, e int, scale float32, shift, cost int32) {
	require(f != nil && e > 0 && e <= MaxGrid && e*e <= len(promising) &&
		(e*e-1)*Lanes+active.flowWidth <= len(u) && 2*e-1 <= len(caps), "kernel: bad arguments to FlowPrune")
	active.flowPrune(f, promising[:e*e], u, caps, e, scale, shift, cost)
}

func flowPruneGo(f *Flow, promising []uint16, u, caps []float32, e int, scale float32, shift, cost int32) {
	for i := e - 1; i >= 0; i-- {
		c := FlowOrigin + i*(e+1)
		gains, ahead, below, flags, caps := f.Gain[c:][:e], f.Ahead[c:][:e], f.Ahead[c+e+1:][:e], promising[i*e:][:e], caps[i:][:e]
		var right int32
		for j := e - 1; j >= 0; j-- {
			x := u[(i*e+j)*Lanes] * scale
			if x *= x; !(x < caps[j]) {
				x = caps[j]
			}
			g := int32(float32(x)+0.5) << (shift & 31)
			right = max(0, g-cost+max(right, below[j]))
			gains[j], ahead[j], flags[j] = g, right, uint16(uint32(-right)>>31)
		}
	}
}

// FlowOpen readies the listed vertices for a search, with the flow of the best path: the
// one that goes to the greater Ahead for as long as that is positive. It sets bit l of
// through[i] if that of lane l goes through list[i]. The list is ordered by depth and holds
// all those paths. row is the distance in cells between grid rows.
func FlowOpen(f *Flow, through []uint16, list []Vertex, row int) {
	require(f != nil && len(list) <= len(through) && row > 0 && row <= maxFlowRow, "kernel: bad arguments to FlowOpen")
	active.flowOpen(f, through, list, row)
}

func flowOpenGo(f *Flow, through []uint16, list []Vertex, row int) {
	down, right := &f.UndoArc[Down], &f.UndoArc[Right]
	for i, v := range list {
		c := v.Cell()
		if down[c], right[c] = Blocked, Blocked; max(down[c-row], right[c-1]) == Blocked {
			through[i], f.Earn[c], f.Undo[c], f.Count[c] = 0, f.Gain[c], Blocked, 0
			continue
		}
		through[i], f.Earn[c], f.Undo[c], f.Count[c] = 1, 0, -f.Gain[c], CountThrough
		if f.Ahead[c+row] > f.Ahead[c+1] {
			down[c], f.Count[c] = -1, CountThrough+CountDown
		} else if f.Ahead[c+1] > 0 {
			right[c], f.Count[c] = -1, CountThrough+CountRight
		}
	}
}

// FlowClose takes the listed vertices out of the network.
func FlowClose(f *Flow, list []Vertex) {
	require(f != nil, "kernel: bad arguments to FlowClose")
	active.flowClose(f, list)
}

func flowCloseGo(f *Flow, list []Vertex) {
	for _, v := range list {
		f.close(v.Cell())
	}
}

func (f *Flow) close(c int) {
	f.Out[c], f.In[c], f.UndoArc[Down][c], f.UndoArc[Right][c] = 0, math.MaxInt32, Blocked, Blocked
}

// FlowSearch sets In and Out of the listed vertices to the value of the best path to
// each, by Bellman-Ford sweeps: forward over list, which is ordered by depth, and backward
// over carrying, the part of it that has flow. Best becomes the largest Out, rounded up
// to clear the bits of low, plus End. list is not empty. Only the lanes in the given set
// count, and in those no cycle may have a positive value.
//
// A path often weaves across those that have flow, back along a single arc each time, so
// a forward sweep takes such crossings too. The search is done once a backward sweep
// finds no better way into a vertex. The two rules spare more than half of the sweeps.
func FlowSearch(f *Flow, list, carrying []Vertex, row int, low int32, lanes uint16) {
	require(f != nil && len(list) > 0 && row > 0 && row <= maxFlowRow, "kernel: bad arguments to FlowSearch")
	f.lanes = lanes
	active.flowSearch(f, list, carrying, row, low)
}

func flowSearchGo(f *Flow, list, carrying []Vertex, row int, low int32) {
	down, right := &f.UndoArc[Down], &f.UndoArc[Right]
	for kept, better := int32(0), true; better; kept = -1 {
		for _, v := range list {
			c := v.Cell()
			f.In[c] = max(f.Out[c-row], f.Out[c-1], f.Out[c+row-2]+down[c-1], f.Out[c-2*row+1]+right[c-row])
			f.Out[c] = max(f.Out[c]&kept, f.In[c]+f.Earn[c])
		}
		var excess int32
		for i := len(carrying) - 1; i >= 0; i-- {
			c := carrying[i].Cell()
			out := max(f.Out[c], f.In[c+1]+right[c], f.In[c+row]+down[c])
			f.Out[c], f.In[c], excess = out, max(f.In[c], out+f.Undo[c]), max(excess, out-f.In[c+1], out-f.In[c+row])
		}
		better = excess > 0 && f.lanes&1 != 0
	}
	var best int32
	for _, v := range list {
		best = max(best, (f.Out[v.Cell()]+low)&^low+v.end)
	}
	f.Best[0] = best
}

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
		f.Out[FlowOrigin-row+l] = start // the cell above the first vertex is the source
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

// Marks are what FlowPrune finds of a vertex, with a bit for each lane.
type Marks struct {
	Promising uint16 // some path that starts here gains more than it pays
	Down      uint16 // the best of those goes on downward, if at all; always so in the last column
}

// FlowPrune reads FlowWidth lanes of a batch of e×e grids from u. It sets each
// Gain to min((u*scale)², caps[i+j]), rounded and shifted left, and marks[i*e+j] for
// paths that pay cost for each vertex. e is from 1 to MaxGrid.
func FlowPrune(f *Flow, marks []Marks, u, caps []float32, e int, scale float32, shift, cost int32) {
	require(f != nil && e > 0 && e <= MaxGrid && e*e <= len(marks) &&
		(e*e-1)*Lanes+active.flowWidth <= len(u) && 2*e-1 <= len(caps), "kernel: bad arguments to FlowPrune")
	active.flowPrune(f, marks[:e*e], u, caps, e, scale, shift, cost)
}

func flowPruneGo(f *Flow, marks []Marks, u, caps []float32, e int, scale float32, shift, cost int32) {
	var below [MaxGrid]int32
	for i := e - 1; i >= 0; i-- {
		gains, marks, caps := f.Gain[FlowOrigin+i*(e+1):][:e], marks[i*e:][:e], caps[i:][:e]
		right := int32(-1)
		for j := e - 1; j >= 0; j-- {
			x := u[(i*e+j)*Lanes] * scale
			if x *= x; !(x < caps[j]) {
				x = caps[j]
			}
			g, down := int32(float32(x)+0.5)<<(shift&31), uint16(uint32(right-below[j])>>31)
			right = max(0, g-cost+max(right, below[j]))
			gains[j], below[j], marks[j] = g, right, Marks{uint16(uint32(-right) >> 31), down}
		}
	}
}

// A Step has the lanes whose first path goes through a vertex, and those where it goes on
// by either arc.
type Step struct{ Through, Down, Right uint16 }

// FlowOpen readies the listed vertices for a search, with the flow of the first path.
// steps[i] belongs to list[i].
func FlowOpen(f *Flow, list []Vertex, steps []Step) {
	require(f != nil && len(list) <= len(steps), "kernel: bad arguments to FlowOpen")
	active.flowOpen(f, list, steps)
}

func flowOpenGo(f *Flow, list []Vertex, steps []Step) {
	for i, v := range list {
		c, through, down, right := v.Cell(), int32(steps[i].Through&1), int32(steps[i].Down&1), int32(steps[i].Right&1)
		f.Earn[c], f.Undo[c] = f.Gain[c], Blocked
		if through != 0 {
			f.Earn[c], f.Undo[c] = 0, -f.Gain[c]
		}
		f.UndoArc[Down][c], f.UndoArc[Right][c] = Blocked|-down, Blocked|-right
		f.Count[c] = through*CountThrough + down*CountDown + right*CountRight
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
// over carrying, the part of it that has flow. row is the distance in cells between grid
// rows. Best becomes the largest Out, rounded up to clear the bits of low, plus End.
// list is not empty. Only the lanes in the given set count, and in those no cycle may
// have a positive value.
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

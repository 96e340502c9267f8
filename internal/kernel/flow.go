package kernel

import "math"

// MaxGrid is the largest side of a frequency grid.
const MaxGrid = 32

// Blocked is the value of an arc that is absent, and the distance of a vertex
// that is closed. Adding a distance, which is never negative, leaves it negative.
const Blocked = math.MinInt32

// FlowOrigin is the cell of the first vertex of a grid of any size.
const FlowOrigin = maxFlowRow

const (
	maxFlowRow = (MaxGrid + 1) * Lanes
	flowCells  = (MaxGrid + 2) * maxFlowRow
)

// Flow holds the residual networks of FlowWidth frequency grids, for the
// successive-path solver of package pathprox, which explains the method.
//
// With w = FlowWidth(), vertex (i, j) of lane l of an e×e grid is cell
// FlowOrigin + (i*(e+1)+j)*w + l of each array. The spare column and rows stay
// closed, so that no sweep tests for a border. The generator knows this field order.
type Flow struct {
	Out       [flowCells]int32 // best value of a path from the source through the vertex
	In        [flowCells]int32 // the same up to the vertex; scratch of the sweeps
	Gain      [flowCells]int32 // what covering the vertex is worth
	Earn      [flowCells]int32 // value of sending one more unit through the vertex
	Undo      [flowCells]int32 // value of taking one back
	UndoRight [flowCells]int32 // value of taking one back from the arc to the right
	UndoDown  [flowCells]int32 // and from the arc down
	Count     [flowCells]int32 // the solver's counts of flow; FlowOpen zeroes them
	Best      [Lanes]int32     // the result of FlowSearch
}

// Vertex is an entry of a list of vertices in topological order. Every Vertex,
// even the zero value, has the longest row of cells above and below it in a Flow,
// so the kernels need not check the entries of a list.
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
// Gain to min((u*scale)², caps[i+j]), rounded and shifted left. It sets bit l of
// promising[i*e+j] if some path that starts at (i, j) gains more in lane l than
// it pays at cost a vertex. e is from 1 to MaxGrid.
func FlowPrune(f *Flow, promising []uint16, u, caps []float32, e int, scale float32, shift, cost int32) {
	require(f != nil && e > 0 && e <= MaxGrid && e*e <= len(promising) &&
		(e*e-1)*Lanes+active.flowWidth <= len(u) && 2*e-1 <= len(caps), "kernel: bad arguments to FlowPrune")
	active.flowPrune(f, promising[:e*e], u, caps, e, scale, shift, cost)
}

func flowPruneGo(f *Flow, promising []uint16, u, caps []float32, e int, scale float32, shift, cost int32) {
	var below [MaxGrid]int32
	for i := e - 1; i >= 0; i-- {
		gains, flags, caps := f.Gain[FlowOrigin+i*(e+1):][:e], promising[i*e:][:e], caps[i:][:e]
		var h int32
		for j := e - 1; j >= 0; j-- {
			x := u[(i*e+j)*Lanes] * scale
			if x *= x; !(x < caps[j]) {
				x = caps[j]
			}
			g := int32(float32(x)+0.5) << (shift & 31)
			h = max(0, g-cost+max(h, below[j]))
			gains[j], below[j], flags[j] = g, h, uint16(uint32(-h)>>31)
		}
	}
}

// FlowOpen readies the listed vertices for a search without any flow.
func FlowOpen(f *Flow, list []Vertex) {
	require(f != nil, "kernel: bad arguments to FlowOpen")
	active.flowOpen(f, list)
}

func flowOpenGo(f *Flow, list []Vertex) {
	for _, v := range list {
		c := v.Cell()
		f.Earn[c], f.Count[c] = f.Gain[c], 0
		f.Undo[c], f.UndoRight[c], f.UndoDown[c] = Blocked, Blocked, Blocked
	}
}

// FlowClose takes the listed vertices out of the network.
func FlowClose(f *Flow, list []Vertex) {
	require(f != nil, "kernel: bad arguments to FlowClose")
	active.flowClose(f, list)
}

func flowCloseGo(f *Flow, list []Vertex) {
	for _, v := range list {
		f.Out[v.Cell()] = Blocked
	}
}

// FlowSearch sets Out of the listed vertices to the value of the best path to
// each, by Bellman-Ford sweeps: forward over list, and backward over carrying,
// the part of it that has flow. row is the distance in cells between grid rows.
// Best becomes the largest Out, rounded up to clear the bits of low, plus End.
// list is not empty, and no cycle may have a positive value.
func FlowSearch(f *Flow, list, carrying []Vertex, row int, low int32) {
	require(f != nil && len(list) > 0 && row > 0 && row <= maxFlowRow, "kernel: bad arguments to FlowSearch")
	active.flowSearch(f, list, carrying, row, low)
}

func flowSearchGo(f *Flow, list, carrying []Vertex, row int, low int32) {
	for _, v := range list {
		c := v.Cell()
		f.Out[c] = max(f.Out[c-row], f.Out[c-1]) + f.Earn[c]
	}
	for {
		var changed int32
		for i := len(carrying) - 1; i >= 0; i-- {
			c := carrying[i].Cell()
			out := max(f.Out[c], f.In[c+1]+f.UndoRight[c], f.In[c+row]+f.UndoDown[c])
			changed |= out ^ f.Out[c]
			f.Out[c], f.In[c] = out, max(f.Out[c-row], f.Out[c-1], out+f.Undo[c])
		}
		if changed == 0 {
			break
		}
		for _, v := range list {
			c := v.Cell()
			f.Out[c] = max(f.Out[c], max(f.Out[c-row], f.Out[c-1])+f.Earn[c])
		}
	}
	var best int32
	for _, v := range list {
		best = max(best, (f.Out[v.Cell()]+low)&^low+v.end)
	}
	f.Best[0] = best
}

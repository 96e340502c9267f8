package kernel

import (
	"math"
	"slices"
)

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
	aheadPlane = (MaxGrid + 1) * (MaxGrid + 1) // a grid and its spare row and column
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

	// ahead is the value of the best path that starts at a vertex, without flow; or 0. It is
	// for a whole batch: the cells of the lanes from l on are l*aheadPlane further along. Half
	// of it is spare, so that any Vertex is safe in any plane.
	ahead [2 * flowCells]int32

	carrying [MaxGrid * MaxGrid]int64 // FlowSearch's list of the offsets of vertices with flow
	lanes    uint16                   // a set that a kernel takes or gives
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

// rowFits reports whether row can be the distance in cells between grid rows.
func rowFits(row int) bool { return row > 0 && row <= maxFlowRow }

// FlowReach lists, after FlowPrune, the vertices that the first one reaches in any of the given lanes,
// through others from which a path gains, and returns their number. Lanes are counted from first, and
// reached[i] is the set of those that reach list[i]. all has the vertices of an e×e grid by
// depth, and within a depth by row. Count is spoiled.
func FlowReach(f *Flow, list []Vertex, reached []uint16, all []Vertex, e, first int, lanes uint16) int {
	require(f != nil && e > 1 && gridFits(e, min(len(list), len(reached), len(all))) && uint(first) < Lanes, "kernel: bad arguments to FlowReach")
	f.lanes, list[0], reached[0] = lanes, all[0], lanes
	// No arc spans more than e+1 entries of all, so nothing is reached after a run of so many that are not.
	return 1 + active.flowReach(f, list[1:], reached[1:], all[1:e*e], e+1, (e+1)*active.flowWidth, first*aheadPlane)
}

func flowReachGo(f *Flow, list []Vertex, reached []uint16, all []Vertex, run, row, plane int) (n int) {
	f.Count[FlowOrigin] = int32(f.lanes & 1)
	for vertices := range slices.Chunk(all, run) {
		before := n
		for _, v := range vertices {
			c := v.Cell()
			f.Count[c] = min(f.Count[c-row]|f.Count[c-1], f.ahead[plane+c])
			list[n], reached[n] = v, 1
			n += int(f.Count[c])
		}
		if n == before {
			break
		}
	}
	return n
}

// FlowOpen readies the listed vertices for a search in the lanes from first on, with the flow
// of the path that FlowFirst follows. Gain becomes the gain that FlowPrune saw with the same cost, or -1
// where no path from the vertex gains, shifted left. The list is ordered by depth, and holds
// the paths of the lanes that matter. row is the distance in cells between grid rows.
func FlowOpen(f *Flow, list []Vertex, row, first int, shift, cost int32) {
	require(f != nil && rowFits(row) && uint(first) < Lanes, "kernel: bad arguments to FlowOpen")
	active.flowOpen(f, list, row, first*aheadPlane, shift, cost)
}

func flowOpenGo(f *Flow, list []Vertex, row, plane int, shift, cost int32) {
	down, right, ahead := &f.UndoArc[Down], &f.UndoArc[Right], f.ahead[plane:]
	for _, v := range list {
		c, gain := v.Cell(), int32(-1)
		if ahead[c] > 0 {
			gain = ahead[c] - max(ahead[c+1], ahead[c+row]) + cost
		}
		f.Gain[c] = gain << (shift & 31)
		if down[c], right[c] = Blocked, Blocked; max(down[c-row], right[c-1]) == Blocked {
			f.Earn[c], f.Undo[c], f.Count[c] = f.Gain[c], Blocked, 0
			continue
		}
		f.Earn[c], f.Undo[c], f.Count[c] = 0, -f.Gain[c], CountThrough
		if ahead[c+row] > ahead[c+1] {
			down[c], f.Count[c] = -1, CountThrough+CountDown
		} else if ahead[c+1] > 0 {
			right[c], f.Count[c] = -1, CountThrough+CountRight
		}
	}
}

// FlowClose takes the listed vertices out of the network, but leaves their Count. It sets
// through[i] to the set of lanes that have flow through list[i].
func FlowClose(f *Flow, through []uint16, list []Vertex) {
	require(f != nil && len(list) <= len(through), "kernel: bad arguments to FlowClose")
	active.flowClose(f, through, list)
}

func flowCloseGo(f *Flow, through []uint16, list []Vertex) {
	for i, v := range list {
		f.close(v.Cell())
		through[i] = uint16(min(f.Count[v.Cell()], 1))
	}
}

func (f *Flow) close(c int) {
	f.Out[c], f.In[c], f.UndoArc[Down][c], f.UndoArc[Right][c] = 0, math.MaxInt32, Blocked, Blocked
}

// FlowSearch sets In and Out of the listed vertices to the value of the best path to
// each, by Bellman-Ford sweeps: forward over list, which is ordered by depth, and backward
// over the part of it that has flow. Best becomes the largest Out, rounded up to clear
// the bits of low, plus End. list is neither empty nor longer than the largest grid. Only the lanes in the
// given set count, and in those no cycle may have a positive value. It returns those whose Best is above low.
//
// A path often weaves across those that have flow, back along a single arc each time, so
// a forward sweep takes such crossings too. The search is done once a backward sweep
// finds no better way into a vertex. The two rules spare more than half of the sweeps.
func FlowSearch(f *Flow, list []Vertex, row int, low int32, lanes uint16) uint16 {
	require(f != nil && len(list) > 0 && len(list) <= MaxGrid*MaxGrid && rowFits(row), "kernel: bad arguments to FlowSearch")
	f.lanes = lanes
	active.flowSearch(f, list, row, low)
	return f.lanes & lanes
}

func flowSearchGo(f *Flow, list []Vertex, row int, low int32) {
	down, right, carrying := &f.UndoArc[Down], &f.UndoArc[Right], f.carrying[:0]
	for _, v := range list {
		if f.Count[v.Cell()] > 0 {
			carrying = append(carrying, int64(v.offset))
		}
	}
	for kept, better := int32(0), true; better; kept = -1 {
		for _, v := range list {
			c := v.Cell()
			f.In[c] = max(f.Out[c-row], f.Out[c-1], f.Out[c+row-2]+down[c-1], f.Out[c-2*row+1]+right[c-row])
			f.Out[c] = max(f.Out[c]&kept, f.In[c]+f.Earn[c])
		}
		var excess int32
		for i := len(carrying) - 1; i >= 0; i-- {
			c := FlowOrigin + int(carrying[i])
			out := max(f.Out[c], f.In[c+1]+right[c], f.In[c+row]+down[c])
			f.Out[c], f.In[c], excess = out, max(f.In[c], out+f.Undo[c]), max(excess, out-f.In[c+1], out-f.In[c+row])
		}
		better = excess > 0 && f.lanes&1 != 0
	}
	var best int32
	for _, v := range list {
		best = max(best, (f.Out[v.Cell()]+low)&^low+v.end)
	}
	if f.Best[0] = best; best <= low {
		f.lanes = 0
	}
}

package pathprox

import (
	"math"
	"math/bits"

	"github.com/denoise/denoise/internal/compute/kernel"
)

// lockstep solves the proximal problem of phi on as many frequency grids at
// once as a vector has lanes.
//
// Problem. Choose paths from DC to maximise the gains g = u²/2 of the vertices
// they cover, less lambda for each vertex of each path. A path to (i, j) has
// i+j+1 vertices whichever way it goes, so its whole cost is charged at its end.
//
// Method. Successive best paths in the residual network, where a vertex earns g
// for its first unit of flow and nothing for later ones. After k paths the flow
// is the best of value k, and the values of the paths decrease, so the flow is
// optimal once the best path is worth nothing. There are at most e paths, and
// typically one. One backward sweep finds the first, and all lanes follow it at once. The
// search for each later one runs in all lanes too, but each lane's path is then traced
// by itself.
//
// Forks. Two paths that part after n vertices are both needed only if each gains more
// from there on than it costs from DC. So both ways on must be worth more than n lambda: call
// that a fork. If the way to a fork leaves the first path after m vertices, it pays for n-m more
// and is still worth over m lambda. The first path's own way on is worth no less, so it has a
// fork too. Hence a first path without one is the answer, and nothing is searched.
//
// Pruning. If no path that starts at a vertex gains more than it costs, cutting
// every path there loses nothing. Only vertices that DC reaches through other,
// promising, vertices are searched. A vertex that is promising in other lanes alone gets a
// negative gain, so that not even a tie sends flow through it.
//
// Arithmetic. Gains are integers, so no cycle gains from rounding. A gain above
// the cost of a path to its vertex is covered in every optimum, and is capped
// just above that cost. The low bits of a value count the arcs that its path
// takes backward, as a toll too small to change the optimum. Every cycle of
// arcs then has a negative value, and a path can be traced from the values alone.
type lockstep struct {
	e, width, row int // row is the distance in cells between grid rows
	flow          *kernel.Flow

	scale float32 // (u*scale)² is a gain
	unit  int32   // lambda, as a gain
	caps  []int32 // of a gain less unit, at each depth
	shift int32   // number of low bits

	all   []kernel.Vertex // by depth
	cells []int32         // by vertex index i*e+j, which is also a vertex's tag

	covered [maxVertices]uint16 // sets of lanes of the batch, by vertex index

	// Lists in topological order: the vertices reached, those still searched, and those just closed.
	list, open, dropped [maxVertices]kernel.Vertex

	// Sets of the lanes being solved.
	reached [maxVertices]uint16 // for each vertex that is searched
	through [maxVertices]uint16 // for each that was last closed
}

// maxVertices is a power of two, so masking an index spares its bounds check.
const (
	maxVertices = kernel.MaxGrid * kernel.MaxGrid
	vertexMask  = maxVertices - 1
)

func newLockstep(e int, lambda float64) *lockstep {
	n, width := e*e, kernel.FlowWidth()
	s := &lockstep{e: e, width: width, row: (e + 1) * width, shift: int32(bits.Len(uint(n - 1)))}
	depths := 2*e - 1
	// This is the value of every path at the source, which its end takes back. It stays
	// positive through a negative gain at each depth.
	start := int32(depths+1) << s.shift
	s.flow = kernel.NewFlow(e, start)
	// No path is worth more than the caps of one vertex at each depth, and these
	// must be small enough for FlowPrune to round.
	unit := min(math.MaxInt32>>s.shift/(depths*(depths+1)/2+1), 1<<16)
	for d := range depths {
		s.caps = append(s.caps, int32(d*unit+1))
	}
	s.scale, s.unit = saturate32(math.Sqrt(float64(unit)/(2*lambda))), int32(unit)
	for v := range n {
		s.cells = append(s.cells, int32(kernel.FlowOrigin+v/e*s.row+v%e*width))
	}
	for d := range depths {
		end := -int32(d+1)*s.unit<<s.shift - start
		for i := max(0, d-e+1); i <= min(d, e-1); i++ {
			v := i*e + d - i
			s.all = append(s.all, kernel.NewVertex(int(s.cells[v]), end+int32(v)))
		}
	}
	return s
}

func (s *lockstep) prox(u []float32) {
	covered := s.covered[:s.e*s.e]
	clear(covered)
	kernel.FlowPrune(s.flow, u, s.caps, s.e, s.scale, s.unit)
	depths, undecided := kernel.FlowFirst(s.flow, covered, s.e, s.unit)
	for first := 0; undecided>>first != 0; first += s.width {
		if lanes := undecided >> first & (1<<s.width - 1); lanes != 0 {
			depths = max(depths, s.solve(lanes, first))
		}
	}
	kernel.Keep(u, covered, s.e, min(depths, s.e))
}

// solve adds to covered the solutions of some lanes, counted from first. It returns the
// number of depths that they reach.
func (s *lockstep) solve(lanes uint16, first int) (depths int) {
	f, low := s.flow, int32(1)<<s.shift-1
	list := s.list[:kernel.FlowReach(f, s.list[:], s.reached[:], s.all, s.e, first, lanes)]
	kernel.FlowOpen(f, list, s.row, first, s.shift, s.unit)
	for open, active, listed := list, lanes, lanes; ; {
		if active = kernel.FlowSearch(f, open, s.row, low, active); active == 0 {
			break
		}
		for rest := active; rest != 0; rest &= rest - 1 {
			l := bits.TrailingZeros16(rest)
			s.augment(l, int(f.Best[l]&low))
		}
		if 2*bits.OnesCount16(active) <= bits.OnesCount16(listed) {
			open, listed = s.narrow(open, active), active
		}
	}
	kernel.FlowClose(f, s.through[:], list)
	for i, vertex := range list {
		s.covered[vertex.End()&low&vertexMask] |= s.through[i] & lanes << (first & 15)
	}
	last := int(list[len(list)-1].End() & low)
	return last/s.e + last%s.e + 1
}

// anyLane returns 1 if the set has a lane, and else 0, without a branch.
func anyLane(set uint16) int { return (int(set) + math.MaxUint16) >> 16 }

// narrow closes the open vertices that the active lanes do not reach, and returns the others.
func (s *lockstep) narrow(open []kernel.Vertex, active uint16) []kernel.Vertex {
	kept := 0
	for i, vertex := range open {
		lanes := s.reached[i&vertexMask] & active
		s.open[kept&vertexMask], s.reached[kept&vertexMask] = vertex, lanes
		s.dropped[(i-kept)&vertexMask] = vertex
		kept += anyLane(lanes)
	}
	kernel.FlowClose(s.flow, s.through[:], s.dropped[:len(open)-kept])
	return s.open[:kept]
}

// augment sends one unit along the best path of lane l that ends at vertex v,
// tracing it back to the source by the values that the search left.
func (s *lockstep) augment(l, v int) {
	f, left, up := s.flow, s.width, s.row
	for c := int(s.cells[v]) + l; ; {
		// The path leaves the vertex. Unless it came through it, it came backward along
		// an arc out of it, from the entrance of the next vertex.
		fromLeft, fromUp := f.Out[c-left], f.Out[c-up]
		if max(fromLeft, fromUp)+f.Earn[c] == f.Out[c] {
			f.Count[c] += kernel.CountThrough
			f.Undo[c], f.Earn[c] = -f.Earn[c], 0
		} else {
			entrance := f.Out[c] + 1
			if f.UndoArc[kernel.Right][c] != kernel.Blocked && f.In[c+left] == entrance {
				undoArc(f, c, kernel.Right)
				c += left
			} else {
				undoArc(f, c, kernel.Down)
				c += up
			}
			if fromLeft, fromUp = f.Out[c-left], f.Out[c-up]; max(fromLeft, fromUp) != entrance {
				undo(f, c)
				continue
			}
		}
		if c < kernel.FlowOrigin+left {
			return
		}
		// The path entered by an arc. Which one is a coin's toss, so no branch may depend on it.
		isRight := int(fromUp-fromLeft) >> 31
		c += (up-left)&isRight - up
		f.Count[c] += int32(kernel.CountDown + (kernel.CountRight-kernel.CountDown)&isRight)
		f.UndoArc[isRight&1][c] = -1
	}
}

// undoArc takes one unit of flow back along an arc.
func undoArc(f *kernel.Flow, c, arc int) {
	unit := int32(kernel.CountDown) << (8 * arc)
	if f.Count[c] -= unit; f.Count[c]&(0xff*unit) == 0 {
		f.UndoArc[arc][c] = kernel.Blocked
	}
}

// undo takes one unit of flow back through a vertex.
func undo(f *kernel.Flow, c int) {
	switch f.Count[c] -= kernel.CountThrough; f.Count[c] & 0xff {
	case 0:
		f.Earn[c], f.Undo[c] = f.Gain[c], kernel.Blocked
	case 1:
		f.Undo[c] = -f.Gain[c]
	}
}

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
// typically one or two. Pruning finds the first, and all lanes follow it at once. The
// search for each later one runs in all lanes too, but each lane's path is then traced
// by itself.
//
// Pruning. If no path that starts at a vertex gains more than it costs, cutting
// every path there loses nothing. Only vertices that DC reaches through other,
// promising, vertices are searched, about one in ten.
//
// Arithmetic. Gains are integers, so no cycle gains from rounding. A gain above
// the cost of a path to its vertex is covered in every optimum, and is capped
// just above that cost. The low bits of a value count the arcs that its path
// takes backward, as a toll too small to change the optimum. Every cycle of
// arcs then has a negative value, and a path can be traced from the values alone.
type lockstep struct {
	e, width, row int // row is the distance in cells between grid rows
	flow          *kernel.Flow

	scale float32   // (u*scale)² is a gain
	caps  []float32 // of the gains at each depth
	shift int32     // number of low bits
	cost  int32     // lambda

	vertices [maxVertices]kernel.Vertex // by index i*e+j, which is also the tag

	// Sets of lanes, by vertex index. Bit 0 is the first lane being solved,
	// but in covered it is the first of the batch.
	promising, reached, covered [maxVertices]uint16

	// Lists in topological order: the first open vertices of list are searched.
	list, carrying, dropped [maxVertices]kernel.Vertex
	open                    int
	through                 [maxVertices]uint16 // the lanes whose first path has each of list
}

// maxVertices is a power of two, so masking an index spares its bounds check.
const (
	maxVertices = kernel.MaxGrid * kernel.MaxGrid
	vertexMask  = maxVertices - 1
)

func newLockstep(e int, lambda float64) *lockstep {
	n, width := e*e, kernel.FlowWidth()
	s := &lockstep{e: e, width: width, row: (e + 1) * width, shift: int32(bits.Len(uint(n - 1)))}
	start := int32(1) << s.shift // the value of every path at the source, which its end takes back
	s.flow = kernel.NewFlow(e, start)
	// No path is worth more than the caps of one vertex at each depth, and these
	// must be whole numbers in a float32.
	depths := 2*e - 1
	unit := min(math.MaxInt32>>s.shift/(depths*(depths+1)/2+1), 1<<16)
	for d := range depths {
		s.caps = append(s.caps, float32((d+1)*unit+1))
	}
	s.scale, s.cost = saturate32(math.Sqrt(float64(unit)/(2*lambda))), int32(unit)<<s.shift
	for v := range n {
		i, j := v/e, v%e
		s.vertices[v] = kernel.NewVertex(kernel.FlowOrigin+i*s.row+j*width, int32(v)-int32(i+j+1)*s.cost-start)
	}
	return s
}

func (s *lockstep) prox(u []float32) {
	covered := s.covered[:s.e*s.e]
	clear(covered)
	for first := 0; first < Lanes; first += s.width {
		s.solve(u[first:], first)
	}
	covered[0] = 1<<Lanes - 1
	kernel.Keep(u, covered)
}

// solve adds to covered the solutions of the lanes from first on.
func (s *lockstep) solve(u []float32, first int) {
	f, low := s.flow, int32(1)<<s.shift-1
	kernel.FlowPrune(f, s.promising[:], u, s.caps, s.e, s.scale, s.shift, s.cost)
	if s.promising[1]|s.promising[s.e] == 0 {
		return
	}
	s.reach()
	kernel.FlowOpen(f, s.through[:], s.list[:s.open], s.row)
	for active, carrying := s.cover(first, low); active != 0; {
		kernel.FlowSearch(f, s.list[:s.open], s.carrying[:carrying], s.row, low, active)
		before := active
		for lanes := active; lanes != 0; lanes &= lanes - 1 {
			if l := bits.TrailingZeros16(lanes); f.Best[l] > low {
				s.augment(l, int(f.Best[l]&low), 1<<(first+l))
			} else {
				active &^= 1 << l
			}
		}
		if active == 0 {
			break
		}
		if 2*bits.OnesCount16(active) <= bits.OnesCount16(before) {
			s.narrow(active, active<<first, low)
		}
		carrying = s.listCarrying(active<<first, low)
	}
	kernel.FlowClose(f, s.list[:s.open])
}

// anyLane returns 1 if the set has a lane, and else 0, without a branch.
func anyLane(set uint16) int { return (int(set) + math.MaxUint16) >> 16 }

// reach lists, by depth, the vertices that DC reaches in some lane through
// promising ones. Those of one depth are independent, so their work overlaps.
func (s *lockstep) reach() {
	e, n := s.e, 1
	s.list[0], s.reached[0] = s.vertices[0], math.MaxUint16>>(Lanes-s.width)
	var front [64]uint16 // lanes that reached row i-1 at the last depth
	front[1] = math.MaxUint16
	for depth, rows := 1, uint64(1); rows != 0 && depth < 2*e-1; depth++ {
		top, bottom := max(bits.TrailingZeros64(rows), depth-e+1), min(bits.Len64(rows), e-1)
		rows = 0
		for i, v := bottom, bottom*(e-1)+depth; i >= top; i, v = i-1, (v-e+1)&vertexMask {
			lanes := (front[i&63] | front[(i+1)&63]) & s.promising[v&vertexMask]
			front[(i+1)&63], s.reached[v&vertexMask], s.list[n&vertexMask] = lanes, lanes, s.vertices[v&vertexMask]
			n, rows = n+anyLane(lanes), 2*rows+uint64(anyLane(lanes))
		}
		rows <<= top
	}
	s.open = n
}

// cover covers the first paths, and lists and counts their vertices as carrying. It returns
// the lanes in which DC reaches others too: only those can have a second path.
func (s *lockstep) cover(first int, low int32) (unfinished uint16, n int) {
	for i, vertex := range s.list[:s.open] {
		v, lanes := vertex.End()&low&vertexMask, s.through[i]
		s.covered[v] |= lanes << (first & 15)
		s.carrying[n&vertexMask] = vertex
		unfinished, n = unfinished|s.reached[v]&^lanes, n+anyLane(lanes)
	}
	return unfinished, n
}

// narrow closes the vertices that the active lanes neither reach nor cover.
func (s *lockstep) narrow(active, activeInBatch uint16, low int32) {
	open, closed := 0, 0
	for _, vertex := range s.list[:s.open] {
		v := vertex.End() & low & vertexMask
		s.list[open&vertexMask], s.dropped[closed&vertexMask] = vertex, vertex
		needed := anyLane(s.reached[v]&active | s.covered[v]&activeInBatch)
		open, closed = open+needed, closed+1-needed
	}
	s.open = open
	kernel.FlowClose(s.flow, s.dropped[:closed])
}

// listCarrying lists and counts the vertices where the given lanes have flow.
func (s *lockstep) listCarrying(lanes uint16, low int32) (n int) {
	for _, vertex := range s.list[:s.open] {
		s.carrying[n&vertexMask] = vertex
		n += anyLane(s.covered[vertex.End()&low&vertexMask] & lanes)
	}
	return n
}

// augment sends one unit along the best path of lane l that ends at vertex v,
// tracing it back to the source by the values that the search left. lane is l's bit
// in covered.
func (s *lockstep) augment(l, v int, lane uint16) {
	f, e, left, up := s.flow, s.e, s.width, s.row
	c := s.vertices[v].Cell() + l
	for {
		// The path leaves v. Unless it came through v, it came backward along
		// an arc out of v, from the entrance of the next vertex.
		fromLeft, fromUp := f.Out[c-left], f.Out[c-up]
		if max(fromLeft, fromUp)+f.Earn[c] == f.Out[c] {
			f.Count[c] += kernel.CountThrough
			f.Undo[c], f.Earn[c] = -f.Earn[c], 0
			s.covered[v&vertexMask] |= lane
		} else {
			entrance := f.Out[c] + 1
			if f.UndoArc[kernel.Right][c] != kernel.Blocked && f.In[c+left] == entrance {
				s.undoArc(c, kernel.Right)
				c, v = c+left, v+1
			} else {
				s.undoArc(c, kernel.Down)
				c, v = c+up, v+e
			}
			if fromLeft, fromUp = f.Out[c-left], f.Out[c-up]; max(fromLeft, fromUp) != entrance {
				s.undo(c, v, lane)
				continue
			}
		}
		if v == 0 {
			return
		}
		// The path entered v by an arc. Which one is a coin's toss, so no branch may depend on it.
		arc := int(uint32(fromUp-fromLeft) >> 31)
		c, v = c-up+(up-left)&-arc, v-e+(e-1)&-arc
		f.Count[c] += kernel.CountDown << (8 * arc)
		f.UndoArc[arc][c] = -1
	}
}

// undoArc takes one unit of flow back along an arc.
func (s *lockstep) undoArc(c, arc int) {
	f, unit := s.flow, int32(kernel.CountDown)<<(8*arc)
	if f.Count[c] -= unit; f.Count[c]&(0xff*unit) == 0 {
		f.UndoArc[arc][c] = kernel.Blocked
	}
}

// undo takes one unit of flow back through a vertex.
func (s *lockstep) undo(c, v int, lane uint16) {
	f := s.flow
	switch f.Count[c] -= kernel.CountThrough; f.Count[c] & 0xff {
	case 0:
		f.Earn[c], f.Undo[c] = f.Gain[c], kernel.Blocked
		s.covered[v] &^= lane
	case 1:
		f.Undo[c] = -f.Gain[c]
	}
}

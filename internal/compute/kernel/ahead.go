package kernel

import "math"

// The kernels of this file find the best single path in every lane of a batch. For most
// grids that is the answer, and they never become networks.

// A float32 from wholeBase up to twice that is a whole number, and its bits count up from
// those of wholeBase. So adding it rounds a number and converts it at once.
const (
	wholeBase     = 1 << 23
	wholeBaseBits = 0x4b000000
)

// gridFits reports whether e is the side of a grid, and n has room for its vertices.
func gridFits(e, n int) bool { return e > 0 && e <= MaxGrid && e*e <= n }

// aheadOf returns the values of one lane of ahead, on the portable path.
func (f *Flow) aheadOf(lane int) []int32 { return f.ahead[FlowOrigin+lane*aheadPlane:] }

// FlowPrune finds, for each vertex of a batch of e×e grids, the value of the best path that starts
// there, or 0 if none gains. Vertex (i, j) adds to a path its gain, (u*scale)² rounded, less cost, but
// no more than caps[i+j]. A cap plus cost is below 2²³. e is that of NewFlow.
func FlowPrune(f *Flow, u []float32, caps []int32, e int, scale float32, cost int32) {
	require(f != nil && gridFits(e, len(u)/Lanes) && 2*e-1 <= len(caps), "kernel: bad arguments to FlowPrune")
	active.flowPrune(f, u[:e*e*Lanes], caps, e, scale, cost)
}

func flowPruneGo(f *Flow, u []float32, caps []int32, e int, scale float32, cost int32) {
	for l := range Lanes {
		ahead := f.aheadOf(l)
		for i := e - 1; i >= 0; i-- {
			here, below, caps := ahead[i*(e+1):][:e], ahead[(i+1)*(e+1):][:e], caps[i:][:e]
			var right int32
			for j := e - 1; j >= 0; j-- {
				x := float64(u[(i*e+j)*Lanes+l] * scale)
				gain := int32(math.Float32bits(float32(x*x+wholeBase))) - wholeBaseBits
				right = max(0, min(gain-cost, caps[j])+max(right, below[j]))
				here[j] = right
			}
		}
	}
}

// FlowFirst follows, after FlowPrune, the best path from the first vertex of each lane. That goes to
// the greater value ahead for as long as it is positive, and to the right on a tie. Bit l of
// covered[i*e+j] tells whether lane l came through (i, j). It is written where i+j < depths.
//
// A lane is left undecided, and followed no further, at a vertex where both ways on are worth
// more than cost for each vertex so far, or if its path has more than e vertices.
func FlowFirst(f *Flow, covered []uint16, e int, cost int32) (depths int, undecided uint16) {
	require(f != nil && gridFits(e, len(covered)), "kernel: bad arguments to FlowFirst")
	depths = active.flowFirst(f, covered, e, cost)
	return depths, f.lanes
}

func flowFirstGo(f *Flow, covered []uint16, e int, cost int32) (depths int) {
	f.lanes = 0
	for l := range Lanes {
		ahead := f.aheadOf(l)
		for i, j := 0, 0; ; {
			if i+j == depths {
				for row := range depths + 1 {
					covered[row*e+depths-row] = 0
				}
				depths++
			}
			covered[i*e+j] |= 1 << l
			right, down := ahead[i*(e+1)+j+1], ahead[(i+1)*(e+1)+j]
			if max(right, down) == 0 {
				break
			}
			if min(right, down) > int32(i+j+1)*cost || i+j+1 == e {
				f.lanes |= 1 << l
				break
			}
			if down > right {
				i++
			} else {
				j++
			}
		}
	}
	return depths
}

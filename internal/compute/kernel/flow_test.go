package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// TestFlow runs every flow kernel over a batch, FlowWidth lanes at a time, with
// one path of flow through each grid and a toll that rules out positive cycles.
func TestFlow(t *testing.T) {
	againstTwin(t, 0, func(r *rand.Rand) []float32 {
		e, w := 4+r.IntN(6), FlowWidth()
		if r.IntN(30) == 0 {
			e = MaxGrid
		}
		f, u, caps, promising := NewFlow(e, 4), normal(r, e*e*Lanes), make([]float32, 2*e-1), make([]uint16, e*e)
		var list []Vertex
		for depth := range caps {
			caps[depth] = float32(20 * (depth + 1))
			for i := max(0, depth-e+1); i <= min(depth, e-1); i++ {
				j := depth - i
				list = append(list, NewVertex(FlowOrigin+(i*(e+1)+j)*w, int32(-80*depth+j%4)))
			}
		}
		results := make([][]float32, Lanes)
		for first := 0; first < Lanes; first += w {
			FlowPrune(f, promising, u[first:], caps, e, 5, 2, int32(40+e%3*60))
			through := make([]uint16, e*e)
			FlowOpen(f, through, list, (e+1)*w)
			for _, v := range list {
				for c := v.Cell(); c < v.Cell()+w; c++ {
					results[first+c-v.Cell()] = append(results[first+c-v.Cell()], float32(f.Undo[c]))
					f.Undo[c] = min(f.Undo[c], -1<<20)
				}
			}
			FlowSearch(f, list, list, (e+1)*w, 3, 1<<Lanes-1)
			for l := range w {
				got := append(results[first+l], float32(f.Best[l]))
				for k, v := range list {
					c := v.Cell() + l
					got = append(got, float32(f.Gain[c]), float32(f.In[c]), float32(f.Out[c]), float32(f.Count[c]), float32(promising[k]>>l&1), float32(through[k]>>l&1))
				}
				results[first+l] = got
			}
			if FlowClose(f, list); f.Out != NewFlow(e, 4).Out || f.In[FlowOrigin] != math.MaxInt32 || f.UndoArc != NewFlow(e, 4).UndoArc {
				t.Fatalf("%s: a vertex stays open", active.name)
			}
		}
		return slices.Concat(results...)
	})
}

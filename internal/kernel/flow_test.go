package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// TestFlow runs every flow kernel over a batch, FlowWidth lanes at a time, with
// one path of flow through each grid and a toll that rules out positive cycles.
func TestFlow(t *testing.T) {
	f := new(Flow)
	againstTwin(t, 0, func(r *rand.Rand) []float32 {
		e, w := 4+r.IntN(6), FlowWidth()
		if r.IntN(30) == 0 {
			e = MaxGrid
		}
		u, caps, promising := normal(r, e*e*Lanes), make([]float32, 2*e-1), make([]uint16, e*e)
		for d := range caps {
			caps[d] = float32(20 * (d + 1))
		}
		cell := func(i, j int) int { return FlowOrigin + (i*(e+1)+j)*w }
		var list []Vertex
		for v := range e * e {
			i, j := v/e, v%e
			list = append(list, NewVertex(cell(i, j), int32(-80*(i+j)+j%4)))
		}
		results := make([][]float32, Lanes)
		for first := 0; first < Lanes; first += w {
			FlowPrune(f, promising, u[first:], caps, e, 5, 2, 160)
			for c := cell(-1, 0); c < cell(e+1, 0); c++ {
				f.Out[c] = Blocked
			}
			clear(f.Out[cell(-1, 0):][:w])
			FlowOpen(f, list)
			for l := range w {
				for i, j := 0, 0; i < e-1 && j < e-1; {
					c := cell(i, j) + l
					f.Earn[c], f.Undo[c] = 0, -1<<20
					if u[(i*e+j)*Lanes+first+l] > 0 {
						f.UndoRight[c], j = -1, j+1
					} else {
						f.UndoDown[c], i = -1, i+1
					}
				}
			}
			FlowSearch(f, list, list, (e+1)*w, 3)
			for l := range w {
				got := []float32{float32(f.Best[l])}
				for k, v := range list {
					c := v.Cell() + l
					got = append(got, float32(f.Gain[c]), float32(f.Out[c]), float32(f.Count[c]), float32(promising[k]>>l&1))
				}
				results[first+l] = got
			}
			FlowClose(f, list)
			for _, v := range list {
				if slices.Max(f.Out[v.Cell():][:w]) != Blocked {
					t.Fatalf("%s: cell %d stays open", active.name, v.Cell())
				}
			}
		}
		var flat []float32
		for _, got := range results {
			flat = append(flat, got...)
		}
		return flat
	})
}

package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// prunedFlow returns a Flow that has pruned a random batch, the side of its grids and the cost of a vertex.
func prunedFlow(r *rand.Rand) (f *Flow, e int, cost int32) {
	if e = 4 + r.IntN(6); r.IntN(30) == 0 {
		e = MaxGrid
	}
	f, cost = NewFlow(e, 400), 10+r.Int32N(60)
	caps := make([]int32, 2*e-1)
	for depth := range caps {
		caps[depth] = int32(depth)*cost + 1
	}
	FlowPrune(f, normal(r, e*e*Lanes), caps, e, 5, cost)
	return f, e, cost
}

// byDepth lists the vertices of an e×e grid.
func byDepth(e int) (list []Vertex) {
	for depth := range 2*e - 1 {
		for i := max(0, depth-e+1); i <= min(depth, e-1); i++ {
			j := depth - i
			list = append(list, NewVertex(FlowOrigin+(i*(e+1)+j)*FlowWidth(), int32(-400-80*depth+j%4)))
		}
	}
	return list
}

func TestFlowFirst(t *testing.T) {
	againstTwin(t, 0, func(r *rand.Rand) []float32 {
		f, e, cost := prunedFlow(r)
		covered := slices.Repeat([]uint16{7}, e*e)
		depths, undecided := FlowFirst(f, covered, e, cost)
		got := []float32{float32(depths), float32(undecided)}
		for _, lanes := range covered {
			got = append(got, float32(lanes))
		}
		return got
	})
}

func TestFlowReach(t *testing.T) {
	againstTwin(t, 0, func(r *rand.Rand) []float32 {
		f, e, _ := prunedFlow(r)
		w, lanes, got := FlowWidth(), uint16(r.Uint32()), make([]float32, e*(e+1))
		list, reached := make([]Vertex, e*e), make([]uint16, e*e)
		for first := 0; first < Lanes; first += w {
			n := FlowReach(f, list, reached, byDepth(e), e, first, lanes>>first&(1<<w-1))
			for i, v := range list[:n] {
				if got[(v.Cell()-FlowOrigin)/w] += float32(reached[i] << first); i > 0 && reached[i] == 0 {
					t.Fatalf("%s: no lane reaches entry %d", active.name, i)
				}
			}
		}
		return got
	})
}

// TestFlow opens, searches and closes a batch, FlowWidth lanes at a time, with
// one path of flow through each grid and a toll that rules out positive cycles.
func TestFlow(t *testing.T) {
	againstTwin(t, 0, func(r *rand.Rand) []float32 {
		f, e, cost := prunedFlow(r)
		w, list, through := FlowWidth(), byDepth(e), make([]uint16, e*e)
		results := make([][]float32, Lanes)
		for first := 0; first < Lanes; first += w {
			note := func(l int, values ...int32) {
				for _, v := range values {
					results[first+l] = append(results[first+l], float32(v))
				}
			}
			FlowOpen(f, list, (e+1)*w, first, 2, cost)
			for _, v := range list {
				for l := range w {
					c := v.Cell() + l
					note(l, f.Undo[c])
					f.Undo[c] = min(f.Undo[c], -1<<20)
				}
			}
			gaining := FlowSearch(f, list, (e+1)*w, 3, 1<<Lanes-1)
			for l := range w {
				note(l, f.Best[l], int32(gaining>>l&1))
				for _, v := range list {
					c := v.Cell() + l
					note(l, f.Gain[c], f.In[c], f.Out[c], f.Count[c])
				}
			}
			FlowClose(f, through, list)
			for l := range w {
				for _, lanes := range through {
					note(l, int32(lanes>>l&1))
				}
			}
			if closed := NewFlow(e, 400); f.Out != closed.Out || f.In[FlowOrigin] != math.MaxInt32 || f.UndoArc != closed.UndoArc {
				t.Fatalf("%s: a vertex stays open", active.name)
			}
		}
		return slices.Concat(results...)
	})
}

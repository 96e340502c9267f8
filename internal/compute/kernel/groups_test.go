package kernel

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestDistances(t *testing.T) {
	againstTwin(t, 1e-3, func(r *rand.Rand) []float32 {
		e, width, height := 4+r.IntN(9), 16*(1+r.IntN(3)), 8*(1+r.IntN(3))
		stride := width + e + r.IntN(9)
		plane, keys := normal(r, (height+e)*stride), make([]int32, width*height)
		Distances(keys, plane[stride+2:], plane, stride, e, width, height)
		distances := make([]float32, len(keys))
		for i, key := range keys {
			distances[i] = math.Float32frombits(uint32(key) &^ (1<<IndexBits - 1))
			if int(key)&(1<<IndexBits-1) != i || (distances[i] == 0) != (i == width+2) {
				t.Fatalf("%s: key %d is %#x", active.name, i, key)
			}
		}
		return distances
	})
}

func TestCountAndKeepBelow(t *testing.T) {
	againstTwin(t, 0, func(r *rand.Rand) []float32 {
		keys := make([]int32, 16*(1+r.IntN(9)))
		for i := range keys {
			keys[i] = int32(r.Uint32())
		}
		limit := keys[5]
		got := make([]float32, 1+len(keys))
		got[0] = float32(CountBelow(keys, limit))
		for i, key := range keys[:KeepBelow(keys, keys, limit)] {
			got[1+i] = float32(key)
		}
		return got
	})
}

func TestGatherAndScatterPatches(t *testing.T) {
	againstTwin(t, 1e-5, func(r *rand.Rand) []float32 {
		const stride = 37
		e, offsets := 4+r.IntN(13), offsetsBelow(r, 100)
		row, size := (e*e+Pivot-1)/Pivot*Pivot, 100+e*stride+Slack
		group, sum, total := normal(r, len(offsets.list)*row+Slack), normal(r, size), normal(r, size)
		window := normal(r, 16*e)
		for i := range e {
			clear(window[16*i+e : 16*i+16])
		}
		GatherPatches(group, row, normal(r, size), stride, e, offsets)
		ScatterPatches(sum, total[:r.IntN(2)*size], stride, e, offsets, group, row, normal(r, len(offsets.list)), window)
		return append(append(sum, total...), group[:len(offsets.list)*row]...)
	})
}

package kernel

import (
	"math"
	"math/rand/v2"
	"testing"
)

// againstTwin runs each case with the same random numbers on the Go path and on
// every other, and compares what it returns.
func againstTwin(t *testing.T, tolerance float64, run func(r *rand.Rand) []float32) {
	t.Helper()
	const cases = 60
	var want [cases][]float32
	for name := range EachPath {
		t.Logf("path %s", name)
		for seed := range want {
			got := run(rand.New(rand.NewPCG(uint64(seed), 1)))
			if name == portable.name {
				want[seed] = got
			}
			if i := firstDifference(got, want[seed], tolerance); i >= 0 {
				t.Fatalf("%s, seed %d: value %d is %g, want %g", name, seed, i, got[i], want[seed][i])
			}
		}
	}
}

func firstDifference(got, want []float32, tolerance float64) int {
	for i, w := range want {
		if !(math.Abs(float64(got[i])-float64(w)) <= tolerance*(1+math.Abs(float64(w)))) {
			return i
		}
	}
	return -1
}

func normal(r *rand.Rand, n int) []float32 {
	v := make([]float32, n)
	for i := range v {
		v[i] = float32(r.NormFloat64())
	}
	return v
}

func offsetsBelow(r *rand.Rand, limit int) *Offsets {
	v := make([]int32, 1+r.IntN(20))
	for i := range v {
		v[i] = r.Int32N(int32(limit))
	}
	return offsetsOf(v...)
}

func offsetsOf(list ...int32) *Offsets {
	o := new(Offsets)
	o.Set(list)
	return o
}

func view(data []float32, rows, cols, stride int) *Matrix {
	return new(NewMatrix(data, rows, cols, stride))
}

func TestChoose(t *testing.T) {
	widest := supported[len(supported)-1].name
	for limit, want := range map[string]string{"": widest, "avx512": widest, "neon": widest, "none": "none", "sse": widest} {
		if p, err := choose(limit); p.name != want || (err != nil) != (limit == "sse") {
			t.Errorf("choose(%q) = %s, %v; want %s", limit, p.name, err, want)
		}
	}
	if p, _ := choose("avx2"); p.name == "avx512" {
		t.Errorf("choose(avx2) = %s", p.name)
	}
}

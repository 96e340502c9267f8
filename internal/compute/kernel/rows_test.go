package kernel

import (
	"math"
	"math/rand/v2"
	"testing"
)

func positive(r *rand.Rand, n int) []float32 {
	v := normal(r, n)
	for i := range v {
		v[i] = float32(math.Exp(float64(v[i])))
	}
	return v
}

func TestLogAgainstMath(t *testing.T) {
	var values []float32
	for v := float32(1e-35); v < 1e35; v *= 1.013 {
		values = append(values, v)
	}
	for path := range EachPath {
		logs := make([]float32, len(values))
		Log(logs, values, 1e-30)
		for i, v := range values {
			if want := math.Log(float64(v) + 1e-30); !(math.Abs(float64(logs[i])-want) < 0.001) {
				t.Fatalf("%s: the logarithm of %g is %g, want %g", path, v, logs[i], want)
			}
		}
	}
}

func TestSumOfAnyLength(t *testing.T) {
	var row []float32
	for n := range 20 {
		if got := Sum(row); got != float32(n*(n+1)/2) {
			t.Errorf("the numbers up to %d add up to %g", n, got)
		}
		row = append(row, float32(n+1))
	}
}

func TestMixAgainstSums(t *testing.T) {
	const n = 21
	r := rand.New(rand.NewPCG(1, 2))
	var rows [][]float32
	var weights []float64
	want := make([]float32, n)
	for range 4 {
		row, weight := normal(r, n), r.NormFloat64()
		rows, weights = append(rows, row), append(weights, weight)
		for i, v := range row {
			want[i] += float32(weight) * v
		}
		got := normal(r, n)
		Mix(got, rows, weights)
		if i := firstDifference(got, want, 1e-6); i >= 0 {
			t.Errorf("%d rows: value %d is %g, want %g", len(rows), i, got[i], want[i])
		}
	}
}

func TestRows(t *testing.T) {
	const longest = 150
	for name, run := range map[string]func(r *rand.Rand, dst, other []float32){
		"blend": func(r *rand.Rand, dst, other []float32) { Blend(dst, other, r.Float32(), r.Float32()) },
		"combine": func(r *rand.Rand, dst, other []float32) {
			Combine(dst, other, normal(r, longest), r.Float32(), r.Float32())
		},
		"widen": func(r *rand.Rand, dst, other []float32) { Widen(dst, other, normal(r, longest)) },
		"ramp": func(r *rand.Rand, dst, other []float32) {
			Ramp(dst, other, 2*r.Float32(), r.Float32(), -r.Float32(), r.Float32())
		},
		"root":       func(r *rand.Rand, dst, _ []float32) { Root(dst, positive(r, longest)) },
		"log":        func(r *rand.Rand, dst, _ []float32) { Log(dst, positive(r, longest), r.Float32()) },
		"keepNoise":  func(r *rand.Rand, dst, other []float32) { KeepNoise(dst, other, positive(r, longest), 0.1+r.Float32()) },
		"keepExcess": func(r *rand.Rand, dst, _ []float32) { KeepExcess(dst, positive(r, longest), positive(r, longest)) },
		"multiply":   func(r *rand.Rand, dst, other []float32) { Multiply(dst, other, normal(r, longest)) },
		"divide":     func(r *rand.Rand, dst, other []float32) { Divide(dst, other, normal(r, longest)) },
		"addRuns": func(r *rand.Rand, dst, other []float32) {
			AddRuns(dst, other, 1+r.IntN(9), r.IntN(longest/9), r.Float32())
		},
		"soften": func(r *rand.Rand, dst, other []float32) { Soften(dst, other, 0.5+r.Float32()) },
	} {
		t.Run(name, func(t *testing.T) {
			againstTwin(t, 2e-6, func(r *rand.Rand) []float32 {
				all := normal(r, 3*longest)
				run(r, all[:r.IntN(longest)], all[longest:])
				return all
			})
		})
	}
}

package kernel

import (
	"math/rand/v2"
	"testing"
)

func TestRows(t *testing.T) {
	const longest = 150
	for name, run := range map[string]func(r *rand.Rand, dst, other []float32){
		"blend":    func(r *rand.Rand, dst, other []float32) { Blend(dst, other, r.Float32(), r.Float32()) },
		"multiply": func(r *rand.Rand, dst, other []float32) { Multiply(dst, other, normal(r, longest)) },
		"divide":   func(r *rand.Rand, dst, other []float32) { Divide(dst, other, normal(r, longest)) },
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

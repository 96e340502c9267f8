package noise

import (
	"math"
	"testing"
)

func TestMapChannelsAgainstEachSample(t *testing.T) {
	const n = 37
	s := Curve{{Value: -5, Variance: 0.5}, {Value: 10, Variance: 1, Bias: 0.2}, {Value: 30, Variance: 3}}.Stabiliser(1)
	var from, to [3][]float32
	for c := range from {
		from[c], to[c] = make([]float32, n), make([]float32, n)
		for i := range n {
			from[c][i] = float32(2*i - 20 + 3*c)
		}
	}
	for name, m := range map[string]struct {
		row    func(s *Stabiliser, dst, src []float32)
		sample func(v float64) float64
	}{
		"forward": {(*Stabiliser).ForwardRow, func(v float64) float64 { return s.Forward(v) - s.Forward(0) }},
		"inverse": {(*Stabiliser).InverseRow, func(v float64) float64 { return s.Inverse(v + s.Forward(0)) }},
	} {
		for _, stabilisers := range [][]*Stabiliser{{s}, {s, s, s}} {
			MapChannels(to[:], from[:], stabilisers, m.row)
			for c := range to {
				for i, got := range to[c] {
					v := float64(from[c][i])
					lead := v
					if len(stabilisers) == 1 {
						lead = float64(from[1][i]) // the mean
					}
					if want := v + m.sample(lead) - lead; math.Abs(float64(got)-want) > 1e-4 {
						t.Fatalf("%s, %d curves: %g becomes %g, want %g", name, len(stabilisers), v, got, want)
					}
				}
			}
		}
	}
}

func TestCorrectUndoesTheMeanOfClippedNoise(t *testing.T) {
	const sigma, origin, unit = 20, 100, 8
	clipping := FindClipping([][]float64{{0, 0, 0, 30}, {255, 255, 255, 225}}, 0, 255, sigma)
	var truths []float64
	var means []float32
	for truth := 2.0; truth < 254; truth += 12.5 {
		mean, _, _ := clippedMoments(truth, sigma)
		truths, means = append(truths, truth), append(means, float32((mean-origin)/unit))
	}
	truths, means = append(truths, -28, 300), append(means, -16, 25) // beyond the ends nothing changes
	corrected := make([]float32, len(means))
	clipping.Correct(corrected, means, origin, unit)
	for i, v := range corrected {
		if got := origin + unit*float64(v); math.Abs(got-truths[i]) > 0.05 {
			t.Errorf("the mean of %g is corrected to %g", truths[i], got)
		}
	}
}

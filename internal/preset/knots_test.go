package pipeline

import (
	"math"
	"testing"
)

func TestInterpolate(t *testing.T) {
	knots := []Knot{
		{1, Params{Pilot: Pilot{Size: 6, Lambda: 1}}},
		{10, Params{Pilot: Pilot{Size: 8, Lambda: 2}}},
		{160, Params{Pilot: Pilot{Size: 16, Lambda: 6}}},
	}
	for sigma, want := range map[float64]Pilot{
		1e-9: {Size: 6, Lambda: 1}, 10: {Size: 8, Lambda: 2}, 20: {Size: 8, Lambda: 3}, 80: {Size: 16, Lambda: 5}, 1e9: {Size: 16, Lambda: 6},
	} {
		if got := interpolate(knots, sigma).Pilot; got.Size != want.Size || math.Abs(got.Lambda-want.Lambda) > 1e-12 {
			t.Errorf("sigma %g: got %+v, want %+v", sigma, got, want)
		}
	}
}

func TestOverrides(t *testing.T) {
	lambda := 800.0
	o := Options{Preset: Fast, Penalty: Phi, Patch: 4, Lambda: &lambda}
	if p := o.params(20, 20).Pilot; p.Size != 4 || p.Stride > 2 || p.Lambda != 2 {
		t.Errorf("got %+v", p)
	}
	o = Options{Preset: Paper, Penalty: L1, Stride: 20, Lambda: &lambda}
	if p := o.params(20, 20).Pilot; p.Size != 20 || p.Stride != 20 || p.Lambda != 40 {
		t.Errorf("got %+v", p)
	}
}

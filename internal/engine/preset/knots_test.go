package preset

import (
	"math"
	"testing"
)

func TestInterpolate(t *testing.T) {
	knots := []Knot{
		{1, Steps{Pilot{Size: 6, Lambda: 1}}},
		{10, Steps{Pilot{Size: 8, Lambda: 2}}},
		{160, Steps{Pilot{Size: 16, Lambda: 6}}},
	}
	for sigma, want := range map[float64]Pilot{
		1e-9: {Size: 6, Lambda: 1}, 10: {Size: 8, Lambda: 2}, 20: {Size: 8, Lambda: 3}, 80: {Size: 16, Lambda: 5}, 1e9: {Size: 16, Lambda: 6},
	} {
		if got := interpolate(knots, sigma).Pilot(); got.Size != want.Size || math.Abs(got.Lambda-want.Lambda) > 1e-12 {
			t.Errorf("sigma %g: got %+v, want %+v", sigma, got, want)
		}
	}
}

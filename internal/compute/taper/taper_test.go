package taper

import (
	"math"
	"slices"
	"testing"
)

func TestKaiser(t *testing.T) {
	const i0Of2 = 2.2795853 // from tables of the Bessel function
	if w := Kaiser(5, 2); w[2] != 1 || w[1] != w[3] || math.Abs(float64(w[0])-1/i0Of2) > 1e-6 {
		t.Errorf("Kaiser(5, 2) = %v", w)
	}
	if w := Kaiser(4, 0); !slices.Equal(w, []float32{1, 1, 1, 1}) {
		t.Errorf("Kaiser(4, 0) = %v", w)
	}
}

func TestMirror(t *testing.T) {
	var got []int
	for i := 6; i < 18; i++ {
		got = append(got, Mirror(i, 10, 13))
	}
	if want := []int{12, 12, 11, 10, 10, 11, 12, 12, 11, 10, 10, 11}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

package denoise

import (
	"image"
	"image/color"
	"math"
	"reflect"
	"slices"
	"testing"
)

func TestImageFollowsTheControls(t *testing.T) {
	m := card(image.NewGray(image.Rect(3, 3, 51, 51)))
	run := func(o Options) image.Image {
		o.Preset, o.Sigma = "fast", 8
		out, err := Image(t.Context(), m, o)
		if err != nil {
			t.Fatal(err)
		}
		return out
	}
	plain, half := run(Options{}).(*image.Gray), run(Options{Amount: 0.5, Depth: 16}).(*image.Gray16)
	for i, before := range m.Pix {
		got, want := float64(half.Gray16At(3+i%48, 3+i/48).Y)/257, (float64(before)+float64(plain.Pix[i]))/2
		if math.Abs(got-want) > 0.26 {
			t.Fatalf("pixel %d is %g, want %g", i, got, want)
		}
	}
	if reflect.DeepEqual(run(Options{Dither: true}), plain) {
		t.Error("Dither changes nothing")
	}
	m.SetGray(20, 20, color.Gray{255})
	if got := run(Options{Despeckle: true}).(*image.Gray).GrayAt(20, 20).Y; got > 130 {
		t.Errorf("the speck is %d", got)
	}
	for _, o := range []Options{{Amount: 2}, {Depth: 12}, {Destripe: "diagonals"}} {
		if _, err := Image(t.Context(), m, o); err == nil {
			t.Errorf("%+v gives no error", o)
		}
	}
}

// Only the network is learned, and "fast" has none.
func TestClassicLeavesOutTheNetwork(t *testing.T) {
	m := card(image.NewGray(image.Rect(0, 0, 48, 48)))
	for preset, hasNetwork := range map[string]bool{"fast": false, "balanced": true} {
		usual, err := Image(t.Context(), m, Options{Preset: preset, Sigma: 12})
		if err != nil {
			t.Fatal(err)
		}
		classic, err := Image(t.Context(), m, Options{Preset: preset, Sigma: 12, Classic: true})
		if err != nil {
			t.Fatal(err)
		}
		if differs := !reflect.DeepEqual(classic, usual); differs != hasNetwork {
			t.Errorf("%s: Classic changes the result: %v", preset, differs)
		}
	}
}

func TestPlanesAreAllRepaired(t *testing.T) {
	striped := slices.Repeat([]float32{5, 5, 5, 5, 45, 5, 5, 5}, 8)
	got, err := Planes(t.Context(), [][]float32{striped, striped}, 8, Options{Destripe: "columns"})
	if err != nil {
		t.Fatal(err)
	}
	if last := got[1]; slices.Min(last) < 9.9 || slices.Max(last) > 10.1 {
		t.Errorf("got %v, want 10 throughout", last)
	}
}

package stage

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/engine/schedule/scheduletest"
	"github.com/denoise/denoise/internal/filter/refine"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/patches"
	"github.com/denoise/denoise/pathprox"
)

// filtered returns f after a pilot and a group pass for white noise of this variance.
func filtered(t *testing.T, f frame.Frame, variance float64) frame.Plane {
	list, spectra := schedule.NewList(f.Channels), []noise.Spectrum{noise.White(variance)}
	pilot, err := Pilot(list[0], PilotOptions{Penalty: pathprox.Phi, Lambda: 1.4, Spectra: spectra, Patches: patches.Options{Size: 8, Stride: 2}})
	if err != nil {
		t.Fatal(err)
	}
	sums, err := Groups("", list[0], list.Add(pilot), spectra, refine.Options{Size: 6, Group: 16, Step: 5, Width: 16, Height: 16, Noise: variance})
	if err != nil {
		t.Fatal(err)
	}
	list.Add(Average(list.Add(sums)))
	return scheduletest.Whole(t, list, f)[0].Planes[0]
}

// Where the map is flat, the filters must do what they do for even noise of that level.
func TestFiltersUseTheLevel(t *testing.T) {
	const width, height, cell, away = 192, 64, 8, 40
	levelAt := func(x int) float64 { return [2]float64{0.25, 2}[2*x/width] }
	rng, l := rand.New(rand.NewPCG(1, 1)), frame.Layout{Width: width, Height: height, Channels: []frame.Channel{{}}}
	even := scheduletest.Paint(l, func(x, y, _ int) float32 { return float32(math.Sin(float64(x*y)/200) + levelAt(x)*rng.NormFloat64()) })
	level := frame.NewMap(width, height, cell)
	for i := range level.Levels {
		level.Levels[i] = float32(levelAt(i % level.Columns * cell))
	}
	mapped := even
	mapped.Channels = []frame.Channel{{Level: level}}
	got := filtered(t, mapped, 1)
	for _, left := range []int{0, width/2 + away} {
		sigma := levelAt(left)
		want := filtered(t, even, sigma*sigma)
		for i := range (width/2 - away) * height {
			x, y := left+i/height, i%height
			if d := math.Abs(float64(got.Row(y)[x] - want.Row(y)[x])); !(d < 0.01*sigma) {
				t.Fatalf("at %d,%d: off by %g at level %g", x, y, d, sigma)
			}
		}
	}
}

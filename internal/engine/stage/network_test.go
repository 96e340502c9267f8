package stage

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/engine/schedule/scheduletest"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

// networkCorrected returns what the network makes of a blank estimate of f.
func networkCorrected(t *testing.T, f frame.Frame, o NetworkOptions) frame.Frame {
	o.Spectra = slices.Repeat([]noise.Spectrum{noise.White(1)}, len(f.Planes))
	o.Shares = slices.Repeat([]float64{1}, len(f.Planes))
	o.Views = 1
	list := schedule.NewList(f.Channels)
	blank := list.Add(schedule.Stage{Inputs: list[:1:1], Output: f.Channels, Rows: func(schedule.Job) {}})
	list.Add(Network(list[0], blank, o))
	return scheduletest.Whole(t, list, f)[0]
}

// noisyRipples has two channels, whose noise is at the level for each column.
func noisyRipples(width, height int, levelAt func(x int) float64) frame.Frame {
	rng := rand.New(rand.NewPCG(1, 1))
	layout := frame.Layout{Width: width, Height: height, Channels: make([]frame.Channel, 2)}
	return scheduletest.Paint(layout, func(x, y, _ int) float32 {
		return float32(levelAt(x) * (math.Sin(float64(x+y)/3) + rng.NormFloat64()))
	})
}

// Where a channel's map is flat, the network must do what it does for even noise of that level.
func TestNetworkUsesEachChannelsMap(t *testing.T) {
	const width, height, cell = 192, 24, 8
	const away = 72 // from the middle, so that the other half is out of sight
	levelAt := func(x int) float64 { return [2]float64{0.25, 2}[2*x/width] }
	levels := frame.NewMap(width, height, cell)
	for i := range levels.Levels {
		levels.Levels[i] = float32(levelAt(i % levels.Columns * cell))
	}
	even := noisyRipples(width, height, levelAt)
	mapped := even
	mapped.Channels = []frame.Channel{{}, {Level: levels}}
	got := networkCorrected(t, mapped, NetworkOptions{Strength: 1})
	if !slices.Equal(got.Planes[0].Pix, networkCorrected(t, even, NetworkOptions{Strength: 1}).Planes[0].Pix) {
		t.Error("the channel without a map has changed")
	}
	for _, left := range []int{0, width/2 + away} {
		level := levelAt(left)
		want := networkCorrected(t, even, NetworkOptions{Strength: level})
		for y := range height {
			for x := left; x < left+width/2-away; x++ {
				if d := math.Abs(float64(got.Planes[1].Row(y)[x] - want.Planes[1].Row(y)[x])); !(d < 0.001*level) {
					t.Fatalf("at %d,%d: off by %g at level %g", x, y, d, level)
				}
			}
		}
	}
}

func TestNetworkIsLightOnlyWithoutPhotons(t *testing.T) {
	f := noisyRipples(16, 16, func(int) float64 { return 1 })
	full := networkCorrected(t, f, NetworkOptions{Strength: 1})
	for _, stabilised := range []bool{false, true} {
		got := networkCorrected(t, f, NetworkOptions{Strength: 1, Light: true, Stabilised: stabilised})
		if isFull := slices.Equal(got.Planes[0].Pix, full.Planes[0].Pix); isFull != stabilised {
			t.Errorf("stabilised is %t, and the full network ran: %t", stabilised, isFull)
		}
	}
}

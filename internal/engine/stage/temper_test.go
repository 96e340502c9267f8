package stage

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/engine/schedule/scheduletest"
	"github.com/denoise/denoise/internal/picture/frame"
)

func TestTemperTakesAShareOfEachScale(t *testing.T) {
	const width, height, gain = 23, 17, 3
	rng, l := rand.New(rand.NewPCG(1, 1)), frame.Layout{Width: width, Height: height, Channels: []frame.Channel{{}, {}}}
	input, shares := scheduletest.Paint(l, func(_, _, _ int) float32 { return float32(rng.NormFloat64()) }), Shares{0.25, 1, 0.5}
	list := schedule.NewList(l.Channels)
	list.Add(Temper(list[0], list.Add(Mix("", l.Channels, [][]float64{{gain, 0}, {0, gain}}, list[0])), shares))
	out := scheduletest.Whole(t, list, input)[0]
	change := func(x, y, reach int) (mean float64) {
		top, bottom := max(y-reach, 0), min(y+reach+1, height)
		for j := top; j < bottom; j++ {
			for i := x - reach; i <= x+reach; i++ {
				mean += (gain - 1) * float64(input.Planes[0].Row(j)[min(max(i, 0), width-1)]) / float64((2*reach+1)*(bottom-top))
			}
		}
		return mean
	}
	for i, got := range out.Planes[0].Pix {
		all, smooth, coarse := change(i%width, i/width, 0), change(i%width, i/width, fineReach), change(i%width, i/width, coarseReach)
		want := float64(input.Planes[0].Pix[i]) + shares.Fine*(all-smooth) + shares.Medium*(smooth-coarse) + shares.Coarse*coarse
		if math.Abs(float64(got)-want) > 1e-5 || out.Planes[1].Pix[i] != gain*input.Planes[1].Pix[i] {
			t.Fatalf("pixel %d is %g and %g, want %g and the whole change", i, got, out.Planes[1].Pix[i], want)
		}
	}
}

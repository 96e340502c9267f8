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

var oneChannel = frame.Layout{Width: 128, Height: 96, Channels: []frame.Channel{{}}}

func rms(f frame.Frame, less func(x, y int) float64) float64 {
	var sum float64
	for i, v := range f.Planes[0].Pix {
		sum += math.Pow(float64(v)-less(i%f.Width, i/f.Width), 2)
	}
	return math.Sqrt(sum / float64(f.Width*f.Height))
}

func TestExcessIsWhatTheSpectrumCannotHold(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, height := range []float64{0, 6} {
		wave := func(x, y int) float64 { return height * math.Sin(1.3*float64(x)+0.9*float64(y)) }
		removed := scheduletest.Paint(oneChannel, func(x, y, _ int) float32 { return float32(wave(x, y) + rng.NormFloat64()) })
		list := schedule.NewList(oneChannel.Channels)
		excess, err := Excess(list[0], []noise.Spectrum{noise.White(3)}, 1)
		if err != nil {
			t.Fatal(err)
		}
		list.Add(excess)
		if off := rms(scheduletest.Whole(t, list, removed)[0], wave); off > 0.05+height/6 {
			t.Errorf("a wave of height %g comes back off by %.2f", height, off)
		}
	}
}

func TestConserveKeepsLightAndRange(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	input := scheduletest.Paint(oneChannel, func(x, _, _ int) float32 { return float32(rng.ExpFloat64()) * float32(1+x/64*9) })
	for allowance, want := range map[float32]float64{0: 1, 0.1: 0.9} {
		// The estimate has lost 30% of the light, and has one wild sample.
		list := schedule.NewList(oneChannel.Channels)
		estimate := list.Add(schedule.Stage{Output: oneChannel.Channels, Rows: func(job schedule.Job) {
			for i := range job.Out.Planes[0].Pix {
				job.Out.Planes[0].Pix[i] = 0.7 * float32(1+i%oneChannel.Width/64*9)
			}
			job.Out.Planes[0].Pix[0] = -5
		}})
		claim := func(_ int, v float32) float32 { return max(v, 0.1) }
		spread := Spread(list.Add(Tally(list[0], estimate, claim)), func(_ int, mean float32) (_, _ float32) { return allowance * mean, allowance * mean })
		list.Add(Conserve(estimate, list.Add(spread), claim))
		out := scheduletest.Whole(t, list, input)[0]
		if off := rms(out, func(x, _ int) float64 { return want * float64(1+x/64*9) }); off > 0.2 || slices.Min(out.Planes[0].Pix) < 0 {
			t.Errorf("allowance %g: off by %.2f, and as low as %g", allowance, off, slices.Min(out.Planes[0].Pix))
		}
	}
}

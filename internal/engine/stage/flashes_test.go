package stage

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/engine/schedule/scheduletest"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

func TestAFlashIsRestoredAndNoiseIsNot(t *testing.T) {
	const side, radius = 96, 10
	l := frame.Layout{Width: side, Height: side, Channels: []frame.Channel{{Role: frame.Luma}}}
	distance := func(x, y int) float64 { return math.Hypot(float64(x-side/2), float64(y-side/2)) }
	rng := rand.New(rand.NewPCG(1, 1))
	noisy := scheduletest.Paint(l, func(x, y, _ int) float32 {
		if distance(x, y) < radius {
			return float32(1 + rng.NormFloat64())
		}
		return float32(rng.NormFloat64())
	})
	list := schedule.NewList(l.Channels)
	source := list.Last()
	blank := list.Add(Mix("", l.Channels, [][]float64{{0}}, source))
	list.Add(RestoreFlashes(source, blank, []noise.Spectrum{noise.White(1)}))

	var flash, lit, squares, dark float64
	for i, v := range scheduletest.Whole(t, list, noisy)[0].Planes[0].Pix {
		switch d := distance(i%side, i/side); {
		case d < radius-1:
			flash, lit = flash+float64(v), lit+1
		case d > radius+flashReach:
			squares, dark = squares+float64(v*v), dark+1
		}
	}
	if flash/lit < 0.85 || squares/dark > 0.01 {
		t.Errorf("%.2f of the flash is back, and %.3f of the noise", flash/lit, squares/dark)
	}
}

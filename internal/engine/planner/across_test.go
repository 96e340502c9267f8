package planner

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/engine/schedule/scheduletest"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

func TestLumaFirstLeavesLumaAsItIsAndCostsChromaLittle(t *testing.T) {
	const sigma, frames = 12, 5
	l := frame.Layout{Width: 64, Height: 64, Channels: rgb}
	scene := func(x, y, c int) float32 { return float32(80 + (x/19+y/23+c)%3*30) }
	errorsOf := func(lumaFirst bool) (luma, all float64) {
		rng := rand.New(rand.NewPCG(2, 2))
		var clip []frame.Frame
		var pictures []*frame.Picture
		for range frames {
			f := scheduletest.Paint(l, func(x, y, c int) float32 { return scene(x, y, c) + float32(sigma*rng.NormFloat64()) })
			clip = append(clip, f)
			pictures = append(pictures, f.Picture(frame.Scale{Origin: bytesScale.Origin, Unit: 1, White: 255}))
		}
		r := requestFor(preset.Balanced, clip[0], &noise.Model{Spectra: slices.Repeat([]noise.Spectrum{noise.White(sigma * sigma)}, 3)})
		r.Picture, r.Classic = pictures[0], true
		r.Neighbours = &Neighbours{Frames: 2, Anchor: bytesScale.Origin}
		plan := New(r)
		plan.LumaFirst = lumaFirst
		list, err := plan.List(pictures[0], 0)
		if err == nil {
			_, err = list.Run(t.Context(), pictures, schedule.Options{})
		}
		if err != nil {
			t.Fatal(err)
		}
		for i := range l.Width * l.Height {
			var sum float64
			for c, plane := range clip[frames/2].Planes {
				off := float64(plane.Pix[i] - scene(i%l.Width, i/l.Width, c))
				sum += off
				all += off * off
			}
			luma += sum * sum
		}
		return luma, all
	}
	luma, all := errorsOf(false)
	lumaFirst, allFirst := errorsOf(true)
	if ratio := lumaFirst / luma; ratio < 0.999 || ratio > 1.001 || allFirst == all || allFirst > 1.3*all {
		t.Errorf("the error of luma is %.3f times as large, and that of all planes %.3f times", ratio, allFirst/all)
	}
}

func TestOnlyLargeFramesOfSeveralPlanesGoLumaFirst(t *testing.T) {
	for _, c := range []struct {
		width, height int
		channels      []frame.Channel
		want          bool
	}{{1920, 1080, rgb, true}, {1280, 720, rgb, false}, {2600, 1700, []frame.Channel{{Role: frame.Gray}}, false}} {
		f := frame.New(frame.Layout{Width: c.width, Height: c.height, Channels: c.channels})
		r := requestFor(preset.Fast, f, &noise.Model{Spectra: slices.Repeat([]noise.Spectrum{noise.White(1)}, len(c.channels))})
		r.Neighbours = &Neighbours{Frames: 1, Anchor: make([]float64, len(c.channels))}
		if got := New(r).LumaFirst; got != c.want {
			t.Errorf("%dx%d with %d planes: %t", c.width, c.height, len(c.channels), got)
		}
	}
}

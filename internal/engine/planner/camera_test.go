package planner

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/engine/schedule/scheduletest"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/raster"
)

var bytesScale = frame.Scale{Origin: []float64{0, 0, 0}, Unit: 1, White: 255, Integer: true}

// cameraCase returns a dark colour frame with grain, and a request that has its model.
func cameraCase(name preset.Name, width, height int) (frame.Frame, Request) {
	const sigma, grain = 12, 0.5
	rng := rand.New(rand.NewPCG(1, 1))
	l := frame.Layout{Width: width, Height: height, Channels: rgb}
	f := scheduletest.Paint(l, func(x, y, c int) float32 { return float32(40 + float64((x/19+y/23+c)%3)*20 + sigma*rng.NormFloat64()) })
	r := requestFor(name, f, &noise.Model{Spectra: slices.Repeat([]noise.Spectrum{noise.Grain(sigma*sigma, grain, grain)}, len(rgb))})
	r.Picture, r.Estimated = f.Picture(bytesScale), true
	return f, r
}

func TestOnlyGammaCodedPhotographsAreRelit(t *testing.T) {
	deep := func(r *Request) { r.Picture.Scale.White = 65535 }
	for name, c := range map[string]struct {
		change func(*Request)
		relit  bool
	}{
		"8 bits":           {func(*Request) {}, true},
		"16 bits":          {deep, false},
		"16 bits, coded":   {func(r *Request) { deep(r); r.Picture.Light = raster.GammaCoded }, true},
		"linear":           {func(r *Request) { r.Picture.Light = raster.Linear }, false},
		"floats":           {func(r *Request) { r.Picture.Scale.Integer = false }, false},
		"bands":            {func(r *Request) { r.Picture.Channels = slices.Repeat([]frame.Channel{{Role: frame.Other}}, 3) }, false},
		"white noise":      {func(r *Request) { r.Noise.Spectra = slices.Repeat([]noise.Spectrum{noise.White(25)}, 3) }, false},
		"a codec's noise":  {func(r *Request) { r.Noise.Compression = true }, false},
		"smoothed chroma":  {func(r *Request) { r.Noise.Spectra[1] = noise.Grain(9, 2, 2) }, false},
		"the paper's plan": {func(r *Request) { r.Preset = preset.Paper }, false},
	} {
		_, r := cameraCase(preset.Fast, 20, 20)
		c.change(&r)
		if plan := New(r); (plan.Relight > 0) != c.relit || (plan.Rise > 0) != c.relit {
			t.Errorf("%s: relit by %g, and may rise by %g", name, plan.Relight, plan.Rise)
		}
	}
}

func TestTheCameraNetworkHeedsTheUsersStrength(t *testing.T) {
	f, r := cameraCase(preset.Balanced, 64, 64)
	result := func(strength float64, classic bool) []float32 {
		r.Strength, r.Classic = strength, classic
		out := f.Clone()
		if _, err := New(r).Run(t.Context(), out.Picture(bytesScale), schedule.Options{}); err != nil {
			t.Fatal(err)
		}
		return samples(out)
	}
	change := func(strength float64) float64 {
		return outcome{clean: result(strength, true)}.rmsError(result(strength, false))
	}
	if weak, full := change(0.3), change(1); weak > full/10 {
		t.Errorf("the network changes the result by %.2f at a strength of 0.3, and by %.2f at 1", weak, full)
	}
}

func TestACamerasPlanHasNoSeams(t *testing.T) {
	f, r := cameraCase(preset.Balanced, 30, 4*schedule.BandRows+3)
	plan := New(r)
	if plan.Relight == 0 || plan.Cameras == nil {
		t.Fatal("the plan lacks a camera's stages")
	}
	list, err := plan.List(r.Picture, 0)
	if err != nil {
		t.Fatal(err)
	}
	want := scheduletest.Whole(t, list, f)[0]
	if _, err := plan.Run(t.Context(), r.Picture, schedule.Options{}); err != nil {
		t.Fatal(err)
	}
	for c, plane := range f.Planes {
		if off := farthest(plane, want.Planes[c]); !(off < 0.01) {
			t.Errorf("channel %d is off by %g", c, off)
		}
	}
}

// If the truth is the plan's result without the network, there is nothing to correct.
func TestALessonStartsFromTheClassicResult(t *testing.T) {
	f, r := cameraCase(preset.Balanced, 48, 40)
	plan := New(r)
	classic := plan
	classic.Cameras, classic.Conserve = nil, false
	truth := f.Clone()
	if _, err := classic.Run(t.Context(), truth.Picture(bytesScale), schedule.Options{}); err != nil {
		t.Fatal(err)
	}
	truth.Planes[0].Pix[0] += 30
	lesson, err := plan.Lesson(t.Context(), r.Picture, truth, 0)
	if err != nil {
		t.Fatal(err)
	}
	luma := lesson.Corrections[0].Pix
	if first := float64(luma[0] * lesson.Units.Pix[0]); math.Abs(first-30/math.Sqrt(3)) > 0.5 || math.Sqrt(dot(luma[1:], luma[1:])) > 0.01 {
		t.Errorf("the first correction is %g, and the others have a length of %g", first, math.Sqrt(dot(luma[1:], luma[1:])))
	}
}

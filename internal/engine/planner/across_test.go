package planner

import (
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

func TestOnlyLargeFramesOfSeveralPlanesReachLessFar(t *testing.T) {
	for _, c := range []struct {
		width, height int
		channels      []frame.Channel
		frames        int
		want          []int
	}{
		{1920, 1080, rgb, 3, []int{1, 2}},
		{1920, 1080, rgb, 1, []int{1, 1}},
		{1920, 1080, rgb, 4, []int{2, 4}},
		{1280, 720, rgb, 3, []int{2, 3}},
		{2600, 1700, []frame.Channel{{Role: frame.Gray}}, 3, []int{2, 3}},
	} {
		f := frame.New(frame.Layout{Width: c.width, Height: c.height, Channels: c.channels})
		r := requestFor(preset.Balanced, f, &noise.Model{Spectra: slices.Repeat([]noise.Spectrum{noise.White(1)}, len(c.channels))})
		r.Neighbours = &Neighbours{Frames: c.frames, Anchor: make([]float64, len(c.channels))}
		var got []int
		for _, step := range New(r).Steps {
			if pass, ok := step.(preset.Across); ok {
				got = append(got, pass.Frames)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%dx%d with %d planes and %d frames: the passes reach %v", c.width, c.height, len(c.channels), c.frames, got)
		}
	}
}

func TestTheNetworkIsTrustedLessOnTextureUnderCorrelatedNoise(t *testing.T) {
	f := frame.New(frame.Layout{Width: 8, Height: 8, Channels: []frame.Channel{{Role: frame.Gray}}})
	share := func(s noise.Spectrum, texture float64) float64 {
		r := requestFor(preset.Balanced, f, &noise.Model{Spectra: []noise.Spectrum{s}, Texture: texture})
		r.Neighbours = &Neighbours{Frames: 1, Anchor: []float64{0}}
		return New(r).Network.Shares[0]
	}
	grain := noise.Grain(1, 1, 1)
	if white, plain, textured := share(noise.White(1), 0.9), share(grain, 0), share(grain, 0.9); white != 1 || plain != 1 || textured > 0.6 {
		t.Errorf("the shares are %.2f under white noise, and under grain %.2f, or %.2f on texture", white, plain, textured)
	}
}

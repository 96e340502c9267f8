package pipeline

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/scene"
)

// terraces is a pan over shapes with edges, and with no texture that could pass for noise.
func terraces(t, x, y int) float64 {
	x, y = x+3*t, y+t
	return 128 + 50*math.Sin(float64(x)/11)*math.Cos(float64(y)/7) + 25*float64((x/23+y/17)%2)
}

func stillTerraces(_, x, y int) float64 { return terraces(0, x, y) }

func meanPSNR(t *testing.T, clean []*raster.Image, results []Result) (mean float64) {
	t.Helper()
	for i, r := range results {
		mean += psnr(t, clean[i], r.Image) / float64(len(results))
	}
	return mean
}

func TestTheNoiseIsFollowed(t *testing.T) {
	for name, sigma := range map[string]func(int) float64{
		"steady": func(int) float64 { return 6 },
		"rising": func(t int) float64 { return 5 * math.Pow(1.04, float64(t)) },
		"a step": func(t int) float64 { return [2]float64{5, 12}[t/10] },
	} {
		_, noisy := film(20, 128, terraces, sigma)
		o := Defaults()
		o.Preset = preset.Fast
		for i, r := range filtered(t, Sequence{Options: o, Frames: 1}, noisy) {
			// An estimate serves until the frames have drifted by driftRatio, and the slopes of this
			// scene hide most of a rise in faint noise.
			if ratio := r.Sigma / sigma(i); ratio < 0.74 || ratio > 1.15 {
				t.Errorf("%s: frame %d is taken to have sigma %.2f, and has %.2f", name, i, r.Sigma, sigma(i))
			}
		}
	}
}

func TestDifferencesRaiseAnEstimateOfVideoThatIsTooLow(t *testing.T) {
	const sigma, grain = 8, 0.7
	clean, _ := film(5, 128, terraces, steady)
	link := simulator.Noise{Sigma: sigma, Spread: simulator.Blur(grain, grain)}.Link()
	for _, c := range []struct {
		video      bool
		told, want float64
	}{{true, 6.5, sigma}, {true, 10, 10}, {true, 4, 4 * 1.3}, {false, 6.5, 6.5}} {
		var noisy []*raster.Image
		for i, m := range clean {
			m = simulator.Chain{link}.Shoot(simulator.Of(m), uint64(i)).Page(raster.Uint8)
			m.Meta.Storage.Video = c.video
			noisy = append(noisy, m)
		}
		o := withModel(noise.Model{Spectra: []noise.Spectrum{noise.Grain(c.told*c.told, grain, grain)}})
		o.Preset = preset.Fast
		if got := filtered(t, Sequence{Options: o, Frames: 1}, noisy)[1].Sigma; math.Abs(got/c.want-1) > 0.1 {
			t.Errorf("%+v: sigma %.2f", c, got)
		}
	}
}

func TestWithoutNeighboursEachFrameIsAPicture(t *testing.T) {
	_, noisy := film(4, 64, terraces, func(t int) float64 { return 8 + float64(t) })
	for i, r := range filtered(t, Sequence{Options: Defaults()}, noisy) {
		if _, err := DenoisePage(t.Context(), noisy[i], Defaults()); err != nil || !bytes.Equal(r.Pix, noisy[i].Pix) {
			t.Errorf("frame %d differs from the picture by itself; error %v", i, err)
		}
	}
}

func TestARepeatedFrameCountsOnce(t *testing.T) {
	_, noisy := film(6, 48, terraces, steady)
	o := given(preset.Fast, 12)
	o.Depth = raster.Float
	once := filtered(t, Sequence{Options: o, Frames: 2}, noisy)
	var shown []*raster.Image
	var want []Result
	for i, times := range []int{2, 1, mostShowings, 3, 2, 4} {
		shown = append(shown, slices.Repeat(noisy[i:i+1], times)...)
		want = append(want, slices.Repeat(once[i:i+1], times)...)
	}
	for i, r := range filtered(t, Sequence{Options: o, Frames: 2}, shown) {
		if r.Layout != want[i].Layout || !bytes.Equal(r.Pix, want[i].Pix) {
			t.Errorf("page %d differs from its frame in the clip without repeats", i)
		}
	}
}

func TestSharedNoiseIsNoWorseWithNeighbours(t *testing.T) {
	const frames, side, sigma = 9, 96, 10
	for _, shared := range []float64{0.4, 0.6, 0.8, 1} {
		pattern := func(t, x, y int) float64 {
			fixed := rand.New(rand.NewPCG(uint64(x), uint64(y))).NormFloat64()
			return stillTerraces(t, x, y) + sigma*math.Sqrt(shared)*fixed
		}
		clean, _ := film(frames, side, stillTerraces, steady)
		_, noisy := film(frames, side, pattern, func(int) float64 { return sigma * math.Sqrt(1-shared) })
		for name, o := range map[string]Options{"estimated": Defaults(), "given": withSigma(sigma)} {
			with := meanPSNR(t, clean, filtered(t, Sequence{Options: o, Frames: 3}, noisy))
			alone := meanPSNR(t, clean, filtered(t, Sequence{Options: o}, noisy))
			if with < alone-0.2 {
				t.Errorf("%s, %g shared: %.2f dB with neighbours, and %.2f dB alone", name, shared, with, alone)
			}
		}
	}
}

// Both leave under a twentieth of the noise, so half a decibel is far below one level.
func TestAPlainSceneIsAsCleanWithNeighbours(t *testing.T) {
	clean, noisy := film(7, 128, func(_, _, _ int) float64 { return 128 }, steady)
	score := func(frames int, classic bool) float64 {
		o := Defaults()
		o.Classic = classic
		return meanPSNR(t, clean, filtered(t, Sequence{Options: o, Frames: frames}, noisy))
	}
	if with, classic, alone := score(3, false), score(3, true), score(0, false); with < alone-0.5 || with < classic+2 {
		t.Errorf("%.2f dB with neighbours, %.2f dB without their network, and %.2f dB alone", with, classic, alone)
	}
}

// The frames between those that have references must be as clean, or a sky would flicker.
func TestFastLeavesNoFrameOfAPlainSceneNoisier(t *testing.T) {
	clean, noisy := film(9, 128, func(_, _, _ int) float64 { return 128 }, steady)
	o := given(preset.Fast, 12)
	alone := meanPSNR(t, clean, filtered(t, Sequence{Options: o}, noisy))
	for i, r := range filtered(t, Sequence{Options: o, Frames: 2}, noisy) {
		if with := psnr(t, clean[i], r.Image); with < alone-1 {
			t.Errorf("frame %d has %.2f dB with neighbours, and a frame alone %.2f dB", i, with, alone)
		}
	}
}

func TestGrainThatWentThroughACodecNeedsNoSigma(t *testing.T) {
	if err := simulator.FFmpeg.Find(); err != nil {
		t.Skip(err)
	}
	const side, frames = 192, 10
	rng := rand.New(rand.NewPCG(4, 4))
	ground := simulator.Blur(0.7, 0.7).Of(scene.Photographs{}.With(balloon(t, raster.Layout{Width: 320, Height: 320, Model: raster.RGB})).Part(rng, side+40, 1, 4))
	pan := scene.Motion{Camera: scene.Camera{Pan: [2]float64{2, 0}}, Empty: true}
	truths := pan.Film(ground, ground, side, frames)
	grain := simulator.Noise{Sigma: 6, Spread: simulator.Blur(0.7, 0.7), Shared: true}.Link()
	var grainy []simulator.Picture
	for _, p := range truths {
		grainy = append(grainy, grain.Apply(p.Clone(), rng))
	}
	luma := func(codec simulator.VideoCodec, clip []simulator.Picture) (pages []*raster.Image) {
		decoded, err := codec.Of(t.Context(), clip)
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range decoded {
			m := f.Luma.Page(raster.Uint8)
			m.Meta.Storage.Video = true
			pages = append(pages, m)
		}
		return pages
	}
	clean, noisy := luma(simulator.Uncompressed, truths), luma(simulator.VideoCodec{"-c:v", "libx264", "-crf", "25"}, grainy)
	ours := meanPSNR(t, clean, filtered(t, Sequence{Options: Defaults(), Frames: 3}, noisy))
	for _, sigma := range []float64{4, 6, 9} {
		if byHand := meanPSNR(t, clean, filtered(t, Sequence{Options: withSigma(sigma), Frames: 3}, noisy)); ours < byHand-0.5 {
			t.Errorf("%.2f dB with no flags, and %.2f dB with a sigma of %g", ours, byHand, sigma)
		}
	}
}

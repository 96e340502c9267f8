package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/scene"
)

const (
	clipSide, clipFrames = 96, 9
	stillEvery           = 3 // one clip in so many does not move, as under a microscope

	// guideExcess is the most with which the first pass cannot amplify anything, however wrong sigma is.
	guideExcess = 1
)

var framesSigmas = []float64{5, 20, 50}

// A passShape is what sets the time of a pass, and so is chosen and not tuned.
type passShape struct{ size, group, step int }

var framesRows = []struct {
	preset.Name
	passes [2]passShape
	// guideFrames is the reach of the first pass. A second frame gains 0.3 dB and a third 0.15, and
	// each costs a fifth more time and memory.
	guideFrames int
}{
	{preset.Fast, [2]passShape{{14, 8, 13}, {8, 16, 8}}, 1},
	{preset.Balanced, [2]passShape{{11, 16, 11}, {7, 24, 7}}, 2},
	{preset.Best, [2]passShape{{11, 24, 7}, {6, 40, 4}}, 3},
}

// tuneFrames tunes the passes across frames, on clips that are filmed from the images.
func tuneFrames(set images, kodak string) error {
	if kodak == "" {
		return fmt.Errorf("-frames needs -kodak")
	}
	photos, err := loadImages(kodak, kodakTuning)
	if err != nil {
		return err
	}
	set = append(set, photos...)
	var clips []images
	for i, m := range set {
		var clip images
		for _, p := range scene.Handheld(rand.New(rand.NewPCG(uint64(i), 13))).Film(simulator.Of(m), simulator.Of(set[(i+1)%len(set)]), clipSide, clipFrames) {
			clip = append(clip, p.Page(m.Type))
		}
		if i%stillEvery == 0 {
			clip = slices.Repeat(clip[:1], clipFrames)
		}
		clips = append(clips, clip)
	}
	table := map[preset.Name][]preset.Knot{}
	// Noise, Feedback and Repulsion of the first pass, and of the second. The first learns
	// from the noisy patches themselves, since the pilot has lost the texture that only
	// several frames can show. The second has at least the repulsion that keeps smooth areas calm,
	// which counts for more to the eye than in PSNR.
	axes := []axis{{-8, 0, 6}, {10, 10, 10}, {-6, -4, 0}, {-8, -2, 12}, {0, 0, 4}, {2, 2, 5}}
	for _, row := range framesRows {
		passesAt := func(at point) (passes preset.Steps) {
			for i, shape := range row.passes {
				pass := preset.Across{Frames: preset.MostFrames, Hasty: row.Name == preset.Fast, Groups: preset.Groups{
					Size: shape.size, Group: shape.group, Step: shape.step, Width: 16, Height: 8, Taper: 1,
					Noise: math.Exp2(float64(at[3*i]) / 6), Feedback: 0.1 * float64(at[3*i+1]), Repulsion: 0.15 * float64(at[3*i+2]),
				}}
				if i == 0 {
					pass.Frames, pass.Excess = row.guideFrames, guideExcess
				}
				passes = append(passes, pass)
			}
			return passes
		}
		at, moves := startOf(axes), unitMoves(len(axes))
		for _, sigma := range framesSigmas {
			best, psnr, err := climb(axes, at, moves, 0.01, func(p point) (float64, error) { return filmed(clips, row.Name, sigma, passesAt(p)) })
			if err != nil {
				return err
			}
			at = best
			log.Printf("%s across frames, sigma %g: %.3f dB at %v", row.Name, sigma, psnr, at)
			table[row.Name] = append(table[row.Name], preset.Knot{Sigma: sigma, Steps: passesAt(at)})
		}
	}
	return framesFile.Write(reflect.ValueOf(table))
}

// filmed returns the mean PSNR of the frames of the denoised clips.
func filmed(clips []images, name preset.Name, sigma float64, passes preset.Steps) (float64, error) {
	var sum float64
	for i, clip := range clips {
		s := pipeline.Sequence{Options: pipeline.Defaults(), Frames: name.Frames()}
		s.Overrides.Passes = passes
		s.Classic = true // the network is trained afterwards, on what the passes leave
		s.Preset, s.Sigma = name, pipeline.Sigma{Value: sigma}
		var noisy images
		for t, clean := range clip {
			noisy = append(noisy, clean.Clone())
			simulator.AddWhite(noisy[t], sigma, uint64(i*clipFrames+t+1))
		}
		results, err := s.All(context.Background(), noisy)
		if err != nil {
			return 0, err
		}
		for t, result := range results {
			psnr, err := clippedPSNR(clip[t], result.Image)
			if err != nil {
				return 0, err
			}
			sum += psnr
		}
	}
	return sum / float64(len(clips)*clipFrames), nil
}

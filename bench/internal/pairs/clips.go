package main

import (
	"context"
	"errors"
	"image"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/planner"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
	sim "github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/cases"
	"github.com/denoise/denoise/internal/simulator/scene"
)

const (
	// An example of a clip is four of its frames, two by two.
	clipSide   = side / 2
	clipFrames = 9

	codedShare  = 0.28 // of the clips
	chromaShare = 0.25 // of the coded ones
	bestShare   = 0.2  // of the presets
	burstShare  = 0.1  // have only a few frames
	nearShare   = 0.1  // reach less far than the preset does in video
	plainShare  = 0.07 // show next to nothing
	flashShare  = 0.24 // of the others show cells that flash
	fixedShare  = 0.25 // of those with a given sigma have a fixed pattern in their noise
)

// filmedKind is the kind of the clips that no codec has touched.
var filmedKind = kind{noises: []weightedNoise{
	{0.42, "", 12, 55},
	{0.24, "", 2.5, 12},
	{0.12, "photon", 0.25, 0.9},
	{0.04, "uneven", 0.3, 1},
	{0.12, "grain", 0.1, 0.9},
	{0.06, "camera", 0.1, 0.9},
}}

// A clip is noisy frames and their truths, with what the denoiser is told of them.
type clip struct {
	shots, truths []sim.Picture
	sigma         pipeline.Sigma
	video         bool
}

// clipExample draws clips until one is of use to the network for sequences.
func clipExample(ctx context.Context, rng *rand.Rand, photographs scene.Photographs) (planner.Example, error) {
	draw := filmed
	if sim.Chance(rng, codedShare) {
		draw = coded
	}
	for range mostDraws {
		c, err := draw(ctx, rng, photographs)
		if err != nil {
			return planner.Example{}, err
		}
		byFrame, err := c.examples(ctx, rng)
		if err != nil {
			return planner.Example{}, err
		}
		if len(byFrame) > 0 && isFair(byFrame[len(byFrame)/2][0]) {
			return tiled(rng, byFrame), nil
		}
	}
	return planner.Example{}, errors.New("the estimator fails on every clip")
}

// filmed draws a clip as a sensor gives it.
func filmed(_ context.Context, rng *rand.Rand, photographs scene.Photographs) (c clip, _ error) {
	paint := generalScene
	if sim.Chance(rng, 0.3) {
		paint = grainyGrayScene
	}
	ground, figure := paint(rng, photographs), paint(rng, photographs)
	if len(ground.Planes) != len(figure.Planes) {
		figure = sim.Turn(math.Pi/2).Apply(ground, nil)
	}
	if sim.Chance(rng, plainShare) {
		contrast := sim.OneOf(rng, 0, sim.Uniform(rng, 0, 0.1))
		ground.Map(func(v float64) float64 { return sim.White/2 + contrast*v })
	}
	motion, flashing := scene.AnyMotion(rng), sim.Chance(rng, flashShare)
	if flashing {
		motion = scene.Motion{Empty: true}
		dimming := sim.OneOf(rng, 0, rng.Float64())
		ground.Map(func(v float64) float64 { return dimming*v + sim.White/8 })
	}
	frames := motion.Film(ground, figure, clipSide, clipFrames)

	var chain sim.Chain
	chain, c.sigma = filmedKind.noise(rng).chain(rng, frames[0])
	if flashing {
		noise := chain.Shoot(frames[0], 0).Add(-1, chain.Truth(frames[0]))
		scene.AddFlashingCells(rng, frames, stat.StdDev(noise.Planes[0], nil))
	}
	fixed, patternSeed := 0.0, rng.Uint64()
	if !c.sigma.Auto && sim.Chance(rng, fixedShare) {
		fixed = sim.Uniform(rng, 0.2, 1)
	}
	for _, f := range frames {
		shot, truth := chain.Shoot(f, rng.Uint64()), chain.Truth(f)
		if fixed > 0 {
			own, pattern := shot.Add(-1, truth), chain.Shoot(f, patternSeed).Add(-1, truth)
			shot = truth.Clone().Add(math.Sqrt(1-fixed), own).Add(math.Sqrt(fixed), pattern)
		}
		c.shots = append(c.shots, shot)
		c.truths = append(c.truths, truth)
	}
	c.video = len(ground.Planes) == 1 && sim.Chance(rng, 0.5)
	return c, nil
}

// coded draws one plane of a clip that went through a codec.
func coded(ctx context.Context, rng *rand.Rand, photographs scene.Photographs) (clip, error) {
	size, plane := clipSide, func(f sim.VideoFrame) sim.Picture { return f.Luma }
	if sim.Chance(rng, chromaShare) {
		c := rng.IntN(2)
		size, plane = 2*clipSide, func(f sim.VideoFrame) sim.Picture { return f.Chroma.Channels(c, c+1) }
	}
	drawn := cases.DrawClip(rng, size, clipFrames, photographs)
	var noisy, clean []sim.Picture
	for _, f := range drawn.Frames {
		noisy = append(noisy, drawn.Shoot(f, rng.Uint64()))
		clean = append(clean, drawn.Truth(f))
	}
	shots, shotsErr := drawn.Codec.Of(ctx, noisy)
	truths, truthsErr := sim.Uncompressed.Of(ctx, clean)
	c := clip{sigma: pipeline.Sigma{Auto: true}, video: true}
	for i := range min(len(shots), len(truths)) {
		c.shots = append(c.shots, plane(shots[i]))
		c.truths = append(c.truths, plane(truths[i]))
	}
	return c, errors.Join(shotsErr, truthsErr)
}

// examples takes the clip through the pipeline, and returns those of each frame.
func (c clip) examples(ctx context.Context, rng *rand.Rand) ([][]planner.Example, error) {
	o := pipeline.Defaults()
	o.Sigma = c.sigma
	o.Workers = 1
	if sim.Chance(rng, bestShare) {
		o.Preset = preset.Best
	}
	reach, length := o.Preset.Frames(), len(c.shots)
	if sim.Chance(rng, nearShare) {
		reach = 1 + rng.IntN(reach-1)
	}
	if sim.Chance(rng, burstShare) {
		length = 2 + rng.IntN(length/2)
	}

	m := c.shots[0].Page(raster.Float32)
	m.Meta.Storage.Video = c.video
	first := page.New(m)
	if len(first.Channels) != len(c.shots[0].Planes) {
		return nil, nil
	}
	var shots, truths []frame.Frame
	for i := range length {
		shots = append(shots, c.shots[i].Frame(first.Layout))
		truths = append(truths, c.truths[i].Frame(first.Layout))
	}
	return pipeline.ClipExamples(ctx, first, shots[1:], truths, reach, o)
}

// tiled returns one example of four frames: three from the middle, as most of a video's are, and any other.
func tiled(rng *rand.Rand, byFrame [][]planner.Example) planner.Example {
	middle := len(byFrame) / 2
	var frames []planner.Example
	for _, i := range []int{middle - 1, middle, min(middle+1, len(byFrame)-1), rng.IntN(len(byFrame))} {
		frames = append(frames, byFrame[i][0])
	}
	join := func(part func(planner.Example) []frame.Plane) []frame.Plane {
		channels := slices.Repeat([]frame.Channel{{}}, len(part(frames[0])))
		whole := frame.New(frame.Layout{Width: side, Height: side, Channels: channels})
		for i, e := range frames {
			corner := image.Pt(i%2, i/2).Mul(clipSide)
			for c, plane := range part(e) {
				for y := range clipSide {
					copy(whole.Planes[c].Row(corner.Y + y)[corner.X:], plane.Row(y))
				}
			}
		}
		return whole.Planes
	}
	return planner.Example{
		Conditions: frames[0].Conditions,
		Noisy:      join(func(e planner.Example) []frame.Plane { return e.Noisy }),
		Estimate:   join(func(e planner.Example) []frame.Plane { return e.Estimate }),
		Truth:      join(func(e planner.Example) []frame.Plane { return e.Truth }),
	}
}

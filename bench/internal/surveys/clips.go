package main

import (
	"context"
	"math/rand/v2"

	"github.com/denoise/denoise/internal/noise/survey"
	sim "github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/cases"
	"github.com/denoise/denoise/internal/simulator/scene"
)

const (
	// clipFrames is enough for a codec to use each of its kinds of frame.
	clipFrames = 8
	// lumaExamples is how many of them give their luma. More would be too much alike.
	lumaExamples = 4
	// offGridShare is the share of the examples whose blocks lie off the grid, as after cropping.
	offGridShare = 0.25
)

// clipExamples returns the records of a clip that went through a codec: the luma of some
// frames, each plane of chroma, and a frame in RGB.
func clipExamples(seed uint64, cells int, photographs scene.Photographs) (records []byte, err error) {
	side := cells * survey.CellSide
	rng := rand.New(rand.NewPCG(seed, uint64(side*clipFrames)))
	clip := cases.DrawClip(rng, side, clipFrames, photographs)
	var noisy [][2]sim.Picture
	for _, f := range clip.Frames {
		noisy = append(noisy, [2]sim.Picture(clip.Shots(f, rng.Uint64(), 2)))
	}
	coded, err := clip.Codec.Shots(context.Background(), noisy)
	if err != nil {
		return nil, err
	}
	rng.Shuffle(len(coded), func(i, j int) { coded[i], coded[j] = coded[j], coded[i] })

	add := func(part func(shot int) sim.Picture) {
		shot := 0
		if sim.Chance(rng, offGridShare) {
			shot = 1
		}
		records = append(records, recordOf(clip.Kind, part(shot), part(1-shot), nil)...)
	}
	for _, shots := range coded[:lumaExamples] {
		add(func(shot int) sim.Picture { return shots[shot].Luma })
	}
	add(func(shot int) sim.Picture { return coded[lumaExamples][shot].RGB })
	for c := range 2 {
		add(func(shot int) sim.Picture { return tiledChroma(coded[c*clipFrames/2:], shot, c) })
	}
	return records, nil
}

// tiledChroma returns one plane of the chroma of four frames, as a picture of luma's size.
func tiledChroma(frames [][2]sim.VideoFrame, shot, c int) sim.Picture {
	half := frames[0][shot].Chroma.Width
	return sim.Draw(2*half, 2*half, 1, func(x, y, _ int) float64 {
		return frames[y/half*2+x/half][shot].Chroma.Row(c, y%half)[x%half]
	})
}

package main

import (
	"log"
	"math"

	"github.com/denoise/denoise/internal/pipeline"
	"github.com/denoise/denoise/internal/refine"
)

// row is one recipe and the grid on which it is tuned.
type row struct {
	pipeline.Recipe
	sigmas []float64
	axes   []axis
	moves  []point
	margin float64 // the gain in dB that a move must bring
	params func(at point, sigma float64) pipeline.Params
}

var sigmas = []float64{1, 2.5, 5, 10, 15, 20, 25, 50, 100}

var rows = []row{
	paperRow(pipeline.Phi, 5, sigmas), paperRow(pipeline.L0, 11, sigmas), paperRow(pipeline.L1, -9, sigmas),
	paperRow(pipeline.Psi, -9, sigmas[2:]), // below the paper's sigmas its patches are dense, and very slow
	presetRow(pipeline.Fast, 0.5, 8, shape{size: 1, group: 16, heavyGroup: 32, width: 16, height: 8}),
	presetRow(pipeline.Balanced, 0.36, 7, shape{size: 1, group: 24, heavyGroup: 48, width: 16, height: 16}),
	presetRow(pipeline.Best, 0.3, 8,
		shape{size: 1.25, group: 32, heavyGroup: 48, width: 48, height: 40},
		shape{size: 1, group: 48, heavyGroup: 64, width: 32, height: 32},
		shape{size: 0.75, group: 64, heavyGroup: 64, width: 32, height: 24}),
}

func (r row) name() string {
	if r.Preset == pipeline.Paper {
		return string(r.Penalty)
	}
	return string(r.Preset)
}

// tune finds a knot for each sigma, starting from that of the sigma before.
func (r row) tune(set images) ([]pipeline.Knot, error) {
	at := startOf(r.axes)
	var knots []pipeline.Knot
	for _, sigma := range r.sigmas {
		best, psnr, err := climb(r.axes, at, r.moves, r.margin, func(p point) (float64, error) {
			return set.psnr(r.Recipe, sigma, r.params(p, sigma))
		})
		if err != nil {
			return nil, err
		}
		at = best
		knots = append(knots, pipeline.Knot{Sigma: sigma, Params: r.params(at, sigma)})
		log.Printf("%s, sigma %g: %.3f dB at %v", r.name(), sigma, psnr, at)
	}
	return knots, nil
}

// paperRow searches the grids of section 4.2: e from 6 to 16 by 2, and lambda
// on the powers of 2^(1/8). Its axis counts those from the one nearest to the
// penalty's unit, and starts at the given count.
func paperRow(penalty pipeline.Penalty, start int, sigmas []float64) row {
	return row{
		Recipe: pipeline.Recipe{Preset: pipeline.Paper, Penalty: penalty},
		sigmas: sigmas,
		axes:   []axis{{-48, start, 48}, {3, 3, 8}},
		moves:  append(unitMoves(2), point{1, 1}, point{-1, 1}),
		params: func(at point, sigma float64) pipeline.Params {
			unit := penalty.LambdaUnit(sigma)
			lambda := math.Exp2((math.Round(8*math.Log2(unit)) + float64(at[0])) / 8)
			return pipeline.Params{Pilot: pipeline.Pilot{Size: 2 * at[1], Stride: 1, Lambda: lambda / unit}}
		},
	}
}

// shape is what a preset's time allows one pass. Its size is a share of the tuned
// patch size. References lie a patch apart, so the cost of a pixel changes little
// with that size.
type shape struct {
	size                 float64
	group, width, height int
	heavyGroup           int
}

// From heavyNoise on the pilot keeps few coefficients and is quick, and small
// groups average too little. Passes then take their heavyGroup, from a window
// that is wider and higher by 16 and 8.
const heavyNoise = 50

// The axes of a preset. Only one with several passes has the last two.
const (
	pilotLambda = iota
	pilotSize
	patchSize
	firstNoise
	firstFeed
	dither
	laterNoise
	laterFeed
)

// presetRow tunes a pilot whose stride is the given share of its size, and the
// passes that follow it, whose patch size costs too much below the smallest.
func presetRow(preset pipeline.Preset, stride float64, smallest int, passes ...shape) row {
	axes := []axis{
		pilotLambda: {-8, 3, 16}, pilotSize: {4, 4, 10}, patchSize: {smallest, 8, 14},
		firstNoise: {-4, 1, 6}, firstFeed: {0, 1, 10}, dither: {0, 2, 6},
	}
	if len(passes) > 1 {
		axes = append(axes, axis{-4, 1, 6}, axis{0, 4, 10})
		axes[patchSize].hi = 13
	}
	share := func(size int, of float64) int { return int(math.Round(float64(size) * of)) }
	return row{
		Recipe: pipeline.Recipe{Preset: preset, Penalty: pipeline.Phi},
		sigmas: []float64{1, 2.5, 5, 10, 15, 25, 50, 100},
		axes:   axes, moves: unitMoves(len(axes)), margin: 0.003,
		params: func(at point, sigma float64) pipeline.Params {
			size := 2 * at[pilotSize]
			p := pipeline.Params{Pilot: pipeline.Pilot{
				Size: size, Stride: share(size, stride), Lambda: math.Exp2(float64(at[pilotLambda]) / 8), Weighted: true, Taper: 2,
			}}
			for i, s := range passes {
				size, noise, feed := share(at[patchSize], s.size), at[firstNoise], 0.04*float64(at[firstFeed])
				if i > 0 {
					noise, feed = at[laterNoise], 0.02*float64(at[laterFeed])
				}
				if sigma >= heavyNoise {
					s.group, s.width, s.height = s.heavyGroup, s.width+16, s.height+8
				}
				p.Passes = append(p.Passes, refine.Options{
					Size: size, Group: s.group, Step: size, Width: s.width, Height: s.height,
					Noise: math.Exp2(float64(noise) / 4), Feedback: feed, Repulsion: 0.08 * float64(at[dither]), Taper: 1,
				})
			}
			return p
		},
	}
}

package main

import (
	"log"
	"math"

	"github.com/denoise/denoise/internal/engine/preset"
)

// row is one method and the grid on which it is tuned.
type row struct {
	preset.Method
	sigmas []float64
	axes   []axis
	moves  []point
	margin float64 // the gain in dB that a move must bring
	steps  func(at point, sigma float64) preset.Steps
}

var sigmas = []float64{1, 2.5, 5, 10, 15, 20, 25, 50, 100}

var rows = []row{
	paperRow(preset.Phi, 5, sigmas), paperRow(preset.L0, 11, sigmas), paperRow(preset.L1, -9, sigmas),
	paperRow(preset.Psi, -9, sigmas[2:]), // below the paper's sigmas its patches are dense, and very slow
	presetRow(preset.Fast, 0.42, 8, shape{size: 1, group: 24, heavyGroup: 32, width: 16, height: 16}),
	presetRow(preset.Balanced, 0.36, 7, shape{size: 1, group: 24, heavyGroup: 48, width: 32, height: 24}),
	presetRow(preset.Best, 0.3, 8,
		shape{size: 1.25, group: 32, heavyGroup: 48, width: 48, height: 40},
		shape{size: 1, group: 48, heavyGroup: 64, width: 48, height: 40},
		shape{size: 0.75, group: 64, heavyGroup: 64, width: 48, height: 40}),
}

// networks end the presets that have one. Only their share is searched: more views
// are always cleaner, and these are as many as the presets' time allows.
var networks = map[preset.Name]preset.Network{preset.Balanced: {Views: 1, Light: true}, preset.Best: {Views: 2}}

func (r row) name() string {
	if r.Preset == preset.Paper {
		return string(r.Penalty)
	}
	return string(r.Preset)
}

// tune finds a knot for each sigma, starting from that of the sigma before.
func (r row) tune(set images) ([]preset.Knot, error) {
	at := startOf(r.axes)
	var knots []preset.Knot
	for _, sigma := range r.sigmas {
		best, psnr, err := climb(r.axes, at, r.moves, r.margin, func(p point) (float64, error) {
			return set.psnr(r.Method, sigma, r.steps(p, sigma))
		})
		if err != nil {
			return nil, err
		}
		at = best
		knots = append(knots, preset.Knot{Sigma: sigma, Steps: r.steps(at, sigma)})
		log.Printf("%s, sigma %g: %.3f dB at %v", r.name(), sigma, psnr, at)
	}
	return knots, nil
}

// withNetwork returns the knots with the row's network, if it has one, at its best share.
func (r row) withNetwork(knots []preset.Knot, set images) ([]preset.Knot, error) {
	network, ok := networks[r.Preset]
	if !ok {
		return knots, nil
	}
	const parts, margin = 4, 0.003
	var ended []preset.Knot
	for _, k := range knots {
		steps := func(at point) preset.Steps {
			network.Share = float64(at[0]) / parts
			return append(k.Steps.Classic(), network)
		}
		best, psnr, err := climb([]axis{{hi: parts}}, point{parts}, unitMoves(1), margin, func(p point) (float64, error) {
			return set.psnr(r.Method, k.Sigma, steps(p))
		})
		if err != nil {
			return nil, err
		}
		ended = append(ended, preset.Knot{Sigma: k.Sigma, Steps: steps(best)})
		log.Printf("%s, sigma %g: %.3f dB with %g of the network", r.name(), k.Sigma, psnr, network.Share)
	}
	return ended, nil
}

// paperRow searches the grids of section 4.2: e from 6 to 16 by 2, and lambda
// on the powers of 2^(1/8). Its axis counts those from the one nearest to the
// penalty's unit, and starts at the given count.
func paperRow(penalty preset.Penalty, start int, sigmas []float64) row {
	return row{
		Method: preset.Method{Preset: preset.Paper, Penalty: penalty},
		sigmas: sigmas,
		axes:   []axis{{-48, start, 48}, {3, 3, 8}},
		moves:  append(unitMoves(2), point{1, 1}, point{-1, 1}),
		steps: func(at point, sigma float64) preset.Steps {
			unit := penalty.LambdaUnit(sigma)
			lambda := math.Exp2((math.Round(8*math.Log2(unit)) + float64(at[0])) / 8)
			return preset.Steps{preset.Pilot{Size: 2 * at[1], Stride: 1, Lambda: lambda / unit}}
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
// groups average too little. Passes then take their heavyGroup, from an area
// that is wider and higher by 16 and 8.
const heavyNoise = 50

// The axes of a preset. Only one with several passes has the last two.
const (
	pilotLambda = iota
	pilotSize
	patchSize
	firstNoise
	firstFeedback
	repulsion
	laterNoise
	laterFeedback
)

// presetRow tunes a pilot whose stride is the given share of its size, and the
// passes that follow it, whose patch size costs too much below the smallest.
func presetRow(name preset.Name, stride float64, smallest int, passes ...shape) row {
	axes := []axis{
		pilotLambda: {-8, 3, 16}, pilotSize: {4, 4, 10}, patchSize: {smallest, 8, 14},
		firstNoise: {-4, 1, 6}, firstFeedback: {0, 1, 10}, repulsion: {0, 2, 6},
	}
	if len(passes) > 1 {
		axes = append(axes, axis{-4, 1, 6}, axis{0, 4, 10})
		axes[patchSize].hi = 13
	}
	share := func(size int, of float64) int { return int(math.Round(float64(size) * of)) }
	return row{
		Method: preset.Method{Preset: name, Penalty: preset.Phi},
		sigmas: []float64{1, 2.5, 5, 10, 15, 25, 50, 100},
		axes:   axes, moves: unitMoves(len(axes)), margin: 0.003,
		steps: func(at point, sigma float64) preset.Steps {
			size := 2 * at[pilotSize]
			p := preset.Steps{preset.Pilot{
				Size: size, Stride: share(size, stride), Lambda: math.Exp2(float64(at[pilotLambda]) / 8), Weighted: true, Taper: 2,
			}}
			for i, s := range passes {
				size, noise, feedback := share(at[patchSize], s.size), at[firstNoise], 0.04*float64(at[firstFeedback])
				if i > 0 {
					noise, feedback = at[laterNoise], 0.02*float64(at[laterFeedback])
				}
				if sigma >= heavyNoise {
					s.group, s.width, s.height = s.heavyGroup, s.width+16, s.height+8
				}
				p = append(p, preset.Groups{
					Size: size, Group: s.group, Step: size, Width: s.width, Height: s.height,
					Noise: math.Exp2(float64(noise) / 4), Feedback: feedback, Repulsion: 0.08 * float64(at[repulsion]), Taper: 1,
				})
			}
			return p
		},
	}
}

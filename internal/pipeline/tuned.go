package pipeline

import "github.com/denoise/denoise/internal/refine"

// Starting values from the paper's grids.
var tuned = map[Recipe][]Knot{
	{Paper, Phi}: {{20, Params{Pilot: Pilot{Size: 8, Stride: 1, Lambda: 1.83}}}, {25, Params{Pilot: Pilot{Size: 10, Stride: 1, Lambda: 1.83}}}, {100, Params{Pilot: Pilot{Size: 16, Stride: 1, Lambda: 1.83}}}},
	{Paper, Psi}: {{5, Params{Pilot: Pilot{Size: 6, Stride: 1, Lambda: 0.5}}}, {100, Params{Pilot: Pilot{Size: 8, Stride: 1, Lambda: 1.2}}}},
	{Paper, L0}:  {{25, Params{Pilot: Pilot{Size: 8, Stride: 1, Lambda: 4}}}, {100, Params{Pilot: Pilot{Size: 12, Stride: 1, Lambda: 4.8}}}},
	{Paper, L1}:  {{25, Params{Pilot: Pilot{Size: 6, Stride: 1, Lambda: 1.54}}}, {100, Params{Pilot: Pilot{Size: 8, Stride: 1, Lambda: 2.2}}}},
	{Fast, Phi}:  both(Params{Pilot: Pilot{Size: 10, Stride: 2, Lambda: 1.6, Weighted: true, Taper: 2}}),
	{Balanced, Phi}: both(Params{Pilot{Size: 10, Stride: 2, Lambda: 1.54, Weighted: true, Taper: 2}, []refine.Options{
		{Size: 8, Group: 48, Step: 8, Width: 32, Height: 24, Noise: 1, Feed: 0.07, Dither: 0.2, Taper: 1}}}),
	{Best, Phi}: both(Params{Pilot{Size: 12, Stride: 2, Lambda: 1.54, Weighted: true, Taper: 2}, []refine.Options{
		{Size: 8, Group: 64, Step: 5, Width: 32, Height: 32, Noise: 1, Feed: 0.07, Dither: 0.2, Taper: 1},
		{Size: 7, Group: 64, Step: 5, Width: 32, Height: 32, Noise: 1, Dither: 0.15, Taper: 1}}}),
}

func both(p Params) []Knot { return []Knot{{1, p}, {100, p}} }

package main

import (
	"image"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/noise/estimate"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
)

// snapshot returns what a camera makes of a dim room. Its scene is softer and
// plainer than a published photograph, its noise has a tail of low frequencies, and
// the estimator must find that noise in the picture.
func snapshot(r *rand.Rand, photographs []*image.RGBA) (shot, error) {
	const snapshotDrawnShare, snapshotGrayShare = 0.25, 0.2
	clean, _, err := scene(r, photographs, logUniform(r, 0.9, 3.5), snapshotDrawnShare)
	if err != nil {
		return shot{}, err
	}
	clean = plain([3]float64{40, 40, 40}).plus(uniform(r, 0.3, 0.75), clean.blurred(uniform(r, 0.4, 1.4)))
	grain := developedGrain(r, len(clean))
	if chance(r, 0.4) {
		grain = demosaicedGrain(r)
	}
	grain = grain.opponent()
	for c, plane := range grain {
		floats.AddScaled(plane, rms(plane)*uniform(r, 0, 0.45+0.15*float64(min(c, 1))), field(r, logUniform(r, 1.3, 4.5)))
	}
	grain = grain.colours()
	for _, plane := range grain {
		floats.Scale(logNormal(r, 0.12), normalised(plane))
	}
	if chance(r, snapshotGrayShare) {
		clean, grain = clean[1:2], grain[1:2]
	}
	makeUneven(r, grain, clean, 0.7)
	noisy := clean.plus(logUniform(r, 4, 28), grain)
	if chance(r, 0.5) {
		if noisy, err = compress(clean.plus(logUniform(r, 2, 9), grain), 85+r.IntN(14)); err != nil {
			return shot{}, err
		}
	}
	return estimated(r, noisy, clean), nil
}

// estimated returns the shot with the spectra that the estimator finds in it. Where
// that fails outright, the network could not make up for it, and they are measured.
func estimated(r *rand.Rand, noisy, clean picture) shot {
	const mostError = 2
	model, s, factor := estimate.Noise(page.New(noisy.raster()), 1), shot{noisy: noisy, clean: clean}, logNormal(r, 0.1)
	if len(model.Spectra) != len(clean) || model.IsWhite() {
		return measured(r, noisy, clean)
	}
	for c, plane := range noisy.plus(-1, clean).opponent() {
		if ratio := math.Sqrt(model.Spectra[c].Variance()) / rms(plane); !(ratio > 1.0/mostError && ratio < mostError) {
			return measured(r, noisy, clean)
		}
		s.spectra = append(s.spectra, model.Spectra[c].Scaled(factor*factor))
	}
	return s
}

// demosaicedGrain returns the noise in a simulated photograph of a gray card.
func demosaicedGrain(r *rand.Rand) picture {
	card := simulator.Paint(raster.Layout{Width: side, Height: side, Model: raster.RGB}, func(_, _, _ int) float64 { return 120 })
	photograph, grain := simulator.Camera(logUniform(r, 60, 300)).Shoot(simulator.Of(card), r.Uint64()).Page(raster.Uint8), newPicture(3)
	for c, plane := range grain {
		for i := range plane {
			plane[i] = simulator.At(photograph, i%side, i/side, c)
		}
		floats.AddConst(-stat.Mean(plane, nil), plane)
	}
	return grain.blurred(uniform(r, 0, 0.7))
}

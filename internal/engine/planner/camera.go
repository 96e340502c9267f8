package planner

import (
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/filter/network"
	"github.com/denoise/denoise/internal/picture/raster"
)

// This file has what a plan gains where luma's noise is correlated, as a camera's is.

const (
	// Demosaicing alone crowds the noise of chroma by 3 to 5, and a camera's smoothing by 9 or
	// more. What is left after that tells little of the light that the noise held.
	unsmoothedCrowding, smoothedCrowding = 6, 9

	// A gamma-coded picture's mean may rise, or fall, by these shares of sigma. The mean of
	// the light is above that of the values, except where black has cut the noise off.
	mostRise, mostFall = 1, 0.35

	// cameraShare is how much of the camera network's correction is applied. Real noise is never
	// quite the simulated one, and there the filters' errors and the network's partly cancel.
	cameraShare = 0.8
)

// isCoded reports whether the picture is a photograph in gamma-coded colours. Where a file is
// silent, 8 bits are the sign: linear data need more.
func (r Request) isCoded() bool {
	p := r.Picture
	if !p.IsRGB() || !p.Scale.Integer || r.Noise.Spectra[0].IsWhite() {
		return false
	}
	return p.Light == raster.GammaCoded || p.Light == raster.UnknownLight && p.Scale.Step() == 1
}

// relight returns the share of the light that a coded picture gets back.
func (r Request) relight() float64 {
	if !r.isCoded() || r.Preset == preset.Paper || r.Noise.Compression { // a codec errs in the coded values
		return 0
	}
	smoothed := (r.Noise.Spectra[1].Crowding() - unsmoothedCrowding) / (smoothedCrowding - unsmoothedCrowding)
	return 1 - min(max(smoothed, 0), 1)
}

// sigmaInSamples returns that of the noise which the request asks to remove.
func (r Request) sigmaInSamples() float64 {
	scale := r.Picture.Scale
	return min(r.Noise.Sigma()*r.Strength*scale.Step()/scale.Unit, largestSigma)
}

// cameras returns the runs of the camera network: one for colour, and else one for each plane.
func (r Request) cameras(plan Plan, step preset.Network) (runs []network.Camera) {
	axes, spectra := opponentAxes(len(r.Picture.Channels)), plan.unitSpectra()
	shares := make([]float64, len(spectra))
	for i := range shares {
		shares[i] = cameraShare * heeding(r.Strength)
		if i > 0 {
			shares[i] = cameraShare * heeding(r.Strength*r.Chroma)
		}
	}
	together := 1
	if r.isNoisyInColour(plan.Spectra) {
		together = len(spectra)
	}
	for first := 0; first < len(spectra); first += together {
		end := first + together
		run := network.Camera{
			Conditions: network.Conditions{Spectra: spectra[first:end], Thorough: len(groupPasses(plan.Steps)) > 1},
			Axes:       axes[first:end],
			Shares:     shares[first:end],
			Sigma:      r.sigmaInSamples(),
			Views:      step.Views,
		}
		if together > 1 && r.isCoded() {
			run.Ends = r.ends()
		}
		runs = append(runs, run)
	}
	return runs
}

// heeding returns the share of the network's correction that leaves a user's factor on sigma
// its effect. The network has learned to make up for a wrong sigma, and would do so for that.
func heeding(factor float64) float64 { return min(factor*factor, 1/factor) }

func (r Request) ends() *network.Ends {
	scale := r.Picture.Scale
	ends := &network.Ends{Span: (scale.White - scale.Black) / scale.Unit}
	for c := range r.Picture.Channels {
		ends.Black = append(ends.Black, scale.Sample(c, scale.Black))
	}
	return ends
}

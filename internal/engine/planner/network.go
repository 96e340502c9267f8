package planner

import (
	"cmp"
	"slices"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/engine/stage"
	"github.com/denoise/denoise/internal/noise"
)

// network returns how a network for white noise ends the plan's steps.
func (r Request) network(plan Plan, step preset.Network) *Network {
	trust := r.trust()
	shares := slices.Repeat([]float64{step.Share * trust.Chroma}, len(plan.Spectra))
	shares[0] = step.Share
	// Chroma may be coarse, as after subsampling. The weights for white noise do well on that.
	spectra := slices.Repeat(plan.unitSpectra()[:1], len(plan.Spectra))
	n := &Network{
		NetworkOptions: stage.NetworkOptions{
			Spectra:    spectra,
			Colour:     r.isNoisyInColour(plan.Spectra),
			Stabilised: r.Noise.DependsOnBrightness(),
			Thorough:   len(groupPasses(plan.Steps)) > 1,
			Light:      step.Light,
			Views:      step.Views,
			Strength:   trust.Strength,
			Shares:     shares,
		},
		// The network brightens a faint star without dimming the sky that its light was
		// spread over. A plan that conserves puts that right at its end.
		KeepLight: !plan.Conserve,
	}
	if trust.Fine != 1 || trust.Medium != 1 || trust.Coarse != 1 {
		n.Temper = &stage.Shares{Fine: trust.Fine, Medium: trust.Medium, Coarse: trust.Coarse}
	}
	return n
}

// trust returns how far the network is trusted on the picture's noise.
func (r Request) trust() preset.Trust {
	if r.Noise.DependsOnBrightness() {
		return *cmp.Or(r.Overrides.PhotonTrust, &preset.PhotonTrust)
	}
	return preset.FullTrust
}

// isNoisyInColour reports whether the planes are those of an RGB picture, with noise of like
// strength. If the channels share their noise, chroma holds only traces of luma's. In units
// of those it is unlike anything that the network has seen, and it would draw them into luma.
func (r Request) isNoisyInColour(spectra []noise.Spectrum) bool {
	const mostRatio = 5 * 5 // of the variances
	isTrace := func(s noise.Spectrum) bool { return s.Variance()*mostRatio < spectra[0].Variance() }
	allFiltered := len(spectra) == len(r.Picture.Channels)
	return r.Picture.IsRGB() && allFiltered && !slices.ContainsFunc(spectra, isTrace)
}

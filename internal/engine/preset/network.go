package preset

import (
	"slices"

	"github.com/denoise/denoise/internal/engine/stage"
	"github.com/denoise/denoise/internal/noise"
)

// Network corrects the estimate with what was learned from pictures.
type Network struct {
	Views int // how many to average
	// Light takes a narrower network for gray. A run costs the same for one plane as for
	// three, so the full one would take longer on gray than all the steps before it.
	// Photon noise gets the full one all the same: the narrow one fails on single photons.
	Light bool
	// Share is how much of its correction is applied. Under faint noise the estimate is
	// already so near the truth that the network errs by as much as it mends.
	Share float64
}

// Classic returns the steps without those that were learned from pictures.
func (s Steps) Classic() Steps {
	return slices.DeleteFunc(slices.Clone(s), func(step Step) bool {
		_, learned := step.(Network)
		return learned
	})
}

// Trust says how far the network is followed on one kind of noise.
type Trust struct {
	Level float64 // multiplies the noise that it assumes
	// The shares of its correction that are applied: in the first plane, at each scale of
	// stage.Temper, and in the others.
	Fine, Medium, Coarse, Chroma float64
}

var fullTrust = Trust{1, 1, 1, 1, 1}

// Uncalibrated is for noise that training simulates exactly, such as that of JPEG compression.
var Uncalibrated = Calibration{fullTrust, fullTrust}

// A Calibration adapts the network to real noise, which is never quite the noise
// that it was trained on. White Gaussian noise needs none.
type Calibration struct {
	Photon     Trust // white noise that grows with brightness
	Correlated Trust
}

func (n Network) add(b *builder) error {
	if n.Share == 0 {
		return nil
	}
	trust := fullTrust
	if slices.ContainsFunc(b.spectra, func(s noise.Spectrum) bool { return !s.IsWhite() }) {
		trust = b.Calibration.Correlated
	} else if len(b.Stabilisers) > 0 {
		trust = b.Calibration.Photon
	}
	shares := slices.Repeat([]float64{n.Share * trust.Chroma}, len(b.spectra))
	shares[0] = n.Share
	estimate := b.list.Last()
	b.list.Add(stage.Network(b.blotched, estimate, stage.NetworkOptions{
		Spectra: b.spectra, Colour: b.isNoisyInColour(), Thorough: b.passes > 1,
		Light: n.Light && len(b.Stabilisers) == 0, Views: n.Views, Level: trust.Level, Shares: shares, Workers: b.Workers,
	}))
	if luma := (stage.Shares{Fine: trust.Fine, Medium: trust.Medium, Coarse: trust.Coarse}); luma != (stage.Shares{Fine: 1, Medium: 1, Coarse: 1}) {
		b.list.Add(stage.Temper(estimate, b.list.Last(), luma))
	}
	if !b.Conserve {
		// The network brightens a faint star without dimming the sky that its light was
		// spread over. A plan that conserves puts that right at its end.
		corrected, none := b.list.Last(), func(int, float32) float32 { return 0 }
		tally := b.list.Add(stage.Tally(b.noisy, corrected, nil))
		b.list.Add(stage.Conserve(corrected, b.list.Add(stage.Spread(tally, none)), nil))
	}
	return nil
}

// isNoisyInColour reports whether the planes are those of an RGB picture, with noise of like
// strength. If the channels share their noise, chroma holds only traces of luma's. In units
// of those it is unlike anything that the network has seen, and it would draw them into luma.
func (b *builder) isNoisyInColour() bool {
	const mostRatio = 5 * 5 // of the variances
	return b.rgb && len(b.Spectra) == len(b.list[0].Output) &&
		!slices.ContainsFunc(b.Spectra, func(s noise.Spectrum) bool { return s.Variance()*mostRatio < b.Spectra[0].Variance() })
}

func (n Network) towards(other Step, share float64) Step {
	if o, ok := other.(Network); ok {
		n.Share += share * (o.Share - n.Share)
	}
	return n
}

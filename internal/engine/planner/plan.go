package planner

import (
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/engine/stage"
	"github.com/denoise/denoise/internal/filter/network"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

// A Plan says which stages a picture gets, and with what settings. No decision is left
// in it. It describes the noise in the picture's samples.
type Plan struct {
	// Stabilisers, if any, even out the noise over brightness: one for each channel,
	// or one for their mean.
	Stabilisers []*noise.Stabiliser
	// Spectra has the stabilised noise along the leading axes of the opponent colour
	// space, the orthonormal DCT across the channels. Further axes stay as they are.
	Spectra []noise.Spectrum
	// Levels, if not empty, has for each spectrum its level at each place.
	Levels []*frame.Map
	// Units has, for a frame with neighbours, those of each plane that is filtered.
	Units []frame.Units
	// Odd says that a hasty pass only fills the gaps in this frame.
	Odd bool

	Penalty preset.Penalty
	// Coarse, if set, removes colour blotches before the steps.
	Coarse *Coarse
	Steps  preset.Steps
	// Network, if set, is how the last of the steps runs under white noise, or after passes across frames.
	Network *Network

	// Bounds, if not empty, has for each spectrum the most that may be removed at any place.
	Bounds []noise.Spectrum
	// Relight is the share of the light that went with the noise, which is given back.
	Relight float64
	// Cameras, if any, are how the last of the steps runs under correlated noise.
	Cameras []network.Camera
	// Conserve keeps the range of each neighbourhood, and its light to within the
	// share Drift. Its samples may fall and rise by so much more.
	Conserve   bool
	Drift      float64
	Fall, Rise float64
	// Clipping, if set, has a bias to undo.
	Clipping *noise.Clipping
}

// Coarse is a pilot on reduced chroma.
type Coarse struct {
	Pilot   preset.Pilot
	Spectra []noise.Spectrum // of the reduced planes
}

// Network is the learned correction, and what is done to its result.
type Network struct {
	stage.NetworkOptions
	// Temper, if set, has the shares of the correction of luma that are kept.
	Temper *stage.Shares
	// KeepLight gives each neighbourhood the light of the noisy planes.
	KeepLight bool
}

// unitSpectra returns the spectra as the filters meet them: with a variance of 1.
func (p Plan) unitSpectra() (spectra []noise.Spectrum) {
	for _, s := range p.Spectra {
		spectra = append(spectra, s.Scaled(1/s.Variance()))
	}
	return spectra
}

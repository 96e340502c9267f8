// Package noise is the model of a picture's noise: a random field with its own spectrum in
// each opponent plane, whose strength depends on brightness through a curve and on place
// through a map. All values are on the 0-255 scale of [frame.Scale].
//
// Package estimate finds the model in a picture, and package compare how much of the noise
// is the same in neighbouring frames.
package noise

import (
	"math"
	"slices"

	"github.com/denoise/denoise/internal/picture/frame"
)

// A Model describes the noise of one image.
type Model struct {
	// Spectra has the noise of each plane, after the Curves have stabilised it.
	// The planes are the orthonormal DCT across the colour channels: for RGB,
	// luma, red against blue, and green against both. Spectra is empty if Doubt says why.
	Spectra []Spectrum

	// Curves has the dependence of each colour channel's noise on the channel's
	// value. It is empty if there is none, and the noise is Gaussian but for
	// clipping. An RGB image whose channels share their noise, as a camera's do,
	// has one curve for the luma plane alone, over the mean of the channels. A curve
	// with one knot is a scale for its channel.
	Curves []Curve

	// Unrelated says that the channels differ widely in their noise and show different things,
	// as measurements do that merely share a file.
	Unrelated bool

	// Levels has, for each plane, how its noise varies from place to place. It is
	// empty if it does not.
	Levels []*frame.Map

	// Unevenness is the mean size of the logarithm of luma's variance over its median, from
	// one cell of 16 pixels to another.
	Unevenness float64

	// Tails is the excess kurtosis of the noise's finest detail: 0 if it is Gaussian, and
	// about 2 for Laplace's distribution.
	Tails float64

	// Low and High bound the brightness of nearly all of the image.
	Low, High float64

	// Compression says that the noise is that of the picture's compression.
	Compression bool

	// Texture is the share of luma's detail that is no noise, from 0 in a plain picture towards 1.
	Texture float64

	// Sparsity is the share of the picture that has strong detail and no faint detail, as a
	// lattice or a drawing has. It is 0 if luma's noise is coarse.
	Sparsity float64

	// Unsure says that the noise could hardly be told from texture, so that most of it may
	// have been left out of the model.
	Unsure bool

	// Doubt, if not empty, says in a few words why the noise is unknown.
	Doubt string
}

// Sigma returns the standard deviation of the noise in one sample, as a root
// mean square over the image and its channels. For noise that does not depend
// on brightness it is the figure before clipping.
func (m *Model) Sigma() float64 {
	var variance float64
	for _, s := range m.Spectra {
		variance += s.Variance() / float64(len(m.Spectra))
	}
	return math.Sqrt(variance)
}

// IsWhite reports whether the noise is white in every plane.
func (m *Model) IsWhite() bool {
	for _, s := range m.Spectra {
		if !s.IsWhite() {
			return false
		}
	}
	return true
}

// IsPlain reports whether Sigma says all: the noise is white, and the same at
// any brightness and in every channel.
func (m *Model) IsPlain() bool {
	for _, s := range m.Spectra {
		if s.Variance() != m.Spectra[0].Variance() {
			return false
		}
	}
	return len(m.Curves) == 0 && m.IsWhite()
}

// DependsOnBrightness reports whether any curve is more than a scale.
func (m *Model) DependsOnBrightness() bool {
	return slices.ContainsFunc(m.Curves, func(c Curve) bool { return len(c) > 1 })
}

// LumaOnly reports whether the one curve is for the luma plane of a colour image.
func (m *Model) LumaOnly() bool { return len(m.Curves) == 1 && len(m.Spectra) > 1 }

// Scaled returns the model with its sigma multiplied by a factor.
func (m *Model) Scaled(factor float64) *Model {
	scaled := *m
	scaled.Spectra = nil
	for _, s := range m.Spectra {
		scaled.Spectra = append(scaled.Spectra, s.Scaled(factor*factor))
	}
	return &scaled
}

package network

import (
	"math"

	"github.com/denoise/denoise/internal/noise"
)

// Conditions are what the network is told besides the pictures.
type Conditions struct {
	// Spectra has the noise of one gray plane, or of luma and two planes of
	// chroma. Only their shapes count.
	Spectra []noise.Spectrum
	// Thorough says that the estimate has been through several group passes.
	Thorough bool
	// Shared takes its place after passes across frames. It is the share of the noise that is
	// the same in the neighbouring frames, and so was not averaged away.
	Shared float64
}

const conditionCount = 6

// Vector returns the conditions as the network takes them: two measures of how
// correlated luma's noise is, the same for chroma, gray, and thorough or shared. All are 0
// for white noise in colour after one pass, and seldom above 1.
func (c Conditions) Vector() (v [conditionCount]float32) {
	const mostLogCrowding = 3
	for i, s := range c.Spectra {
		at, share := 0, 1.0
		if i > 0 {
			at, share = 2, 0.5
		}
		v[at] += float32(share * math.Log(s.Crowding()) / mostLogCrowding)
		v[at+1] += float32(share * (s.Covariance(1, 0) + s.Covariance(0, 1)) / (2 * s.Variance()))
	}
	if len(c.Spectra) == 1 {
		v[4] = 1
	}
	v[5] = float32(c.Shared)
	if c.Thorough {
		v[5] = 1
	}
	return v
}

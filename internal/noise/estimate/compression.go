package estimate

import (
	"math"
	"slices"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

// withCompression adds to a model the noise of the picture's compression. Blocking
// and ringing are the rounding of DCT coefficients.
// Their variance is bounded by the steps, and follows those of the low frequencies,
// where a picture has coefficients to round.
func (e *estimator) withCompression(m *noise.Model) *noise.Model {
	p := e.picture
	q := p.Quantisation
	if q == nil || e.contrast == 0 {
		return m
	}
	n := len(p.Channels)
	// One plane of n channels holds n times the variance that each of them has.
	variance := func(tuned, step float64) float64 {
		return float64(n) * tuned * math.Pow(step/typicalStep, e.RingingRise)
	}
	ringing := slices.Repeat([]noise.Spectrum{{{Variance: variance(e.ChromaRinging, q.Chroma), GrainX: grainOf(q.Subsampling.X), GrainY: grainOf(q.Subsampling.Y)}}}, n)
	ringing[0] = noise.White(variance(e.Ringing*(1+e.DrawnRinging*square(e.drawn)), q.Luma))
	if limit := ringingShare * square(e.contrast); ringing[0].Variance() > limit {
		ringing[0] = noise.White(max(limit, e.floor))
	}
	if m.Doubt != "" {
		return &noise.Model{Spectra: ringing, Compression: true}
	}
	// Compression also rounds the noise of the flattest blocks away.
	hidden := 1.0
	if luma := m.Spectra[0]; luma.Crowding() >= noise.Coarse {
		hidden += e.DeadZone * roundedAway(q, luma.DCT(side)[side+1])
	}
	for c, s := range ringing {
		// As far as the estimate is the stronger, it has seen this noise already.
		unseen := s.Variance() / (s.Variance() + hidden*m.Spectra[c].Variance())
		m.Spectra[c] = slices.Concat(m.Spectra[c].Scaled(hidden), s.Scaled(unseen))
		if c == 0 && unseen > dominant {
			m.Curves, m.Levels, m.Compression = nil, nil, true
		}
	}
	return m
}

// Whatever the steps, ringing is weaker than the detail that it rings around: at most
// this share of its variance.
const ringingShare = 0.25

// If compression makes this share of the noise, what was estimated of its dependence
// on brightness and place is not worth keeping.
const dominant = 0.6

// roundedAway returns a measure, from 0 to 1, of how much of its low frequencies noise
// of this variance has lost to compression.
func roundedAway(q *frame.Quantisation, variance float64) float64 {
	if q == nil {
		return 0
	}
	return 1 / (1 + square(variance/square(q.Luma)))
}

// typicalStep is the step of the low frequencies at JPEG quality 50, to which the
// tuned variances refer.
const typicalStep = 13

// grainOf returns the grain of white noise after enlarging it by so many halvings.
func grainOf(halvings int) float64 { return float64(int(1)<<halvings-1) * 0.8 }

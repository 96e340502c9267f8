package estimate

import (
	"math"
	"slices"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/noise/survey"
	"github.com/denoise/denoise/internal/picture/frame"
)

const (
	// typicalStep is the step of the low frequencies at JPEG quality 50.
	typicalStep = 13

	// Whatever the steps, ringing is weaker than the detail that it rings around: at most
	// this share of its variance.
	ringingShare = 0.25

	// If compression makes this share of the noise, what was estimated of its dependence
	// on brightness and place is not worth keeping. In a drawing, less is enough.
	dominant = 0.6

	// drawnSpikiness is that of a cell from which it is part of a drawing.
	drawnSpikiness = 5.5
)

// withCompression adds to a model the noise of the picture's compression. Blocking
// and ringing are the rounding of DCT coefficients.
// Their variance is bounded by the steps, and follows those of the low frequencies,
// where a picture has coefficients to round.
func (e estimator) withCompression(m *noise.Model, q *frame.Quantisation, channels []survey.Measurement) *noise.Model {
	if q == nil {
		return m
	}
	m.Sparsity = 0 // the codec has taken the faint detail, and the scene may well have had it
	contrast, drawn := contrastOf(channels)
	n := len(channels)
	// One plane of n channels holds n times the variance that each of them has.
	variance := func(atTypical, step float64) float64 {
		return float64(n) * atTypical * math.Pow(step/typicalStep, e.RingingRise)
	}
	chroma := noise.Grain(variance(e.ChromaRinging, q.Chroma), grainOf(q.Subsampling.X), grainOf(q.Subsampling.Y))
	ringing := slices.Repeat([]noise.Spectrum{chroma}, n)
	luma := variance(e.Ringing*(1+e.DrawnRinging*square(drawn)), q.Luma)
	most := float64(n) * ringingShare * square(contrast*e.perSample())
	ringing[0] = noise.White(min(luma, most))

	// Under coarse steps the network takes the blocks themselves for noise, and nothing is unseen.
	m.Compression = luma/(luma+m.Spectra[0].Variance()) > dominant

	// Compression also rounds away faint noise at the low frequencies.
	hidden := 1.0
	if found := m.Spectra[0]; found.Crowding() >= noise.Coarse {
		hidden += e.DeadZone / (1 + square(found.DCT(side)[side+1]/square(q.Luma)))
	}
	for c, s := range ringing {
		// As far as the estimate is the stronger, it has seen this noise already.
		unseen := s.Variance() / (s.Variance() + hidden*m.Spectra[c].Variance())
		m.Spectra[c] = m.Spectra[c].Scaled(hidden).Plus(s.Scaled(unseen))
		if c == 0 && (unseen > dominant || drawn > dominant && unseen > 1-dominant) {
			m.Curves, m.Levels, m.Compression = nil, nil, true
		}
	}
	return m
}

// contrastOf returns the mean standard deviation within a block, in samples, and the share
// of it that lies in cells with hard edges on a plain ground, as drawings have them.
func contrastOf(channels []survey.Measurement) (contrast, drawn float64) {
	count := 0
	for _, channel := range channels {
		for _, r := range channel.Readings {
			count++
			contrast += math.Sqrt(r.Detail)
			if r.Spikiness > drawnSpikiness {
				drawn += math.Sqrt(r.Detail)
			}
		}
	}
	return contrast / float64(count), drawn / contrast
}

// grainOf returns the grain of white noise after enlarging it by so many halvings.
func grainOf(halvings int) float64 { return float64(int(1)<<halvings-1) * 0.8 }

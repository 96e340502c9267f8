package pipeline

import (
	"slices"
	"time"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/noise/estimate"
	"github.com/denoise/denoise/internal/picture/frame"
)

const (
	// farRatio is the ratio between a given sigma and the noise from which the
	// sigma is more likely a mistake of units than a choice.
	farRatio = 4
	// suspectRatio is the ratio in a rough estimate that is worth a full one.
	suspectRatio = 2.4
)

// settleNoise returns the model of the picture's noise: estimated, or white as given.
func (o Options) settleNoise(p *frame.Picture, report *Report) *noise.Model {
	if o.Sigma.Auto {
		report.Noise = o.Noise
		if report.Noise == nil {
			defer report.time("noise estimate", time.Now())
			report.Noise = estimate.Noise(p, o.Workers)
		}
		return report.Noise
	}
	sigma := o.Sigma.On(p.Scale)
	if o.CheckSigma && sigma > 0 {
		defer report.time("sigma check", time.Now())
		report.Found = o.farFrom(p, sigma)
	}
	return &noise.Model{Spectra: slices.Repeat([]noise.Spectrum{noise.White(sigma * sigma)}, len(p.Channels))}
}

// farFrom returns the picture's noise if sigma is far from it, and else 0. With Classic no
// network may run, and the rough figure has to do.
func (o Options) farFrom(p *frame.Picture, sigma float64) float64 {
	within := func(found, ratio float64) bool { return found == 0 || sigma <= ratio*found && found <= ratio*sigma }
	found := estimate.Rough(p)
	if !o.Classic && !within(found, suspectRatio) {
		found = estimate.Noise(p, o.Workers).Sigma()
	}
	if within(found, farRatio) {
		return 0
	}
	return found
}

package pipeline

import (
	"fmt"
	"slices"
	"time"

	"github.com/denoise/denoise/internal/imageio/raster"
	"github.com/denoise/denoise/internal/noise"
)

// settleNoise returns the model of m's noise: estimated, or white as given.
func settleNoise(m *raster.Image, o Options, report *Report) *noise.Model {
	if o.Sigma.Auto {
		model := o.Noise
		if model == nil {
			defer report.time("noise estimate", time.Now())
			model = noise.Estimate(m)
		}
		if model.Doubt != "" {
			report.Warnings = append(report.Warnings, model.Doubt+" to estimate its noise, so it is left as it is; give -sigma to denoise it")
		}
		report.Details = append(report.Details, "estimated noise: "+model.Headline())
		return model
	}

	sigma := o.Sigma.Value
	if lo, hi := m.Range(); o.Sigma.DN {
		sigma *= 255 / (hi - lo)
	}
	if o.CheckSigma && sigma > 0 {
		defer report.time("sigma check", time.Now())
		if warning := doubtSigma(m, sigma, o.Sigma.DN); warning != "" {
			report.Warnings = append(report.Warnings, warning)
		}
	}
	return &noise.Model{Spectra: slices.Repeat([]noise.Spectrum{noise.White(sigma * sigma)}, m.Model.Channels())}
}

// doubtSigma returns a warning if sigma, on the 0-255 scale, is far from the
// noise of m, which is usually a mistake of units.
func doubtSigma(m *raster.Image, sigma float64, givenInDN bool) string {
	const far = 4
	within := func(model *noise.Model, ratio float64) bool {
		return model.Doubt != "" || sigma <= ratio*model.Sigma() && model.Sigma() <= ratio*sigma
	}
	// Only a sigma that looks wrong at a glance is worth a full estimate.
	if within(noise.Glance(m), far*0.6) {
		return ""
	}
	model := noise.Estimate(m)
	if within(model, far) {
		return ""
	}
	lo, hi := m.Range()
	found, dn := model.Sigma(), (hi-lo)/255
	switch {
	case dn == 1:
		return fmt.Sprintf("-sigma %.4g is far from the noise found, %.3g; leave -sigma out to use the estimate", sigma, found)
	case givenInDN:
		return fmt.Sprintf("-sigma %.5gdn is far from the noise found, %.5gdn; without dn, sigma is on a 0-255 scale, where that is %.3g",
			sigma*dn, found*dn, found)
	}
	return fmt.Sprintf("-sigma %.4g is far from the noise found, %.3g on the 0-255 scale; in the file's own values that is -sigma %.5gdn",
		sigma, found, found*dn)
}

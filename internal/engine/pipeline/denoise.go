package pipeline

import (
	"context"
	"time"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

// Denoise removes the noise from the valid pixels of a picture, in place. After
// an error the picture is partly done.
func Denoise(ctx context.Context, p *frame.Picture, o Options) (Report, error) {
	return Given{}.Denoise(ctx, p, o)
}

// Given holds what a tuner, or a caller that knows more than the picture tells,
// puts in the place of the pipeline's own choices. A nil field changes nothing.
type Given struct {
	Noise       *noise.Model // for Sigma.Auto: of a picture with the same size and channels
	Steps       preset.Steps
	Correlated  *preset.Correlated
	Calibration *preset.Calibration
}

// Denoise is the function Denoise with what is given.
func (g Given) Denoise(ctx context.Context, p *frame.Picture, o Options) (Report, error) {
	var report Report
	if err := o.Check(); err != nil {
		return report, err
	}
	if p.Width == 0 || p.Height == 0 {
		return report, ctx.Err()
	}
	model := g.settleNoise(p, o, &report)
	sigma := model.Sigma() * o.Strength
	if sigma*p.Scale.Step()/p.Scale.Unit < leastSigma {
		return report, ctx.Err()
	}

	start := time.Now()
	survey, picture := surveyOf(p), withoutFarPixels(p, sigma)
	report.time("survey", start)
	if report.Weakened = 1; o.Sigma.Auto {
		var err error
		start = time.Now()
		if report.Weakened, err = g.try(ctx, picture, model, survey, o.Workers); err != nil {
			return report, err
		}
		report.time("trial", start)
	}

	plan := g.plan(picture, model, survey, o, report.Weakened)
	report.Sigma, report.Steps = sigma, plan.Steps
	report.Patches = len(plan.Spectra) * plan.Steps.Pilot().Patches(p.Width, p.Height)
	timings, err := plan.Run(ctx, picture, schedule.Options{Workers: o.Workers, Progress: o.Progress})
	report.Timings = append(report.Timings, timings...)
	return report, err
}

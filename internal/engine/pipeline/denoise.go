package pipeline

import (
	"cmp"
	"context"

	"github.com/denoise/denoise/internal/engine/planner"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

// leastSigma is the sigma, in samples, below which nothing would change. From it up, the
// stages stay within float32.
const leastSigma = 1e-15

// Denoise removes the noise from the valid pixels of a picture, in place. After
// an error the picture is partly done.
func Denoise(ctx context.Context, p *frame.Picture, o Options) (Report, error) {
	var report Report
	model, err := o.noiseOf(ctx, p, &report)
	if model == nil {
		return report, err
	}
	err = o.denoise(ctx, o.request(p, model), &report)
	return report, err
}

// denoise carries out the request for a picture that stands alone.
func (o Options) denoise(ctx context.Context, request planner.Request, report *Report) error {
	if request.Noise.Unrelated && o.Noise == nil {
		return o.denoiseApart(ctx, request.Picture, report)
	}
	if isNegligible(request) {
		return ctx.Err()
	}
	timings, err := report.plan(request).Run(ctx, withoutFarPixels(request), schedule.Options{Workers: o.Workers, Progress: o.Progress})
	report.Timings = append(report.Timings, timings...)
	return err
}

// denoiseApart takes each channel as a gray picture, with an estimate of its own. The report
// keeps the model of the whole.
func (o Options) denoiseApart(ctx context.Context, p *frame.Picture, report *Report) error {
	progress := o.Progress
	for c := range p.Channels {
		if progress != nil {
			o.Progress = func(done float64) { progress((float64(c) + done) / float64(len(p.Channels))) }
		}
		own, err := Denoise(ctx, p.Channel(c), o)
		if err != nil {
			return err
		}
		if own.Sigma > report.Sigma {
			report.Sigma, report.Steps = own.Sigma, own.Steps
		}
		report.Patches += own.Patches
		report.Timings = append(report.Timings, own.Timings...)
	}
	return nil
}

// noiseOf checks the options, and settles the noise of a picture. The model is nil after an
// error, and if the picture is empty.
func (o Options) noiseOf(ctx context.Context, p *frame.Picture, report *Report) (*noise.Model, error) {
	if err := cmp.Or(o.Check(), ctx.Err()); err != nil || p.Width == 0 || p.Height == 0 {
		return nil, err
	}
	return o.settleNoise(p, report), nil
}

// request returns that for a picture which stands alone.
func (o Options) request(p *frame.Picture, model *noise.Model) planner.Request {
	return planner.Request{Picture: p, Noise: model, Estimated: o.Sigma.Auto, Choices: o.Choices, Overrides: o.Overrides}
}

// assumedSigma returns the sigma that a request asks to remove, on the 0-255 scale.
func assumedSigma(r planner.Request) float64 { return r.Noise.Sigma() * r.Strength }

// isNegligible reports whether the noise is too faint to remove.
func isNegligible(r planner.Request) bool {
	scale := r.Picture.Scale
	return assumedSigma(r)*scale.Step()/scale.Unit < leastSigma
}

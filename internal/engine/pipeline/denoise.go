package pipeline

import (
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
	work, err := o.prepare(ctx, p, &report)
	if work == nil {
		return report, err
	}
	timings, err := work.plan.Run(ctx, work.picture, schedule.Options{Workers: o.Workers, Progress: o.Progress})
	report.Timings = append(report.Timings, timings...)
	return report, err
}

// Examples is Denoise up to the network, for its training; see [planner.Plan.Examples].
// There are none if the network would not run.
func Examples(ctx context.Context, p *frame.Picture, truth frame.Frame, o Options) ([]planner.Example, error) {
	work, err := o.prepare(ctx, p, new(Report))
	if work == nil {
		return nil, err
	}
	return work.plan.Examples(ctx, work.picture, truth, o.Workers)
}

// A task is a plan, and the picture that it is to run on.
type task struct {
	plan    planner.Plan
	picture *frame.Picture
}

// prepare settles the noise of a picture, tries the model, and plans. The task is nil
// after an error, and if there is nothing to remove.
func (o Options) prepare(ctx context.Context, p *frame.Picture, report *Report) (*task, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	if p.Width == 0 || p.Height == 0 {
		return nil, ctx.Err()
	}
	request := o.request(p, o.settleNoise(p, report))
	if isNegligible(request) {
		return nil, ctx.Err()
	}
	near := withoutFarPixels(request)
	if o.Sigma.Auto {
		var err error
		request.Weakened, err = o.try(ctx, request, near, report)
		if err != nil {
			return nil, err
		}
	}
	return &task{report.plan(request), near}, nil
}

// request returns that for a picture which stands alone, and has not been tried.
func (o Options) request(p *frame.Picture, model *noise.Model) planner.Request {
	return planner.Request{Picture: p, Noise: model, Estimated: o.Sigma.Auto, Choices: o.Choices, Overrides: o.Overrides, Weakened: 1}
}

// assumedSigma returns the sigma that a request asks to remove, on the 0-255 scale.
func assumedSigma(r planner.Request) float64 { return r.Noise.Sigma() * r.Strength }

// isNegligible reports whether the noise is too faint to remove.
func isNegligible(r planner.Request) bool {
	scale := r.Picture.Scale
	return assumedSigma(r)*scale.Step()/scale.Unit < leastSigma
}

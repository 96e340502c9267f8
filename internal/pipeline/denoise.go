package pipeline

import (
	"context"
	"fmt"
	"image"
	"time"

	"github.com/denoise/denoise/internal/imageio/raster"
	"github.com/denoise/denoise/internal/kernel"
)

// Denoise removes the noise from the colour channels of m, in place. Pixels
// that are transparent or not finite stay as they are, and affect no other.
// After an error m is partly done.
func Denoise(ctx context.Context, m *raster.Image, o Options) (Report, error) {
	var report Report
	if err := o.check(); err != nil {
		return report, err
	}
	path, err := kernel.Path()
	if err != nil {
		report.Warnings = append(report.Warnings, err.Error())
	}

	if len(m.Pix) == 0 {
		return report, ctx.Err()
	}
	model := settleNoise(m, o, &report)
	sigma := model.Sigma() * o.Strength
	if sigma == 0 {
		return report, ctx.Err()
	}
	start := time.Now()
	page := newPage(m, model, o)
	report.time("survey", start)

	correlated, luma := o.correlated(), model.Spectra[0]
	params := o.params(correlated.level(page.level, luma), sigma)
	correlated.adapt(params, luma)
	report.Sigma, report.Pilot = sigma, params.Pilot
	report.describe(o, params, path)
	s, err := newStream(image.Rect(0, 0, m.Width, m.Height), page.spectra(), params, o)
	if err != nil {
		return report, err
	}
	if !hasBlotches(page.spectra()) {
		return report, s.run(ctx, page, &report)
	}
	start = time.Now()
	coarse, err := newCoarseScale(ctx, page, s.bounds, page.spectra(), params.Pilot, o)
	if err != nil {
		return report, err
	}
	report.time("coarse colour", start)
	return report, s.run(ctx, coarse, &report)
}

func (r *Report) describe(o Options, p Params, path string) {
	r.Details = append(r.Details,
		fmt.Sprintf("preset %s, sigma %.4g, CPU path %s", o.Preset, r.Sigma, path),
		fmt.Sprintf("penalty %s, patch %d, stride %d, lambda %.4g",
			o.Penalty, p.Pilot.Size, p.Pilot.Stride, p.Pilot.Lambda*o.Penalty.LambdaUnit(r.Sigma)))
	for i, pass := range p.Passes {
		r.Details = append(r.Details, fmt.Sprintf("%s: %d patches of %d, every %d pixels, from %dx%d positions",
			passName(i), pass.Group, pass.Size, pass.Step, pass.Width, pass.Height))
	}
}

// time adds the time since start to the named stage.
func (r *Report) time(name string, start time.Time) {
	for i := range r.Stages {
		if r.Stages[i].Name == name {
			r.Stages[i].Time += time.Since(start)
			return
		}
	}
	r.Stages = append(r.Stages, Stage{name, time.Since(start)})
}

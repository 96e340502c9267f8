package pipeline

import (
	"context"

	"github.com/denoise/denoise/internal/filter/network"
	"github.com/denoise/denoise/internal/picture/frame"
)

// Lesson is Denoise up to the camera network, for its training; see [planner.Plan.Lesson].
// It is nil if that network would not run on the whole picture.
func Lesson(ctx context.Context, p *frame.Picture, truth frame.Frame, o Options) (*network.Lesson, error) {
	var report Report
	model, err := o.noiseOf(ctx, p, &report)
	if model == nil || model.Unrelated {
		return nil, err
	}
	request := o.request(p, model)
	if isNegligible(request) {
		return nil, nil
	}
	return report.plan(request).Lesson(ctx, withoutFarPixels(request), truth, o.Workers)
}

package pipeline

import (
	"context"

	"github.com/denoise/denoise/internal/engine/planner"
	"github.com/denoise/denoise/internal/filter/network"
	"github.com/denoise/denoise/internal/noise/compare"
	"github.com/denoise/denoise/internal/noise/estimate"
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

// ClipExamples is a Sequence of so many frames each way up to the network, for its training. It
// plans once, for the first picture. The others are on the 0-255 scale, as the truths are.
// There are no examples if the network for sequences would not run.
func ClipExamples(ctx context.Context, first *frame.Picture, others, truths []frame.Frame, frames int, o Options) ([][]planner.Example, error) {
	clip := []*frame.Picture{first}
	for _, f := range others {
		p := planner.InSamples(f, first.Scale)
		p.Video = first.Video
		clip = append(clip, p)
	}
	if o.Sigma.Auto {
		o.Noise = estimate.Typical(clip[:min(len(clip), witnesses)], o.Workers)
	}
	var report Report
	request := o.request(first, o.settleNoise(first, &report))
	farthest := clip[min(len(clip)-1, lookahead)]
	shared := compare.NewThumbnail(farthest).Since(compare.NewThumbnail(first)).Shared(request.Noise)
	if isNegligible(request) || shared > planner.MostShared {
		return nil, nil
	}
	request.Neighbours = &planner.Neighbours{Frames: frames, Shared: shared, Anchor: first.Scale.Origin}
	return report.plan(request).ClipExamples(ctx, clip, truths, o.Workers)
}

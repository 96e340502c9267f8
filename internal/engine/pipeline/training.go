package pipeline

import (
	"context"

	"github.com/denoise/denoise/internal/engine/planner"
	"github.com/denoise/denoise/internal/filter/network"
	"github.com/denoise/denoise/internal/noise/compare"
	"github.com/denoise/denoise/internal/noise/estimate"
	"github.com/denoise/denoise/internal/picture/frame"
)

// This file takes pictures through the pipeline up to a network, for its training.

// Examples is Denoise up to a network for white noise; see [planner.Plan.Examples].
// There are none if that would not run.
func Examples(ctx context.Context, p *frame.Picture, truth frame.Frame, o Options) ([]planner.Example, error) {
	request, ok, err := o.trainingRequest(ctx, p)
	if !ok {
		return nil, err
	}
	return planner.New(request).Examples(ctx, withoutFarPixels(request), truth, o.Workers)
}

// Lesson is Denoise up to the camera network; see [planner.Plan.Lesson].
// It is nil if that would not run on the whole picture.
func Lesson(ctx context.Context, p *frame.Picture, truth frame.Frame, o Options) (*network.Lesson, error) {
	request, ok, err := o.trainingRequest(ctx, p)
	if !ok || request.Noise.Unrelated {
		return nil, err
	}
	return planner.New(request).Lesson(ctx, withoutFarPixels(request), truth, o.Workers)
}

// trainingRequest returns that for a picture, and whether it has noise to remove.
func (o Options) trainingRequest(ctx context.Context, p *frame.Picture) (request planner.Request, ok bool, err error) {
	model, err := o.noiseOf(ctx, p, new(Report))
	if model == nil {
		return request, false, err
	}
	request = o.request(p, model)
	return request, !isNegligible(request), nil
}

// ClipExamples is a Sequence of so many frames each way up to its network. It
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
	request, ok, err := o.trainingRequest(ctx, first)
	if !ok {
		return nil, err
	}
	farthest := clip[min(len(clip)-1, lookahead)]
	shared := compare.NewThumbnail(farthest).Since(compare.NewThumbnail(first)).Judge(request.Noise).Shared
	if !planner.NeighboursHelp(first, shared) {
		return nil, nil
	}
	request.Neighbours = &planner.Neighbours{Frames: frames, Shared: shared, Anchor: first.Scale.Origin}
	return planner.New(request).ClipExamples(ctx, clip, truths, o.Workers)
}

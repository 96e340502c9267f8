package planner

import (
	"context"
	"errors"
	"slices"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/engine/stage"
	"github.com/denoise/denoise/internal/filter/network"
	"github.com/denoise/denoise/internal/picture/frame"
)

// An Example is what one run of a network is given, and the truth that it should find.
// Its planes are in units of the noise that the network assumes at each place.
type Example struct {
	Conditions             network.Conditions
	Noisy, Estimate, Truth []frame.Plane
}

// Examples runs the plan up to its network, and returns an example for each run of that:
// one for colour, and else one for each plane. The picture is not changed.
//
// The truth has the picture's size and channels, on the 0-255 scale. It is taken to the
// planes that the way back to colours would make it of, unclipping aside.
func (p Plan) Examples(ctx context.Context, picture *frame.Picture, truth frame.Frame, workers int) ([]Example, error) {
	examples, err := p.ClipExamples(ctx, []*frame.Picture{picture}, []frame.Frame{truth}, workers)
	return slices.Concat(examples...), err
}

// ClipExamples returns the Examples of each frame of a sequence. All have the scale of the one
// that was planned.
func (p Plan) ClipExamples(ctx context.Context, clip []*frame.Picture, truths []frame.Frame, workers int) (examples [][]Example, err error) {
	if p.Network == nil {
		return nil, nil
	}
	if err := checkTruth(clip[0], truths[0]); err != nil {
		return nil, err
	}
	b := p.newBuilder(clip[0], workers)
	if err := b.addFilters(); err != nil {
		return nil, err
	}
	estimates, err := b.outputs(ctx, clip)
	if err != nil {
		return nil, err
	}
	b.list = b.list[:slices.Index(b.list, b.networkInput())+1]
	noisy, err := b.outputs(ctx, clip)
	if err != nil {
		return nil, err
	}
	for i, truth := range truths {
		target, err := p.target(ctx, InSamples(truth, clip[0].Scale), workers)
		if err != nil {
			return nil, err
		}
		examples = append(examples, p.examplesOf(noisy[i], estimates[i], target))
	}
	return examples, nil
}

// examplesOf parts the planes among the runs of the network.
func (p Plan) examplesOf(noisy, estimate, target frame.Frame) (examples []Example) {
	first := 0
	for _, corrector := range p.Network.Correctors() {
		end := first + len(corrector.Spectra)
		examples = append(examples, Example{
			Conditions: corrector.Conditions,
			Noisy:      overLevels(noisy, first, end, corrector.Scale),
			Estimate:   overLevels(estimate, first, end, corrector.Scale),
			Truth:      overLevels(target, first, end, corrector.Scale),
		})
		first = end
	}
	return examples
}

// Lesson is Examples for the camera network. It returns that of the first run, which has luma,
// or nil if there is none.
func (p Plan) Lesson(ctx context.Context, picture *frame.Picture, truth frame.Frame, workers int) (*network.Lesson, error) {
	if len(p.Cameras) == 0 {
		return nil, nil
	}
	if err := checkTruth(picture, truth); err != nil {
		return nil, err
	}
	b := p.newBuilder(picture, workers)
	if err := b.addUpToCamera(picture.Scale); err != nil {
		return nil, err
	}
	estimate, err := b.output(ctx, picture)
	if err != nil {
		return nil, err
	}
	noisy, target := frame.New(picture.Layout), frame.New(picture.Layout)
	picture.Store.Read(noisy.Planes)
	InSamples(truth, picture.Scale).Store.Read(target.Planes)
	var channels []network.Channel
	for c := range picture.Channels {
		channels = append(channels, network.Channel{Out: target.Planes[c], Noisy: noisy.Planes[c], Estimate: estimate.Planes[c]})
	}
	camera := p.Cameras[0]
	camera.Workers = workers
	lesson := camera.Lesson(ctx, channels)
	return &lesson, ctx.Err()
}

func checkTruth(picture *frame.Picture, truth frame.Frame) error {
	if truth.Bounds(0) != picture.Bounds(0) || len(truth.Channels) != len(picture.Channels) {
		return errors.New("the truth differs from the picture in its size or channels")
	}
	return nil
}

// InSamples returns a frame of the 0-255 scale as a picture with another.
func InSamples(f frame.Frame, scale frame.Scale) *frame.Picture {
	f = f.Clone()
	for c, plane := range f.Planes {
		for i, v := range plane.Pix {
			plane.Pix[i] = float32(scale.Sample(c, scale.Black+scale.Step()*float64(v)))
		}
	}
	return f.Picture(scale)
}

// target returns the estimate that the way back to colours turns into the truth.
func (p Plan) target(ctx context.Context, truth *frame.Picture, workers int) (frame.Frame, error) {
	b := &builder{Plan: p, workers: workers, list: schedule.NewList(truth.Channels)}
	if len(p.Stabilisers) > 0 {
		b.list.Add(stage.StabiliseTruth(b.list.Last(), p.Stabilisers))
	}
	b.toOpponent()
	return b.output(ctx, truth)
}

// output runs the stages so far, and returns the frame of the last. The picture is not changed.
func (b *builder) output(ctx context.Context, picture *frame.Picture) (frame.Frame, error) {
	outs, err := b.outputs(ctx, []*frame.Picture{picture})
	return outs[0], err
}

// outputs is output for the frames of a sequence.
func (b *builder) outputs(ctx context.Context, clip []*frame.Picture) (outs []frame.Frame, err error) {
	var sources []*frame.Picture
	for _, picture := range clip {
		out := frame.New(frame.Layout{Width: picture.Width, Height: picture.Height, Channels: b.list.Last().Output})
		source := *picture
		source.Store = diverted{Store: picture.Store, to: out.Picture(picture.Scale).Store}
		outs = append(outs, out)
		sources = append(sources, &source)
	}
	_, err = b.list.Run(ctx, sources, schedule.Options{Workers: b.workers})
	return outs, err
}

// A diverted store gives all that is written to it, holes included, to another.
type diverted struct {
	frame.Store
	to frame.Store
}

func (d diverted) Write(src []frame.Plane, _ *frame.Mask) { d.to.Write(src, nil) }

// overLevels divides the planes from first up to end by their levels and multiplies them
// by scale, in place, and returns them.
func overLevels(f frame.Frame, first, end int, scale float32) []frame.Plane {
	for c := first; c < end; c++ {
		for y := range f.Height {
			row := f.Planes[c].Row(y)
			for x := range row {
				row[x] *= scale / f.Channels[c].LevelAt(x, y)
			}
		}
	}
	return f.Planes[first:end]
}

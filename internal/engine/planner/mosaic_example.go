package planner

import (
	"context"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/engine/stage"
	"github.com/denoise/denoise/internal/picture/frame"
)

// A MosaicExample is what the network for mosaics is given, and the truth that it should
// find. Each has a plane for each site, stabilised, in units of the noise, and counted from black.
type MosaicExample struct{ Noisy, Estimate, Truth []frame.Plane }

// Example runs the plan up to its network, in the first packing. The truth is a picture like
// the noisy one, in any scale of samples. Neither is changed.
func (p MosaicPlan) Example(ctx context.Context, noisy, truth *frame.Picture, workers int) (e MosaicExample, err error) {
	b := p.newBuilder(noisy, workers)
	sites := b.addUnitSites(stage.Stabilise(b.input, p.Stabilisers))
	if e.Noisy, err = b.fromBlack(ctx, noisy, noisy.Scale); err != nil {
		return e, err
	}
	if err := b.addSteps(sites); err != nil {
		return e, err
	}
	if e.Estimate, err = b.fromBlack(ctx, noisy, noisy.Scale); err != nil {
		return e, err
	}
	b = p.newBuilder(truth, workers)
	b.addUnitSites(stage.StabiliseTruth(b.input, p.Stabilisers))
	e.Truth, err = b.fromBlack(ctx, truth, noisy.Scale)
	return e, err
}

// fromBlack runs the stages so far on a copy of a picture, with samples on the given scale.
func (b mosaicBuilder) fromBlack(ctx context.Context, picture *frame.Picture, scale frame.Scale) ([]frame.Plane, error) {
	f := frame.New(picture.Layout)
	picture.Store.Read(f.Planes)
	for c, plane := range f.Planes {
		for i, v := range plane.Pix {
			plane.Pix[i] = float32(scale.Sample(c, picture.Scale.Value(c, v)))
		}
	}
	_, err := b.list.Run(ctx, []*frame.Picture{f.Picture(scale)}, schedule.Options{Workers: b.workers})
	for c, plane := range f.Planes {
		for i := range plane.Pix {
			plane.Pix[i] -= b.mosaic.Black[c]
		}
	}
	return f.Planes, err
}

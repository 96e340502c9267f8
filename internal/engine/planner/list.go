package planner

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/engine/stage"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

// Run denoises a picture.
func (p Plan) Run(ctx context.Context, picture *frame.Picture, o schedule.Options) ([]schedule.Timing, error) {
	list, err := p.List(picture, o.Workers)
	if err != nil {
		return nil, err
	}
	return list.Run(ctx, []*frame.Picture{picture}, o)
}

// List returns the stages that denoise a picture.
func (p Plan) List(picture *frame.Picture, workers int) (schedule.List, error) {
	b := p.newBuilder(picture, workers)
	if err := b.addUpToCamera(picture.Scale); err != nil {
		return nil, err
	}
	if len(p.Cameras) > 0 {
		b.list.Add(stage.Camera(b.input, b.list.Last(), p.Cameras, workers))
	}
	if p.Conserve {
		b.conserve(picture.Scale)
	}
	if p.Clipping != nil {
		b.list.Add(stage.Unclip(b.list.Last(), p.Clipping, picture.Scale))
	}
	return b.list, nil
}

// A builder holds a list of stages while it grows. The last is the estimate so far.
type builder struct {
	Plan
	workers int
	list    schedule.List

	input      *schedule.Stage // the picture with its holes filled
	noisy      *schedule.Stage // the opponent planes that are filtered, in units of the noise
	deblotched *schedule.Stage // the same after the coarse filter, if there is one
	unfiltered *schedule.Stage // the other opponent planes; nil if there are none
}

// startBuilder returns a builder with the stages up to the picture without holes.
func (p Plan) startBuilder(picture *frame.Picture, workers int) *builder {
	b := &builder{Plan: p, workers: workers, list: schedule.NewList(picture.Channels)}
	if picture.Valid != nil {
		b.list.Add(stage.FillHoles(b.list.Last()))
	}
	b.input = b.list.Last()
	return b
}

// newBuilder returns a builder with the stages up to the noisy planes.
func (p Plan) newBuilder(picture *frame.Picture, workers int) *builder {
	b := p.startBuilder(picture, workers)
	if len(p.Stabilisers) > 0 {
		b.list.Add(stage.Stabilise(b.input, p.Stabilisers))
	}
	b.toOpponent()
	return b
}

// addUpToCamera adds the stages from the noisy planes to an estimate in the picture's own channels.
func (b *builder) addUpToCamera(scale frame.Scale) error {
	if err := b.addFilters(); err != nil {
		return err
	}
	if b.Network != nil {
		b.addNetwork()
	}
	if len(b.Bounds) > 0 {
		if err := b.restore(); err != nil {
			return err
		}
	}
	b.toColours()
	if len(b.Stabilisers) > 0 {
		b.list.Add(stage.Destabilise(b.list.Last(), b.Stabilisers))
	}
	if b.Relight > 0 {
		estimate := b.list.Last()
		variance := b.list.Add(stage.RemovedVariance(b.input, estimate))
		b.list.Add(stage.Relight(estimate, variance, scale, b.Relight))
	}
	return nil
}

// opponentAxes returns the axes of the opponent colour space of so many channels.
func opponentAxes(channels int) [][]float64 {
	return slices.Collect(slices.Chunk(dct.Basis(channels), channels))
}

// unit returns what a sample of 1 in an opponent plane stands for.
func (p Plan) unit(plane int) float64 {
	if plane >= len(p.Spectra) {
		return 1
	}
	return math.Sqrt(p.Spectra[plane].Variance())
}

// toOpponent mixes the colours to the opponent planes.
func (b *builder) toOpponent() {
	colours := b.list.Last()
	axes := opponentAxes(len(colours.Output))
	for i, axis := range axes {
		floats.Scale(1/b.unit(i), axis)
	}
	channels := slices.Repeat([]frame.Channel{{Role: frame.Chroma}}, len(axes))
	channels[0].Role = frame.Luma
	filtered := len(b.Spectra)
	for i := range min(filtered, len(b.Levels)) {
		channels[i].Level = b.Levels[i]
	}
	if filtered < len(axes) {
		b.unfiltered = b.list.Add(stage.Mix(schedule.SourceName, channels[filtered:], axes[filtered:], colours))
	}
	b.noisy = b.list.Add(stage.Mix(schedule.SourceName, channels[:filtered], axes[:filtered], colours))
}

// toColours undoes toOpponent.
func (b *builder) toColours() {
	weights := make([][]float64, len(b.input.Output))
	for i, axis := range opponentAxes(len(weights)) {
		for c, share := range axis {
			weights[c] = append(weights[c], share*b.unit(i))
		}
	}
	planes := []*schedule.Stage{b.list.Last()}
	if b.unfiltered != nil {
		planes = append(planes, b.unfiltered)
	}
	b.list.Add(stage.Mix(schedule.SinkName, b.input.Output, weights, planes...))
}

// restore gives back to the estimate what was removed beyond the bounds.
func (b *builder) restore() error {
	var bounds []noise.Spectrum
	for i, s := range b.Spectra {
		bounds = append(bounds, b.Bounds[i].Scaled(1/s.Variance()))
	}
	estimate := b.list.Last()
	removed := b.list.Add(stage.Difference(stage.CheckName, b.deblotched, estimate))
	excess, err := stage.Excess(removed, bounds, b.workers)
	if err != nil {
		return err
	}
	b.list.Add(stage.Sum(stage.CheckName, estimate, b.list.Add(excess)))
	return nil
}

// conserve holds the estimate to the light and the range of the input.
func (b *builder) conserve(scale frame.Scale) {
	var claim stage.Claim
	if len(b.Stabilisers) == len(b.input.Output) {
		// Lost light is shared out in proportion to the standard deviation of the noise.
		claim = func(c int, estimate float32) float32 { return float32(b.Stabilisers[c].Deviation(float64(estimate))) }
	}
	drift := func(c int, mean float32) (loss, gain float32) {
		either := b.Drift * math.Abs(scale.Value(c, mean)-scale.Black) / scale.Unit
		return float32(either + b.Fall), float32(either + b.Rise)
	}
	b.holdTo(b.input, claim, drift)
}

// holdTo holds the estimate to the range of an earlier stage, and to its light but for a drift.
func (b *builder) holdTo(earlier *schedule.Stage, claim stage.Claim, drift stage.Allowance) {
	estimate := b.list.Last()
	tally := b.list.Add(stage.Tally(earlier, estimate, claim))
	spread := b.list.Add(stage.Spread(tally, drift))
	b.list.Add(stage.Conserve(estimate, spread, claim))
}

package preset

import (
	"math"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/engine/stage"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

// restore gives back to the estimate what was removed beyond the bounds.
func (b *builder) restore() error {
	if len(b.Bounds) == 0 {
		return nil
	}
	var bounds []noise.Spectrum
	for i, s := range b.Spectra {
		bounds = append(bounds, b.Bounds[i].Scaled(1/s.Variance()))
	}
	estimate := b.list.Last()
	excess, err := stage.Excess(b.list.Add(stage.Difference(stage.CheckName, b.noisy, estimate)), bounds, b.Workers)
	if err == nil {
		b.list.Add(stage.Sum(stage.CheckName, estimate, b.list.Add(excess)))
	}
	return err
}

// claim shares out lost light in proportion to the standard deviation of the noise.
func (b *builder) claim() stage.Claim {
	if len(b.Stabilisers) != len(b.list[0].Output) {
		return nil
	}
	return func(c int, estimate float32) float32 { return float32(b.Stabilisers[c].Deviation(float64(estimate))) }
}

// conserve holds the estimate to the light and the range of its input.
func (b *builder) conserve(input *schedule.Stage, scale frame.Scale) {
	estimate := b.list.Last()
	drift := func(c int, mean float32) float32 {
		return float32(b.Drift * math.Abs(scale.Value(c, mean)-scale.Black) / scale.Unit)
	}
	tally := b.list.Add(stage.Tally(input, estimate, b.claim()))
	b.list.Add(stage.Conserve(estimate, b.list.Add(stage.Spread(tally, drift)), b.claim()))
}

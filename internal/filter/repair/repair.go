// Package repair removes the faults of a picture that are no random noise, and that
// would mislead its estimate: specks and stripes. It measures all that it needs in the
// picture itself, so neither units nor a pedestal matter.
package repair

import (
	"context"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/picture/frame"
)

// madToSigma turns the median absolute deviation of a normal variable into its sigma.
const madToSigma = 1.4826

// limits are the samples at which a channel is clipped; infinite for floats.
type limits struct{ black, white float32 }

func limitsOf(p *frame.Picture) []limits {
	list, s := make([]limits, len(p.Channels)), p.Scale
	for c := range list {
		list[c] = limits{float32(math.Inf(-1)), float32(math.Inf(1))}
		if s.Integer {
			list[c] = limits{float32((s.Black - s.Origin[c]) / s.Unit), float32((s.White - s.Origin[c]) / s.Unit)}
		}
	}
	return list
}

func (l limits) clips(sample float32) bool { return sample <= l.black || sample >= l.white }

// quantile sorts values and returns the one that the given share lies below, or 0
// if there are none.
func quantile[T float32 | float64](values []T, share float64) T {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[int(share*float64(len(values)))]
}

// median sorts values and returns their middle, or 0 if there are none.
func median[T float32 | float64](values []T) T {
	if len(values) == 0 {
		return 0
	}
	return (quantile(values, 0.5) + values[(len(values)-1)/2]) / 2
}

// apply replaces a picture with what rows makes of it, reading as far as reach.
func apply(ctx context.Context, p *frame.Picture, workers, reach int, rows func(schedule.Job)) error {
	list := schedule.NewList(p.Channels)
	list.Add(schedule.Stage{Name: "repair", Inputs: []*schedule.Stage{list.Last()}, Output: p.Channels,
		Reach: schedule.Reach{X: reach, Y: reach}, Rows: rows})
	_, err := list.Run(ctx, []*frame.Picture{p}, schedule.Options{Workers: workers})
	return err
}

package stage

import (
	"context"
	"math"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/patches"
	"github.com/denoise/denoise/pathprox"
)

// PilotOptions sets the stage that is all of the published method.
type PilotOptions struct {
	Name    string
	Penalty pathprox.Penalty
	Lambda  float64          // for noise of variance 1
	Patches patches.Options  // but for the shrinker, and what describes the noise
	Spectra []noise.Spectrum // by channel
}

// Pilot shrinks the DCT of the overlapping patches of each plane, and averages them.
func Pilot(noisy *schedule.Stage, o PilotOptions) (schedule.Stage, error) {
	var filters []*patches.Filter
	for c, channel := range noisy.Output {
		if c > 0 && isPlain(o.Spectra[c], channel) && isPlain(o.Spectra[c-1], noisy.Output[c-1]) {
			filters = append(filters, filters[c-1])
		} else if filter, err := o.newFilter(o.Spectra[c], channel); err == nil {
			filters = append(filters, filter)
		} else {
			return schedule.Stage{}, err
		}
	}
	return filtering(o.Name, noisy, filters), nil
}

// filtering returns the stage that applies a filter to each plane.
func filtering(name string, in *schedule.Stage, filters []*patches.Filter) schedule.Stage {
	reach := 0
	for c, channel := range in.Output {
		reach = max(reach, filters[c].Margin()<<max(channel.Subsampling.X, channel.Subsampling.Y))
	}
	return schedule.Stage{
		Name: name, Inputs: []*schedule.Stage{in}, Output: in.Output, Reach: schedule.Reach{X: reach, Y: reach},
		Band: func(ctx context.Context, job schedule.Job) error {
			for c, filter := range filters {
				if err := filter.Apply(ctx, job.Out.Planes[c], job.In[0].Planes[c], job.Out.Bounds(c)); err != nil {
					return err
				}
			}
			return nil
		},
	}
}

// isPlain reports whether a channel's noise is white, even and of variance 1.
func isPlain(s noise.Spectrum, c frame.Channel) bool { return isUnitWhite(s) && c.Level == nil }

func isUnitWhite(s noise.Spectrum) bool {
	const rounding = 1e-9
	return s.IsWhite() && math.Abs(s.Variance()-1) < rounding
}

func (o PilotOptions) newFilter(s noise.Spectrum, c frame.Channel) (*patches.Filter, error) {
	newBatch := func() (*pathprox.Batch, error) { return pathprox.NewBatch(o.Penalty, o.Patches.Size, o.Lambda) }
	spare, err := newBatch()
	if err != nil {
		return nil, err
	}
	o.Patches.NewShrinker = func() patches.Shrinker {
		batch := spare
		if spare = nil; batch == nil {
			batch, _ = newBatch() // it has worked once
		}
		return batch
	}
	o.Patches.Variance, o.Patches.Level = variances(s, o.Patches.Size), levelOf(c)
	return patches.New(o.Patches)
}

// levelOf returns the level of a channel's noise by sample, or nil if it is even.
func levelOf(c frame.Channel) func(x, y int) float32 {
	if c.Level == nil {
		return nil
	}
	return c.LevelAt
}

// variances returns the variance of each coefficient of a patch of noise, or
// nil if it is the white noise of variance 1 that the filters assume.
func variances(s noise.Spectrum, size int) []float32 {
	if isUnitWhite(s) {
		return nil
	}
	// Less than this would only make the filters ill-conditioned.
	const least = 1e-3
	var out []float32
	for _, v := range s.DCT(size) {
		out = append(out, float32(max(v, least)))
	}
	return out
}

package stage

import (
	"context"
	"errors"
	"slices"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/filter/refine"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

// Groups filters groups of similar patches, which it finds in the guide, an
// earlier estimate. Its frame has the weighted sums of each channel and then the
// weights that they share, for Average.
func Groups(name string, noisy, guide *schedule.Stage, spectra []noise.Spectrum, o refine.Options) (schedule.Stage, error) {
	var levels []func(x, y int) float32
	for c, channel := range noisy.Output {
		if channel.Subsampling != (frame.Subsampling{}) {
			return schedule.Stage{}, errors.New("a group pass needs every channel at full resolution")
		}
		o.Variance, levels = append(o.Variance, variances(spectra[c], o.Size)), append(levels, levelOf(channel))
	}
	o.Level = levels
	pass, err := refine.New(o)
	if err != nil {
		return schedule.Stage{}, err
	}
	n := len(noisy.Output)
	return schedule.Stage{
		Name: name, Inputs: []*schedule.Stage{noisy, guide},
		Output: slices.Concat(noisy.Output, []frame.Channel{{Role: frame.Weight}}),
		Reach:  schedule.Reach{X: o.Width/2 + o.Size, Y: pass.Margin()}, Adds: true,
		Band: func(ctx context.Context, job schedule.Job) error {
			planes := refine.Planes{Noisy: job.In[0].Planes, Guide: job.In[1].Planes, Sum: job.Out.Planes[:n], Total: job.Out.Planes[n]}
			return pass.Add(ctx, planes, job.Out.Bounds(0), job.Top, job.Bottom)
		},
	}, nil
}

// Average divides weighted sums by their weights, which are the last channel.
func Average(sums *schedule.Stage) schedule.Stage {
	n := len(sums.Output) - 1
	return schedule.Stage{Name: sums.Name, Inputs: []*schedule.Stage{sums}, Output: sums.Output[:n], Rows: func(job schedule.Job) {
		for c, p := range job.Out.Planes {
			for y := job.Top; y < job.Bottom; y++ {
				kernel.Divide(p.Row(y), job.In[0].Planes[c].Row(y), job.In[0].Planes[n].Row(y))
			}
		}
	}}
}

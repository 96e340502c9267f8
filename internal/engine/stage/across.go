package stage

import (
	"context"
	"errors"
	"slices"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/filter/refine"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

// ReduceLuma returns the means of squares of pixels in the first channel, for
// refine.Frame.Coarse.
func ReduceLuma(name string, in *schedule.Stage) schedule.Stage { return reduce(name, in, 0, 1) }

// AcrossOptions sets a group pass across frames.
type AcrossOptions struct {
	refine.Options
	refine.Manner
	Frames  int              // before and after
	Rests   bool             // it takes references from this frame only where those of others leave gaps
	Spectra []noise.Spectrum // by channel
	Units   []frame.Units    // by channel
}

// Across is Groups with patches from the neighbouring frames too, into which it also
// adds. It finds the motion in coarse, the ReduceLuma of the guide, and takes its name.
// Its frame has the weighted sums of each channel and then one of weights, for Average.
func Across(noisy, guide, coarse *schedule.Stage, o AcrossOptions) (schedule.Stage, error) {
	if 1<<coarse.Output[0].Subsampling.X != refine.Binning {
		return schedule.Stage{}, errors.New("a pass across frames needs another reduction")
	}
	output := slices.Clone(noisy.Output)
	o.Units = o.Units[:len(output)]
	for c, channel := range output {
		output[c].Units = o.Units[c]
		o.Variance, o.Level = append(o.Variance, variances(o.Spectra[c], o.Size)), append(o.Level, levelOf(channel))
	}
	pass, err := refine.NewAcross(o.Options, o.Manner, 2*o.Frames+1)
	if err != nil {
		return schedule.Stage{}, err
	}
	n := len(output)
	return schedule.Stage{
		Name: coarse.Name, Inputs: []*schedule.Stage{noisy, guide, coarse}, Output: append(output, frame.Channel{Role: frame.Weight}),
		Reach: schedule.Reach{Time: o.Frames}, Adds: true,
		Band: func(ctx context.Context, job schedule.Job) error {
			var span []refine.Frame
			for _, j := range job.Span {
				f := refine.Frame{Noisy: j.In[0].Planes, Guide: j.In[1].Planes, Coarse: j.In[2].Planes[0], Sum: j.Out.Planes[:n], Total: j.Out.Planes[n]}
				for c, to := range o.Units {
					from := j.Out.Channels[c].Units
					f.Into = append(f.Into, refine.Conversion{Gain: float32(from.Unit / to.Unit), Offset: float32((from.Zero - to.Zero) / to.Unit)})
				}
				span = append(span, f)
			}
			if o.Rests {
				return pass.FillGaps(ctx, span, job.Now)
			}
			return pass.Add(ctx, span, job.Now)
		},
	}, nil
}

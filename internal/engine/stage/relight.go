package stage

import (
	"slices"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/picture/frame"
)

// The filters keep the mean of a picture's values. If those are gamma-coded, that is less than
// the value of the mean light, by about the variance of the noise times half the relative
// curvature of the code. So noisy shadows come out too dark, and these stages brighten them.
const (
	// RelightName is the name under which they are timed.
	RelightName = "linear light"

	// The variance is that of what was removed from cells of 8 pixels a side.
	varianceHalvings = 3

	// sRGB's light grows with the power 2.4 of a value above its toe, so half of the relative
	// curvature is 0.7 over that value. Towards black the code is straight, and the noise cut
	// off; the toe, on the 0-255 scale, is where the correction is greatest for that reason.
	halfCurvature = 0.7
	toe           = 20
)

// RemovedVariance returns the mean square of noisy less the estimate, by cells.
func RemovedVariance(noisy, estimate *schedule.Stage) schedule.Stage {
	const side = 1 << varianceHalvings
	cell := frame.Channel{Role: frame.Other, Subsampling: frame.Subsampling{X: varianceHalvings, Y: varianceHalvings}}
	return schedule.Stage{
		Name: RelightName, Inputs: []*schedule.Stage{noisy, estimate}, Output: slices.Repeat([]frame.Channel{cell}, len(noisy.Output)),
		Reach: schedule.Reach{X: side},
		Rows: func(job schedule.Job) {
			columns, removed := make([]float32, job.Out.Width), make([]float32, job.Out.Width)
			for c, p := range job.Out.Planes {
				for top := job.Top; top < job.Bottom; top += side {
					bottom := min(top+side, job.Bottom)
					clear(columns)
					for y := top; y < bottom; y++ {
						kernel.Combine(removed, job.In[0].Planes[c].Row(y), job.In[1].Planes[c].Row(y), 1, -1)
						kernel.Multiply(removed, removed, removed)
						kernel.Blend(columns, removed, 1, 1)
					}
					cellMeans(p.Row(top/side), columns, side, bottom-top)
				}
			}
		},
	}
}

// Relight gives an estimate a share of the light that went with the removed variance.
func Relight(estimate, variance *schedule.Stage, scale frame.Scale, share float64) schedule.Stage {
	const side = 1 << varianceHalvings
	knee := float32(toe * scale.Step() / scale.Unit)
	gain := float32(share * halfCurvature)
	return schedule.Stage{
		Name: RelightName, Inputs: []*schedule.Stage{estimate, variance}, Output: estimate.Output,
		Reach: schedule.Reach{X: 2 * side, Y: side},
		Rows: func(job schedule.Job) {
			enlarger := newEnlarger(job.In[1].Bounds(0).Dx(), varianceHalvings)
			above := make([]float32, job.Out.Width) // black
			for c, p := range job.Out.Planes {
				black := float32(scale.Sample(c, scale.Black))
				for y := job.Top; y < job.Bottom; y++ {
					// The light is gain * variance * above / (above + knee)².
					in, light := job.In[0].Planes[c].Row(y), p.Row(y)
					enlarger.row(light, job.In[1].Planes[c], y)
					kernel.Ramp(above, in, 1, -black, 0, kernel.Unbounded)
					kernel.Multiply(light, light, above)
					kernel.Ramp(above, above, 1, knee, 0, kernel.Unbounded)
					kernel.Multiply(above, above, above)
					kernel.Divide(light, light, above)
					kernel.Blend(light, in, gain, 1)
				}
			}
		},
	}
}

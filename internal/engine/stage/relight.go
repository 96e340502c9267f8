package stage

import (
	"slices"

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
			for c, p := range job.Out.Planes {
				for top := job.Top; top < job.Bottom; top += side {
					sums, bottom := p.Row(top/side), min(top+side, job.Bottom)
					clear(sums)
					for y := top; y < bottom; y++ {
						addSquaredDifferences(sums, job.In[0].Planes[c].Row(y), job.In[1].Planes[c].Row(y), side)
					}
					for x := range sums {
						sums[x] /= float32((bottom - top) * min(side, job.Out.Width-x*side))
					}
				}
			}
		},
	}
}

// addSquaredDifferences adds to each sum those of a run of so many samples.
func addSquaredDifferences(sums, a, b []float32, run int) {
	for i := range sums {
		var sum float32
		for x := i * run; x < min((i+1)*run, len(a)); x++ {
			d := a[x] - b[x]
			sum += d * d
		}
		sums[i] += sum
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
			line := make([]float32, job.In[1].Bounds(0).Dx()+2)
			for c, p := range job.Out.Planes {
				black := float32(scale.Sample(c, scale.Black))
				for y := job.Top; y < job.Bottom; y++ {
					out := p.Row(y)
					enlarge(out, line, job.In[1].Planes[c], y, varianceHalvings)
					for x, v := range job.In[0].Planes[c].Row(y) {
						if above := v - black; above > 0 {
							v += gain * out[x] * above / ((above + knee) * (above + knee))
						}
						out[x] = v
					}
				}
			}
		},
	}
}

package stage

import (
	"math"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/noise"
)

const (
	// A flash is looked for in squares that reach this far, which is about a cell under a
	// microscope. Its shape is taken from smaller ones.
	flashReach, shapeReach = 4, 1

	// Between so many standard errors, a square goes from being noise to being a flash.
	doubtfulFlash, certainFlash = 1.3, 2.5
)

// RestoreFlashes gives an estimate from several frames back the changes that it has averaged
// away: wherever the mean of what was removed is more than the noise explains.
// Some noise comes back too, so the result is fit only to guide another pass.
func RestoreFlashes(noisy, estimate *schedule.Stage, spectra []noise.Spectrum) schedule.Stage {
	var errors []float32 // the standard error of a square's mean, in each channel
	for _, s := range spectra {
		errors = append(errors, float32(math.Sqrt(s.Binned(2*flashReach+1).Variance())))
	}
	return schedule.Stage{
		Name: estimate.Name, Inputs: []*schedule.Stage{noisy, estimate}, Output: estimate.Output,
		Reach: schedule.Reach{X: flashReach, Y: flashReach},
		Rows: func(job schedule.Job) {
			width := job.Out.Width
			means, shapes := make([]float32, width), make([]float32, width)
			scratch := make([]float32, 2*(width+flashReach))
			for c, p := range job.Out.Planes {
				from, to := job.In[1].Planes[c], job.In[0].Planes[c]
				for y := job.Top; y < job.Bottom; y++ {
					clear(means)
					clear(shapes)
					addMeanChange(means, scratch, from, to, y, flashReach, float64(1/errors[c]))
					addMeanChange(shapes, scratch, from, to, y, shapeReach, 1)
					if level := noisy.Output[c].Level; level != nil {
						level.Row(scratch[:width], y)
						kernel.Divide(means, means, scratch)
					}
					out := p.Row(y)
					copy(out, from.Row(y))
					for x, z := range means {
						if z*z > doubtfulFlash*doubtfulFlash {
							out[x] += shapes[x] * min((max(z, -z)-doubtfulFlash)/(certainFlash-doubtfulFlash), 1)
						}
					}
				}
			}
		},
	}
}

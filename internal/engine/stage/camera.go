package stage

import (
	"context"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/filter/network"
)

// Camera adds the corrections of some runs of the camera network to an estimate. Both inputs
// have the picture's own channels.
func Camera(noisy, estimate *schedule.Stage, runs []network.Camera, workers int) schedule.Stage {
	var cameras []*network.Camera
	for _, run := range runs {
		run.Workers = workers
		cameras = append(cameras, &run)
	}
	reach := cameras[0].Reach()
	return schedule.Stage{
		Name: NetworkName, Inputs: []*schedule.Stage{noisy, estimate}, Output: estimate.Output,
		Reach: schedule.Reach{X: reach, Below: reach},
		Band: func(ctx context.Context, job schedule.Job) error {
			var channels []network.Channel
			for c, out := range job.Out.Planes {
				channel := network.Channel{Out: out, Noisy: job.In[0].Planes[c], Estimate: job.In[1].Planes[c]}
				for y := job.Top; y < job.Bottom; y++ {
					copy(out.Row(y), channel.Estimate.Row(y))
				}
				channels = append(channels, channel)
			}
			for _, camera := range cameras {
				if err := camera.Correct(ctx, channels, job.Out.Height); err != nil {
					return err
				}
			}
			return nil
		},
	}
}

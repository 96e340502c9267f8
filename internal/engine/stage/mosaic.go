package stage

import (
	"context"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/filter/network"
	"github.com/denoise/denoise/internal/picture/raster"
)

// MosaicNetwork adds a learned correction to the estimate of a packed mosaic; see [network.Mosaic].
func MosaicNetwork(noisy, estimate *schedule.Stage, black [raster.Sites]float32, workers int) schedule.Stage {
	corrector := &network.Mosaic{Black: black, Workers: workers}
	return schedule.Stage{
		Name: NetworkName, Inputs: []*schedule.Stage{noisy, estimate}, Output: noisy.Output,
		Reach: schedule.Reach{X: corrector.Reach(), Below: corrector.Reach()},
		Band: func(ctx context.Context, job schedule.Job) error {
			return corrector.Correct(ctx, job.Out.Planes, job.In[0].Planes, job.In[1].Planes, job.Out.Height)
		},
	}
}

package stage

import (
	"context"
	"slices"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/filter/network"
	"github.com/denoise/denoise/internal/noise"
)

// NetworkOptions are the settings of Network.
type NetworkOptions struct {
	Spectra  []noise.Spectrum // of each channel
	Colour   bool             // the three channels are the luma and chroma of red, green and blue
	Thorough bool             // the estimate has been through several group passes

	Light   bool      // gray planes go through the narrower network
	Views   int       // how many to average
	Level   float64   // multiplies the noise that the network assumes
	Shares  []float64 // of the correction that is applied, for each channel
	Workers int
}

// Network adds a learned correction to an estimate. It takes the channels of a
// colour picture together, and any others one by one, as gray pictures.
func Network(noisy, estimate *schedule.Stage, o NetworkOptions) schedule.Stage {
	together := 1
	if o.Colour {
		together = len(noisy.Output)
	}
	var correctors []*network.Corrector
	for spectra := range slices.Chunk(o.Spectra, together) {
		correctors = append(correctors, &network.Corrector{
			Conditions: network.Conditions{Spectra: spectra, Thorough: o.Thorough},
			Light:      o.Light, Views: o.Views, Scale: float32(1 / o.Level), Workers: o.Workers,
		})
	}
	return schedule.Stage{
		Name: "network", Inputs: []*schedule.Stage{noisy, estimate}, Output: noisy.Output,
		Reach: schedule.Reach{X: network.Reach, Y: network.Reach},
		Band: func(ctx context.Context, job schedule.Job) error {
			for i, corrector := range correctors {
				var planes []network.Plane
				for c := i * together; c < (i+1)*together; c++ {
					planes = append(planes, network.Plane{
						Out: job.Out.Planes[c], Noisy: job.In[0].Planes[c], Estimate: job.In[1].Planes[c],
						Share: float32(o.Shares[c]), Level: noisy.Output[c].Level,
					})
				}
				if err := corrector.Correct(ctx, planes, job.Out.Height); err != nil {
					return err
				}
			}
			return nil
		},
	}
}

package stage

import (
	"context"

	"github.com/denoise/denoise/internal/network"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/schedule"
)

// NetworkOptions are the settings of Network.
type NetworkOptions struct {
	Spectra  []noise.Spectrum // of each channel
	Colour   bool             // the three channels are the luma and chroma of red, green and blue
	Thorough bool             // the estimate has been through several group passes

	Light   bool      // gray planes go through the narrower network
	Views   int       // the number of mirrored and turned runs to average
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
	corrector := &network.Corrector{Workers: o.Workers}
	return schedule.Stage{
		Name: "network", Inputs: []*schedule.Stage{noisy, estimate}, Output: noisy.Output,
		Reach: schedule.Reach{X: network.Reach, Y: network.Reach},
		Band: func(ctx context.Context, band schedule.Job) error {
			for first := 0; first < len(noisy.Output); first += together {
				job := network.Job{
					Conditions: network.Conditions{Spectra: o.Spectra[first : first+together], Thorough: o.Thorough},
					Bounds:     band.Out.Bounds(0), Light: o.Light, Views: o.Views, Scale: float32(1 / o.Level),
				}
				for c := first; c < first+together; c++ {
					job.Planes = append(job.Planes, network.Plane{
						Out: band.Out.Planes[c], Noisy: band.In[0].Planes[c], Estimate: band.In[1].Planes[c],
						Share: float32(o.Shares[c]), Level: levelOf(noisy.Output[c]),
					})
				}
				if err := corrector.Correct(ctx, job); err != nil {
					return err
				}
			}
			return nil
		},
	}
}

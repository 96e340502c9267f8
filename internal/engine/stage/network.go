package stage

import (
	"context"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/filter/network"
	"github.com/denoise/denoise/internal/noise"
)

// NetworkName is the name under which a network is timed.
const NetworkName = "network"

// NetworkOptions are the settings of Network.
type NetworkOptions struct {
	Spectra    []noise.Spectrum // of each channel
	Colour     bool             // the three channels are the luma and chroma of red, green and blue
	Stabilised bool             // the noise grew with brightness, before it was made even
	Thorough   bool             // the estimate has been through several group passes
	Across     bool             // they took patches from other frames too
	Shared     float64          // the share of the noise that is the same in those

	Light    bool      // take a narrower network, where one will do
	Views    int       // how many to average
	Strength float64   // multiplies the noise that the network assumes
	Shares   []float64 // of the correction that is applied, for each channel
	Workers  int
}

// Correctors returns one for each run of a network. They take the channels in order.
func (o NetworkOptions) Correctors() (correctors []*network.Corrector) {
	needs := network.Needs{Colour: o.Colour, Stabilised: o.Stabilised, Across: o.Across, Light: o.Light}
	for rest := o.Spectra; len(rest) > 0; {
		net, planes := network.Pick(rest, needs)
		correctors = append(correctors, &network.Corrector{
			Conditions: network.Conditions{Spectra: rest[:planes], Thorough: o.Thorough, Shared: o.Shared},
			Network:    net, Views: o.Views, Scale: float32(1 / o.Strength), Workers: o.Workers,
		})
		rest = rest[planes:]
	}
	return correctors
}

// Network adds a learned correction to an estimate.
func Network(noisy, estimate *schedule.Stage, o NetworkOptions) schedule.Stage {
	correctors := o.Correctors()
	var reach int
	for _, corrector := range correctors {
		reach = max(reach, corrector.Reach())
	}
	return schedule.Stage{
		Name: NetworkName, Inputs: []*schedule.Stage{noisy, estimate}, Output: noisy.Output,
		Reach: schedule.Reach{X: reach, Below: reach},
		Band: func(ctx context.Context, job schedule.Job) error {
			var planes []network.Plane
			for c, channel := range noisy.Output {
				planes = append(planes, network.Plane{
					Out: job.Out.Planes[c], Noisy: job.In[0].Planes[c], Estimate: job.In[1].Planes[c],
					Share: float32(o.Shares[c]), Level: channel.Level,
				})
			}
			for _, corrector := range correctors {
				together := len(corrector.Spectra)
				if err := corrector.Correct(ctx, planes[:together], job.Out.Height); err != nil {
					return err
				}
				planes = planes[together:]
			}
			return nil
		},
	}
}

package network

import (
	"embed"
	"slices"
	"sync"

	"github.com/denoise/denoise/internal/noise"
)

//go:embed *.weights
var files embed.FS

// The networks that bench/train makes. Each is prepared when it is first used.
var (
	grayWeights, lightWeights = trained("gray"), trained("light")
	colourWeights             = trained("colour")
	correlatedWeights         = trained("correlated") // for gray and colour
)

func trained(name string) func() (*weights, error) {
	return sync.OnceValues(func() (*weights, error) {
		file, err := files.ReadFile(name + ".weights")
		if err != nil {
			return nil, err
		}
		return parse(file)
	})
}

// weights returns the network that suits the job.
func (job Job) weights() (*weights, error) {
	switch {
	case slices.ContainsFunc(job.Spectra, func(s noise.Spectrum) bool { return !s.IsWhite() }):
		return correlatedWeights()
	case len(job.Planes) > 1:
		return colourWeights()
	case job.Light:
		return lightWeights()
	}
	return grayWeights()
}

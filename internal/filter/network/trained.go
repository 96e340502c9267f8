package network

import (
	"embed"
	"slices"
	"sync"

	"github.com/denoise/denoise/internal/noise"
)

//go:embed *.weights
var files embed.FS

// A network has the weights for each view, and prepares them when they are first used.
type network [MostViews]func() (*weights, error)

// Those that bench/train makes.
var (
	grayNetwork, lightNetwork = trained("gray"), trained("light")
	colourNetwork             = trained("colour")
	correlatedNetwork         = trained("correlated") // for gray and colour
)

func trained(name string) network {
	return newNetwork(func() ([]byte, error) { return files.ReadFile(name + ".weights") })
}

func newNetwork(read func() ([]byte, error)) (n network) {
	for i, v := range views {
		n[i] = sync.OnceValues(func() (*weights, error) {
			file, err := read()
			if err != nil {
				return nil, err
			}
			return parse(file, v)
		})
	}
	return n
}

// network returns the one that suits the image.
func (k *Corrector) network() network {
	switch {
	case slices.ContainsFunc(k.Spectra, func(s noise.Spectrum) bool { return !s.IsWhite() }):
		return correlatedNetwork
	case len(k.Spectra) > 1:
		return colourNetwork
	case k.Light:
		return lightNetwork
	}
	return grayNetwork
}

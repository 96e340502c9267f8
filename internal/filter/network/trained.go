package network

import (
	_ "embed" // for the weights
	"sync"

	"github.com/denoise/denoise/internal/noise"
)

// The weights that bench/train makes.
var (
	//go:embed gray.weights
	grayWeights []byte
	//go:embed light.weights
	lightWeights []byte
	//go:embed colour.weights
	colourWeights []byte
	//go:embed across.weights
	acrossWeights []byte
	//go:embed camera.weights
	cameraWeights []byte

	grayNetwork   = trained(grayWeights)
	lightNetwork  = trained(lightWeights)
	colourNetwork = trained(colourWeights)
	acrossNetwork = trained(acrossWeights)
	cameraNetwork = trained(cameraWeights)
)

// trained reads a file when it is first used. It is part of the program, so damage is a bug.
func trained(file []byte) func() *UNet {
	return sync.OnceValue(func() *UNet {
		n, err := newUNet(file)
		if err != nil {
			panic(err)
		}
		return n
	})
}

// Needs are what the choice of a network goes by, besides the noise's spectra.
type Needs struct {
	Colour     bool // the planes are the luma and chroma of red, green and blue
	Stabilised bool // the noise grew with brightness, as that of photons does
	Across     bool // the estimate has had the help of other frames
	Light      bool // time counts for more than the last of the quality
}

// Pick returns the network for the first of the planes with these spectra, and how many
// of them it takes together: all those of a colour picture, and any other alone, as gray.
func Pick(spectra []noise.Spectrum, needs Needs) (net *UNet, planes int) {
	planes = 1
	if needs.Colour {
		planes = len(spectra)
	}
	switch {
	case needs.Across: // the others would take for noise the texture that one frame cannot show
		return acrossNetwork(), planes
	case planes > 1:
		return colourNetwork(), planes
	case needs.Light && !needs.Stabilised: // it takes half the time, but fails on single photons
		return lightNetwork(), planes
	}
	return grayNetwork(), planes
}

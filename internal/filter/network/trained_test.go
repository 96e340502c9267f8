package network

import (
	"testing"

	"github.com/denoise/denoise/internal/noise"
)

func TestPick(t *testing.T) {
	white := noise.White(1)
	for name, c := range map[string]struct {
		spectra []noise.Spectrum
		needs   Needs
		want    *UNet
		planes  int
	}{
		"gray":        {[]noise.Spectrum{white}, Needs{}, grayNetwork(), 1},
		"light":       {[]noise.Spectrum{white}, Needs{Light: true}, lightNetwork(), 1},
		"photons":     {[]noise.Spectrum{white}, Needs{Light: true, Stabilised: true}, grayNetwork(), 1},
		"other bands": {[]noise.Spectrum{white, white, white}, Needs{}, grayNetwork(), 1},
		"colour":      {[]noise.Spectrum{white, white, white}, Needs{Colour: true, Light: true}, colourNetwork(), 3},
	} {
		if got, planes := Pick(c.spectra, c.needs); got != c.want || planes != c.planes {
			t.Errorf("%s: takes %d planes, and is the right network: %t", name, planes, got == c.want)
		}
	}
}

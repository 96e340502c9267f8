package simulator

import (
	"math/rand/v2"

	"github.com/denoise/denoise/internal/picture/raster"
)

// A Recipe is the chain of `denoise addnoise`, in the terms of its flags. The zero Recipe
// adds nothing.
type Recipe struct {
	Sigma, Photons, Looks   float64 // as in Noise
	Shared                  bool
	Grain                   float64 // the standard deviation of a blur of the noise, in pixels
	Vignette                float64 // if positive, the level in the corners
	Impulses, Rows, Columns float64 // as in Defects
	Seed                    uint64
}

// AddWhite adds white Gaussian noise to the colour channels of a page.
func AddWhite(m *raster.Image, sigma float64, seed uint64) {
	Recipe{Sigma: sigma, Seed: seed}.Add(m)
}

// Add changes the colour channels of a page. Integer values are rounded and clipped.
func (r Recipe) Add(m *raster.Image) {
	if m.Width == 0 || m.Height == 0 {
		return
	}
	apply := func(link Link, stream uint64) {
		link.Apply(Of(m), rand.New(rand.NewPCG(r.Seed, stream))).writeTo(m)
	}
	if r.Sigma > 0 || r.Photons > 0 || r.Looks > 0 {
		apply(r.noise().Link(), noiseStream)
	}
	if d := (Defects{Impulses: r.Impulses, Rows: r.Rows, Columns: r.Columns}); d != (Defects{}) {
		apply(d.Link(), defectStream)
	}
}

func (r Recipe) noise() Noise {
	n := Noise{Sigma: r.Sigma, Photons: r.Photons, Looks: r.Looks, Shared: r.Shared}
	if r.Grain > 0 {
		n.Spread = Blur(r.Grain, r.Grain)
	}
	if r.Vignette > 0 {
		n.Level = Vignette(r.Vignette)
	}
	return n
}

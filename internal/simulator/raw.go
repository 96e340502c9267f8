package simulator

import (
	"math"
	"strings"

	"github.com/denoise/denoise/internal/picture/raster"
)

// A Raw is a sensor whose mosaic reaches us undeveloped, in whole counts.
type Raw struct {
	Pattern      raster.Pattern
	Black, White float64    // the counts in the dark, and at saturation
	Sensitivity  [3]float64 // the share of that span which white light gives red, green and blue

	Gain      float64      // the counts of a photon; with 0, light adds no noise
	ReadNoise float64      // a standard deviation in counts
	Tails     Distribution // of the read noise
	Rows      float64      // the standard deviation of offsets to whole rows, in counts
}

// Mosaic returns what a raw file would say of the sensor.
func (r Raw) Mosaic() *raster.Mosaic {
	const rounding = 1.0 / 12 // the variance that whole counts add
	m := &raster.Mosaic{Pattern: r.Pattern, White: r.White}
	for site := range raster.Sites {
		m.Black[site] = r.Black
		m.Noise[site] = raster.NoiseProfile{Gain: r.Gain, Floor: r.ReadNoise*r.ReadNoise + rounding}
	}
	return m
}

// Shoot returns a 16-bit page of an RGB picture in linear light, which says that it is a mosaic.
func (r Raw) Shoot(light Picture, seed uint64) *raster.Image {
	count := White / (r.White - r.Black)
	n := Noise{Sigma: r.ReadNoise * count, Tails: r.Tails}
	if r.Gain > 0 {
		n.Photons = (r.White - r.Black) / r.Gain
	}
	chain := Chain{n.Link()}
	if r.Rows > 0 {
		chain = append(chain, Defects{Rows: r.Rows * count}.Link())
	}
	m := r.page(chain.Shoot(r.filtered(light), seed), raster.Uint16, func(v float64) float64 { return min(v, r.White) })
	m.Meta.Mosaic = r.Mosaic()
	return m
}

// Truth returns the mean of many shots, as a page of floats in counts. Near 0 and White it
// differs from the light, since noise is cut off there.
func (r Raw) Truth(light Picture) *raster.Image {
	return r.page(r.filtered(light), raster.Float32, func(v float64) float64 {
		sigma := math.Sqrt(r.Gain*(v-r.Black) + r.ReadNoise*r.ReadNoise)
		return v - meanExcess(v-r.White, sigma) + meanExcess(-v, sigma)
	})
}

// meanExcess returns the mean of a Gaussian variable whose negative values count as 0.
func meanExcess(mean, sigma float64) float64 {
	const certain = 5 // standard deviations
	if math.Abs(mean) >= certain*sigma {
		return max(mean, 0)
	}
	z := mean / sigma
	return mean*math.Erfc(-z/math.Sqrt2)/2 + sigma*math.Exp(-z*z/2)/math.Sqrt(2*math.Pi)
}

// filtered returns the light that reaches each site.
func (r Raw) filtered(light Picture) Picture {
	var channels [raster.Sites]int
	for site := range channels {
		channels[site] = strings.IndexByte("RGB", r.Pattern[site])
	}
	return Draw(light.Width, light.Height, 1, func(x, y, _ int) float64 {
		c := channels[y%2*2+x%2]
		return max(light.Row(c, y)[x], 0) * r.Sensitivity[c]
	})
}

// page returns f of the counts of a gray picture.
func (r Raw) page(p Picture, t raster.Type, f func(counts float64) float64) *raster.Image {
	m := raster.New(raster.Layout{Width: p.Width, Height: p.Height, Type: t})
	counts := make([]float64, p.Width)
	for y := range p.Height {
		for x, v := range p.Row(0, y) {
			counts[x] = f(r.Black + v*(r.White-r.Black)/White)
		}
		m.Write(counts, 0, y)
	}
	return m
}

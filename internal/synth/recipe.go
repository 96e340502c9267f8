// Package synth makes noise of known kinds, for `denoise addnoise`, the
// benchmarks, the tuners and the tests.
package synth

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/internal/picture/raster"
)

// Recipe describes noise to add. The zero Recipe adds none.
type Recipe struct {
	// Sigma is the standard deviation of Gaussian noise, on the 0-255 scale.
	Sigma float64
	// Photons, if positive, adds Poisson noise: white is this many photons.
	Photons float64
	// Grain, if positive, correlates the noise by a Gaussian blur with this
	// standard deviation in pixels. The variance of a pixel stays the same.
	Grain float64
	// Looks, if positive, multiplies the picture by the mean of so many exponential
	// variables, as speckle and the paths of a render do.
	Looks float64
	// Shared gives all channels the same Gaussian noise and the same speckle.
	Shared bool
	// Vignette, if positive, is how many times stronger the noise is in the corners than
	// at the centre.
	Vignette float64
	// Impulses is the share of the samples that are set to black or white.
	Impulses float64
	// Rows and Columns are the standard deviations of offsets to whole rows and columns,
	// on the 0-255 scale.
	Rows, Columns float64
	// Seed selects the noise: the same seed gives the same samples.
	Seed uint64
}

// AddWhite adds white Gaussian noise, with sigma on the 0-255 scale, to the
// colour channels of m.
func AddWhite(m *raster.Image, sigma float64, seed uint64) {
	Recipe{Sigma: sigma, Seed: seed}.Add(m)
}

// Add adds the noise to the colour channels of m. Integer samples are rounded and clipped.
func (r Recipe) Add(m *raster.Image) {
	if m.Width == 0 {
		return
	}
	if r.Sigma > 0 || r.Photons > 0 || r.Looks > 0 {
		r.addRandom(m)
	}
	if r.Impulses > 0 || r.Rows > 0 || r.Columns > 0 {
		r.addDefects(m)
	}
}

func (r Recipe) addRandom(m *raster.Image) {
	taps := grainTaps(r.Grain)
	reach, colours, channels := len(taps)/2, m.Model.Channels(), m.Channels()
	src := newSource(r, m.Layout)

	// The noise is drawn on a frame that is larger than the image by the reach
	// of the blur, so that it is as strong at the border as inside. ring holds
	// its last rows, blurred along x.
	ring := make([][]float64, len(taps))
	for i := range ring {
		ring[i] = make([]float64, m.Width*colours)
	}
	row := make([]float64, m.Width*channels)
	drawn := make([]float64, (m.Width+2*reach)*colours)
	sum := make([]float64, m.Width*colours)
	for y := -reach; y < m.Height+reach; y++ {
		m.Read(row, 0, min(max(y, 0), m.Height-1))
		for i := range drawn {
			x := min(max(i/colours-reach, 0), m.Width-1)
			drawn[i] = src.draw(row[x*channels+i%colours], !r.Shared || i%colours == 0)
		}
		newest := ring[(y+reach)%len(ring)]
		clear(newest)
		for k, tap := range taps {
			floats.AddScaled(newest, tap, drawn[k*colours:][:len(newest)])
		}
		if y < reach {
			continue
		}
		clear(sum)
		for k, tap := range taps {
			floats.AddScaled(sum, tap, ring[(y-reach+k)%len(ring)])
		}
		m.Read(row, 0, y-reach)
		for i, v := range sum {
			row[i/colours*channels+i%colours] += v * r.vignetteAt(i/colours, y-reach, m.Layout)
		}
		m.Write(row, 0, y-reach)
	}
}

// vignetteAt returns the factor on the noise at a pixel, which grows with the square
// of the distance from the centre.
func (r Recipe) vignetteAt(x, y int, l raster.Layout) float64 {
	if r.Vignette == 0 {
		return 1
	}
	u, v := float64(2*x+1-l.Width), float64(2*y+1-l.Height)
	return 1 + (r.Vignette-1)*(u*u+v*v)/(float64(l.Width)*float64(l.Width)+float64(l.Height)*float64(l.Height))
}

// grainTaps returns a Gaussian kernel whose squares sum to 1.
func grainTaps(grain float64) []float64 {
	if grain <= 0 {
		return []float64{1}
	}
	reach := int(math.Ceil(3 * grain))
	taps := make([]float64, 2*reach+1)
	for i := range taps {
		d := float64(i-reach) / grain
		taps[i] = math.Exp(-d * d / 2)
	}
	floats.Scale(1/floats.Norm(taps, 2), taps)
	return taps
}

// Package synth makes noise of known kinds, for `denoise addnoise`, the
// benchmarks, the tuners and the tests.
package synth

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/denoise/denoise/internal/imageio/raster"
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
	// Seed selects the noise: the same seed gives the same samples.
	Seed uint64
}

// AddWhite adds white Gaussian noise, with sigma on the 0-255 scale, to the
// colour channels of m.
func AddWhite(m *raster.Image, sigma float64, seed uint64) {
	Recipe{Sigma: sigma, Seed: seed}.Add(m)
}

// Add adds the noise to the colour channels of m, independently in each.
// Integer samples are rounded and clipped.
func (r Recipe) Add(m *raster.Image) {
	if m.Width == 0 || r.Sigma == 0 && r.Photons == 0 {
		return
	}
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
			drawn[i] = src.draw(row[x*channels+i%colours])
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
			row[i/colours*channels+i%colours] += v
		}
		m.Write(row, 0, y-reach)
	}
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

// source draws uncorrelated noise in a file's own sample values.
type source struct {
	rng    *rand.Rand
	sigma  float64
	black  float64
	photon float64 // the worth of one photon; 0 for no photon noise
}

func newSource(r Recipe, l raster.Layout) source {
	lo, hi := l.Range()
	s := source{rng: rand.New(rand.NewPCG(r.Seed, 0x6e6f697365)), sigma: r.Sigma * (hi - lo) / 255, black: lo}
	if r.Photons > 0 {
		s.photon = (hi - lo) / r.Photons
	}
	return s
}

// manyPhotons is the count from which a Poisson variable is drawn as Gaussian.
const manyPhotons = 1e6

// draw returns the noise of a sample whose clean value is v.
func (s source) draw(v float64) float64 {
	n := s.sigma * s.rng.NormFloat64()
	if s.photon == 0 {
		return n
	}
	switch mean := (v - s.black) / s.photon; {
	case !(mean > 0) || math.IsInf(mean, 0):
		return n
	case mean >= manyPhotons:
		return n + s.photon*math.Sqrt(mean)*s.rng.NormFloat64()
	default:
		return n + s.photon*(distuv.Poisson{Lambda: mean, Src: s.rng}.Rand()-mean)
	}
}

package synth

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/denoise/denoise/internal/picture/raster"
)

// source draws uncorrelated noise in a file's own sample values.
type source struct {
	rng    *rand.Rand
	sigma  float64
	black  float64
	photon float64 // the worth of one photon; 0 for no photon noise
	looks  float64

	gaussian, speckle float64 // as last drawn
}

func newSource(r Recipe, l raster.Layout) source {
	lo, hi := l.Range()
	s := source{rng: rand.New(rand.NewPCG(r.Seed, 0x6e6f697365)), sigma: r.Sigma * (hi - lo) / 255, black: lo, looks: r.Looks}
	if r.Photons > 0 {
		s.photon = (hi - lo) / r.Photons
	}
	return s
}

// manyPhotons is the count from which a Poisson variable is drawn as Gaussian.
const manyPhotons = 1e6

// draw returns the noise of a sample whose clean value is v. Unless fresh, it shares
// the Gaussian noise and the speckle of the last.
func (s *source) draw(v float64, fresh bool) float64 {
	if fresh {
		s.gaussian = s.sigma * s.rng.NormFloat64()
		if s.looks > 0 {
			s.speckle = distuv.Gamma{Alpha: s.looks, Beta: s.looks, Src: s.rng}.Rand() - 1
		}
	}
	n := s.gaussian
	if s.looks > 0 && math.Abs(v) <= math.MaxFloat64 {
		n += (v - s.black) * s.speckle
	}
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

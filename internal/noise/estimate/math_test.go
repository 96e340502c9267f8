package estimate

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
)

// basis returns sample i of basis image k of the e x e DCT, by definition.
func basis(e, k, i int) float64 {
	along := func(k, i int) float64 {
		return math.Sqrt(pick(k == 0, 1, 2)/float64(e)) * math.Cos(math.Pi*float64(k)*(float64(i)+0.5)/float64(e))
	}
	return along(k/e, i/e) * along(k%e, i%e)
}

func TestTransformMatchesDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	var samples block
	for i := range samples {
		samples[i] = rng.NormFloat64()
	}
	got := samples
	got.transform()
	for k := range got {
		var want float64
		for i, v := range samples {
			want += v * basis(side, k, i)
		}
		near(t, "coefficient", got[k], want, 1e-12)
	}
}

// dctCovariance returns the covariance of two coefficients, by brute force.
func dctCovariance(s noise.Spectrum, e, k, l int) (sum float64) {
	for i := range e * e {
		for j := range e * e {
			sum += basis(e, k, i) * basis(e, l, j) * s.Covariance(i%e-j%e, i/e-j/e)
		}
	}
	return sum
}

var mixed = noise.Spectrum{{Variance: 2}, {Variance: 5, GrainX: 1.2}, {Variance: 3, GrainX: 0.7, GrainY: 2}}

func TestHalvesAreUncorrelated(t *testing.T) {
	for _, even := range roughness[0][:5] {
		for _, odd := range roughness[1][:5] {
			near(t, "covariance", dctCovariance(mixed, side, even.k, odd.k), 0, 1e-9)
		}
	}
}

func TestFitComponentsRecoversSpectrum(t *testing.T) {
	want := noise.Spectrum{{Variance: 1}, {Variance: 20, GrainX: 0.65, GrainY: 0.65}, {Variance: 4, GrainX: 1.2}}.DCT(side)
	for k, got := range fitComponents((*block)(want)).DCT(side)[1:] {
		near(t, "ratio of variances", got/want[k+1], 1, 0.15)
	}
}

// On steps of photon noise down to a third of a photon, the estimated transform
// evens out the noise and its inverse gives back each step's brightness.
func TestStabiliserIsUnbiased(t *testing.T) {
	const photons = 30
	steps := []float64{3, 9, 25, 60, 120, 200}
	l := raster.Layout{Width: 64 * len(steps), Height: 512, Type: raster.Float32}
	m := noisy(l, func(x, _ int) float64 { return steps[x/64] }, simulator.Recipe{Photons: photons})
	model := estimate(m)
	s := model.Curves[0].Stabiliser(1)
	stabilised := make([][]float64, len(steps))
	for i, v := range channel(m, 0) {
		step := i % l.Width / 64
		stabilised[step] = append(stabilised[step], s.Forward(v))
	}
	for i, want := range steps {
		mean, sigma := stat.MeanStdDev(stabilised[i], nil)
		near(t, "brightness", s.Inverse(mean), want, 0.3+0.015*want)
		if want > 20 {
			near(t, "stabilised sigma", sigma/model.Sigma(), 1, 0.12)
		}
	}
}

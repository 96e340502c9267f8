package estimate

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/noise/survey"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
)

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

func TestLawsAreFoundAmidStrayCells(t *testing.T) {
	for name, want := range map[string]func(v float64) float64{
		"photons": func(v float64) float64 { return 2 + 3*v },
		"speckle": func(v float64) float64 { return v * v / 4 },
	} {
		rng := rand.New(rand.NewPCG(1, 1))
		var readings []survey.Reading
		for i := range 300 {
			r := survey.Reading{Cell: survey.Cell{Valid: 1}, Mean: simulator.LogUniform(rng, 1, 100)}
			r.Variance = want(r.Mean) * simulator.LogNormal(rng, 0.05)
			if i%10 == 0 {
				r.Variance *= 5
			}
			r.Detail = r.Variance
			readings = append(readings, r)
		}
		l := bestLaw(readings)
		for _, v := range []float64{2, 30, 400} {
			near(t, name, l.variance(v)/want(v), 1, 0.1)
		}
	}
}

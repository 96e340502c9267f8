package noise

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// basis returns sample i of basis image k of the e x e DCT, by definition.
func basis(e, k, i int) float64 {
	along := func(k, i int) float64 {
		return math.Sqrt(float64(min(k+1, 2))/float64(e)) * math.Cos(math.Pi*float64(k)*(float64(i)+0.5)/float64(e))
	}
	return along(k/e, i/e) * along(k%e, i%e)
}

// dctCovariance returns the covariance of two coefficients, by brute force.
func dctCovariance(s Spectrum, e, k, l int) (sum float64) {
	for i := range e * e {
		for j := range e * e {
			sum += basis(e, k, i) * basis(e, l, j) * s.Covariance(i%e-j%e, i/e-j/e)
		}
	}
	return sum
}

// streak is white noise that is drawn out over three pixels along a diagonal.
var streak = NewSpectrum(2, func(x, y int) float64 {
	if x != y {
		return 0
	}
	return float64(3 - y)
})

// sharpened is white noise less half of its left neighbour, so that its power rises.
var sharpened = NewSpectrum(1, func(x, y int) float64 { return [2][2]float64{{1.25, -0.5}}[y][max(x, -x)] })

var mixed = White(2).Plus(Grain(5, 1.2, 0)).Plus(Grain(3, 0.7, 2)).Plus(streak).Plus(sharpened)

func TestASpectrumCanSlantAndRise(t *testing.T) {
	if along, across := streak.Covariance(-1, -1), streak.Covariance(1, -1); along != 2 || across != 0 {
		t.Errorf("a streak has the covariance %g along it, and %g across", along, across)
	}
	if powers := sharpened.DCT(side)[:side]; !slices.IsSorted(powers) || powers[side-1] < 4*powers[0] {
		t.Errorf("sharpened noise has the powers %.2f", powers)
	}
}

func TestSpectrumDCTMatchesCovariance(t *testing.T) {
	for _, e := range []int{4, 7} {
		for k, got := range mixed.DCT(e) {
			near(t, "variance", got, dctCovariance(mixed, e, k, k), 1e-8)
		}
	}
}

func TestBinnedMatchesCovariance(t *testing.T) {
	const n = 4
	for _, lag := range []int{0, 1, 2} {
		var want float64
		for i := range n * n {
			for j := range n * n {
				want += mixed.Covariance(lag*n+i%n-j%n, i/n-j/n) / (n * n * n * n)
			}
		}
		near(t, "covariance", mixed.Binned(n).Covariance(lag, 0), want, 1e-12)
	}
}

func TestClippedVarianceMatchesSimulation(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	samples := make([]float64, 50_000)
	for _, mu := range []float64{0, 20, 128, 240} {
		for _, sigma := range []float64{10, 60, 150} {
			for i := range samples {
				samples[i] = min(max(mu+sigma*rng.NormFloat64(), 0), 255)
			}
			mean, variance := stat.MeanVariance(samples, nil)
			near(t, "ratio of variances", ClippedVariance(mean, sigma*sigma)/variance, 1, 0.03)
		}
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.4g, want %.4g within %.2g", what, got, want, tolerance)
	}
}

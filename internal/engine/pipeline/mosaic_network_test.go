package pipeline

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/scene"
)

// bothWays returns a mosaic as a preset leaves it, and as that does without the network.
// Their values are not rounded.
func bothWays(t *testing.T, name preset.Name, noisy *raster.Image) (learned, classic *raster.Image) {
	t.Helper()
	o := Defaults()
	o.Preset, o.Depth = name, raster.Counts
	learned, _ = denoisedPage(t, noisy, o)
	o.Classic = true
	classic, _ = denoisedPage(t, noisy, o)
	return learned, classic
}

func TestTheNetworkForMosaicsHelps(t *testing.T) {
	light := scene.Pebbles(rand.New(rand.NewPCG(1, 2)), 160)
	noisy, truth := testSensor.Shoot(light, 1), testSensor.Truth(light)
	for _, name := range []preset.Name{preset.Balanced, preset.Best} {
		learned, classic := bothWays(t, name, noisy)
		if gain := mosaicGain(classic, learned, truth); gain < 1 {
			t.Errorf("in %s the network gains %.2f dB", name, gain)
		}
	}
}

func TestTheNetworkForMosaicsDrawsNothingInNoise(t *testing.T) {
	const side, period = 256, 8
	for _, level := range []float64{0, 3, 150} {
		light := evenLight(side, side, level)
		noisy, truth := testSensor.Shoot(light, 1), testSensor.Truth(light)
		learned, classic := bothWays(t, preset.Balanced, noisy)
		left := func(m *raster.Image) float64 { return math.Pow(10, -mosaicGain(noisy, m, truth)/20) }
		t.Logf("light %v: %.3f of the noise is left, and %.3f without the network", level, left(learned), left(classic))
		if left(learned) > min(0.06, left(classic)+0.01) {
			t.Errorf("light %v does not come out flat", level)
		}

		// A cast would show in the mean of a site, and a maze in that of a place on the network's grid.
		_, sigmas := siteErrors(noisy, truth, wholeOf(noisy))
		var means [period * period]float64
		for i := range side * side {
			x, y := i%side, i/side
			e := (valueAt(learned, x, y) - valueAt(truth, x, y)) / sigmas[y%2*2+x%2]
			means[y%period*period+x%period] += e * period * period / (side * side)
		}
		for place, mean := range means {
			if math.Abs(mean) > 0.04 {
				t.Errorf("light %v: place %d of the grid is off by %.3f sigma", level, place, mean)
			}
		}
	}
}

func TestFaintStarsInAMosaicKeepWhatTheyKeepWithoutTheNetwork(t *testing.T) {
	const side, spacing, sky = 288, 19, 20
	ground := testSensor.Truth(evenLight(side, side, sky))
	sigma := math.Sqrt(testSensor.Gain*(valueAt(ground, 1, 0)-testSensor.Black)) * simulator.White / (testSensor.White - testSensor.Black)
	for _, radius := range []float64{0.8, 1.5} {
		for _, peak := range []float64{2, 4, 8} { // in sigmas of green
			light := simulator.Draw(side, side, 3, func(x, y, _ int) float64 {
				r := math.Hypot(float64(x%spacing-spacing/2), float64(y%spacing-spacing/2)) / radius
				return sky + peak*sigma*math.Exp(-r*r/2)
			})
			truth := testSensor.Truth(light)
			kept := func(m *raster.Image) float64 {
				var found, all float64
				for i := range side * side {
					x, y := i%side, i/side
					star := valueAt(truth, x, y) - valueAt(ground, x, y)
					found += star * (valueAt(m, x, y) - valueAt(ground, x, y))
					all += star * star
				}
				return found / all
			}
			learned, classic := bothWays(t, preset.Balanced, testSensor.Shoot(light, 1))
			t.Logf("radius %v, peak %v: %.2f, and %.2f without the network", radius, peak, kept(learned), kept(classic))
			if kept(learned) < kept(classic) || kept(learned) > 1.05 {
				t.Errorf("stars of radius %v and peak %v keep too little or too much", radius, peak)
			}
		}
	}
}

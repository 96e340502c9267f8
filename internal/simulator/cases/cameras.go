package cases

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	sim "github.com/denoise/denoise/internal/simulator"
)

// A rendering is a range of tone curves.
type rendering struct {
	leastToe, mostToe float64
	mostContrast      float64 // of the S-curve that half have
}

// A raw developer's curve is steep down to black, so that noise darkens its shadows as much as
// it does those of real phones' pairs. A camera's own curve hides the shadows.
var (
	developers = rendering{2e-5, 1.5e-3, 0.6}
	inCamera   = rendering{3e-4, 6e-3, 1}
)

// gamma draws a curve near that of sRGB.
func (r rendering) gamma(rng *rand.Rand) sim.Gamma {
	return sim.Gamma{Power: sim.Uniform(rng, 2, 2.5), Toe: sim.LogUniform(rng, r.leastToe, r.mostToe)}
}

// The least exposures. A camera's own JPEG is seldom dark, while a raw file may be.
const dimmestRaw, dimmestJPEG = 0.08, 0.35

// exposed returns the links from a scene to its light on the sensor, through a lens. The
// exposure is at least the given one.
func exposed(rng *rand.Rand, gamma sim.Gamma, least float64) sim.Chain {
	radius := sim.Uniform(rng, 0.3, 1.2)
	exposure := min(sim.LogUniform(rng, least, 2), 1.3)
	flare := sim.White * sim.LogUniform(rng, 3e-4, 0.015)
	black := sim.White * gamma.Toe
	return sim.Chain{
		gamma.Decode(),
		sim.Blur(radius, radius).Link(),
		sim.Tone(func(v float64) float64 { return black + flare + exposure*(v-black) }),
	}
}

// dimLight has noise that was added to linear light, and was then clipped and coded.
func dimLight(rng *rand.Rand, severity float64, _ sim.Picture) sim.Chain {
	gamma := sim.Gamma{Power: 2.2, Toe: sim.OneOf(rng, 0, 0.002)}
	radius := sim.Uniform(rng, 0.2, 0.9)
	n := sim.Noise{Sigma: ramp(1.5, 35, severity), Spread: sim.Blur(radius, radius)}
	if sim.Chance(rng, 0.5) {
		n.Level = sim.ByBrightness(func(v float64) float64 { return 1.5 * math.Sqrt(max(v, 0)/sim.White) })
		n.Colour = anyColour(rng)
	}
	return append(exposed(rng, gamma, dimmestRaw), n.Link(), gamma.Encode(), sim.Round(1))
}

// anySensor draws one to which white is so many photons.
func anySensor(rng *rand.Rand, photons float64) sim.Sensor {
	read := sim.White / photons * sim.LogUniform(rng, 0.5, 4)
	return sim.Sensor{
		Noise: sim.Chain{
			sim.Noise{Photons: photons, Sigma: read, Tails: sim.LongTailed(sim.Uniform(rng, 0, 0.35))}.Link(),
			sim.Defects{Rows: read * sim.Uniform(rng, 0, 0.1)}.Link(),
		},
		Clips:   sim.Chance(rng, 0.9),
		Balance: [3]float64{sim.Uniform(rng, 1.2, 2.4), 1, sim.Uniform(rng, 1.3, 2.8)},
		Matrix:  anyMatrix(rng),
		Demosaic: sim.Demosaicer{
			Detail:      sim.OneOf(rng, 0, 0.5, 1, 1),
			Directional: sim.Chance(rng, 0.6),
			Apart:       sim.OneOf(rng, 0, 0, 0.6*rng.Float64(), rng.Float64()),
		},
	}
}

// tones returns the links from light to coded values: the gamma, clipping, and an S-curve.
func (r rendering) tones(rng *rand.Rand, gamma sim.Gamma) sim.Chain {
	contrast := sim.OneOf(rng, 0, sim.Uniform(rng, 0, r.mostContrast))
	return sim.Chain{gamma.Encode(), sim.Tone(func(v float64) float64 {
		v = min(max(v/sim.White, 0), 1)
		return sim.White * (v + contrast*(v*v*(3-2*v)-v))
	})}
}

// developed returns the links from a scene to a developed raw file.
func developed(rng *rand.Rand, photons float64) sim.Chain {
	gamma := developers.gamma(rng)
	return slices.Concat(exposed(rng, gamma, dimmestRaw), sim.Chain{anySensor(rng, photons).Link()}, developers.tones(rng, gamma))
}

// anyMatrix draws a colour matrix near a typical camera's. Its rows sum to 1.
func anyMatrix(rng *rand.Rand) [][]float64 {
	matrix := [][]float64{{0, -0.6, -0.1}, {-0.22, 0, -0.25}, {-0.03, -0.65, 0}}
	strength := sim.Uniform(rng, 0.1, 1.2)
	for c, row := range matrix {
		for i := range row {
			row[i] *= strength * sim.Uniform(rng, 0.6, 1.4)
		}
		row[c] = 1 - floats.Sum(row)
	}
	return matrix
}

func camera(rng *rand.Rand, severity float64, _ sim.Picture) sim.Chain {
	return developed(rng, ramp(8000, 50, severity))
}

func cameraJPEG(rng *rand.Rand, severity float64, _ sim.Picture) sim.Chain {
	return append(developed(rng, ramp(8000, 150, severity)), jpeg(rng, 72, 98)...)
}

// anySmoothing draws a camera's noise reduction. It thins out luma's two finest bands, and leaves
// little of chroma's but at edges. Some cameras then go on to its coarse bands.
func anySmoothing(rng *rand.Rand) sim.Smoothing {
	threshold := sim.LogUniform(rng, 1.5, 15)
	keep := sim.Uniform(rng, 0.2, 1)
	boost := sim.OneOf(rng, 0, sim.Uniform(rng, 0, 0.8))
	s := sim.Smoothing{
		Luma: []sim.Band{
			{Radius: 0.8, Threshold: threshold, Keep: keep * sim.Uniform(rng, 0.5, 1), Boost: boost},
			{Radius: 1.6, Threshold: threshold, Keep: sim.Uniform(rng, keep, 1), Boost: boost / 2},
		},
		Reach: sim.LogUniform(rng, 0.5, 2),
		Edges: sim.OneOf(rng, 0, sim.LogUniform(rng, 0.5, 6)),
	}
	threshold = sim.LogUniform(rng, 4, 60)
	s.Chroma = []sim.Band{
		{Radius: sim.Uniform(rng, 0.8, 1.5), Threshold: 4 * threshold, Keep: sim.OneOf(rng, 0, sim.Uniform(rng, 0, 0.2))},
		{Radius: 1.8, Threshold: threshold, Keep: sim.OneOf(rng, 1, rng.Float64(), 0.3*rng.Float64())},
	}
	if keep = s.Chroma[1].Keep; keep < 0.4 {
		s.Chroma = append(s.Chroma, sim.Band{Radius: 3.5, Threshold: threshold / 2, Keep: sim.Uniform(rng, keep, 1)})
	}
	return s
}

// smoothedCamera is what a camera writes itself: smoothed, sharpened, and mostly compressed.
func smoothedCamera(rng *rand.Rand, severity float64, _ sim.Picture) sim.Chain {
	gamma := inCamera.gamma(rng)
	soft := sim.Uniform(rng, 0.3, 0.7)
	sharpening := append(sim.Blur(soft, soft), sim.Unsharp(sim.Uniform(rng, 0.8, 1.5), sim.Uniform(rng, 0, 1.2))...)
	finish := append(inCamera.tones(rng, gamma), anySmoothing(rng).Link(), sharpening.OnLuma())
	sensor := anySensor(rng, ramp(5000, 150, severity))
	chain := append(exposed(rng, gamma, dimmestJPEG), sim.Baked(sim.Chain{sensor.Link()}, finish))
	switch share := rng.Float64(); {
	case share < 0.2:
		return append(chain, sim.Round(1))
	case share < 0.65:
		return append(chain, jpeg(rng, 88, 98)...)
	}
	return append(chain, jpeg(rng, 68, 88)...) // as an editor saves it again
}

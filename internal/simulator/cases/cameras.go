package cases

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	sim "github.com/denoise/denoise/internal/simulator"
)

// anyGamma draws a curve near that of sRGB.
func anyGamma(rng *rand.Rand) sim.Gamma {
	return sim.Gamma{Power: sim.Uniform(rng, 2, 2.5), Toe: sim.LogUniform(rng, 3e-4, 6e-3)}
}

// exposed returns the links from a scene to its light on the sensor, through a lens.
func exposed(rng *rand.Rand, gamma sim.Gamma) sim.Chain {
	radius := sim.Uniform(rng, 0.3, 1.2)
	exposure := min(sim.LogUniform(rng, 0.08, 2), 1.3)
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
	return append(exposed(rng, gamma), n.Link(), gamma.Encode(), sim.Round(1))
}

// developed returns the links from a scene to a developed raw file, from a sensor to which
// white is so many photons.
func developed(rng *rand.Rand, photons float64) sim.Chain {
	one := sim.White / photons
	read := one * sim.LogUniform(rng, 0.5, 4)
	mosaic := sim.Chain{
		sim.Noise{Photons: photons, Sigma: read, Tails: sim.LongTailed(sim.Uniform(rng, 0, 0.35))}.Link(),
		sim.Defects{Rows: read * sim.Uniform(rng, 0, 0.1)}.Link(),
	}
	if sim.Chance(rng, 0.6) {
		mosaic = append(mosaic, sim.Tone(func(v float64) float64 { return max(v, 0) }))
	}
	sensor := sim.Sensor{
		Noise:   mosaic,
		Balance: [3]float64{sim.Uniform(rng, 1.2, 2.4), 1, sim.Uniform(rng, 1.3, 2.8)},
		Matrix:  anyMatrix(rng),
		Demosaic: sim.Demosaicer{
			Detail:      sim.OneOf(rng, 0, 0.5, 1, 1),
			Directional: sim.Chance(rng, 0.6),
			Apart:       sim.OneOf(rng, 0, 0, 0.6*rng.Float64(), rng.Float64()),
		},
	}
	gamma := anyGamma(rng)
	chain := append(exposed(rng, gamma), sensor.Link(), gamma.Encode())
	contrast := sim.OneOf(rng, 0, rng.Float64())
	return append(chain, sim.Tone(func(v float64) float64 { // an S-curve
		v = min(max(v/sim.White, 0), 1)
		return sim.White * (v + contrast*(v*v*(3-2*v)-v))
	}))
}

// anyMatrix draws a colour matrix near a typical camera's. Its rows sum to 1.
func anyMatrix(rng *rand.Rand) [][]float64 {
	matrix := [][]float64{{0, -0.6, -0.1}, {-0.22, 0, -0.25}, {-0.03, -0.65, 0}}
	strength := sim.Uniform(rng, 0.3, 1.5)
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

// smoothedCamera is what a camera writes itself: smoothed, sharpened, and mostly compressed.
func smoothedCamera(rng *rand.Rand, severity float64, _ sim.Picture) sim.Chain {
	smoothing := sim.Smoothing{
		Radius:       sim.LogUniform(rng, 0.7, 2.5),
		Threshold:    sim.LogUniform(rng, 1.5, 12),
		Keep:         sim.Uniform(rng, 0.1, 0.8),
		ChromaRadius: sim.LogUniform(rng, 0.9, 4),
		ChromaKeep:   sim.OneOf(rng, 0, sim.Uniform(rng, 0, 0.2)),
	}
	soft := sim.Uniform(rng, 0.3, 0.75)
	sharpening := append(sim.Blur(soft, soft), sim.Unsharp(sim.Uniform(rng, 0.8, 1.5), sim.Uniform(rng, 0, 1.2))...)
	chain := append(developed(rng, ramp(4000, 150, severity)), smoothing.Link(), sharpening.OnLuma())
	switch share := rng.Float64(); {
	case share < 0.2:
		return append(chain, sim.Round(1))
	case share < 0.65:
		return append(chain, jpeg(rng, 88, 98)...)
	}
	return append(chain, jpeg(rng, 68, 88)...) // as an editor saves it again
}

package cases

import (
	"image"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	sim "github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/simulator/scene"
)

// A Kind is a family of chains that make noise alike.
type Kind struct {
	Name string
	// Chain draws one for a square scene, at a severity from 0, faint, to 1, heavy.
	Chain func(rng *rand.Rand, severity float64, clean sim.Picture) sim.Chain

	weight    int      // how often Any draws it
	grayShare float64  // of its pictures
	scenes    painters // if set, those that it is mostly seen on
	stores    bool     // its chains end in a file
}

type painters []func(rng *rand.Rand, side int) sim.Picture

// Kinds lists the kinds of noise.
var Kinds = []Kind{
	{Name: "none", Chain: none, weight: 4, grayShare: 0.5},
	{Name: "white", Chain: white, weight: 13, grayShare: 0.55},
	{Name: "photon", Chain: photon, weight: 11, grayShare: 0.8},
	{Name: "speckle", Chain: speckle, weight: 5, grayShare: 0.55},
	{Name: "tails", Chain: tails, weight: 5, grayShare: 0.8},
	{Name: "grain", Chain: grain, weight: 11, grayShare: 0.65},
	{Name: "streaks", Chain: streaks, weight: 4, grayShare: 0.8},
	{Name: "uneven", Chain: uneven, weight: 5, grayShare: 0.45},
	{Name: "ground", Chain: ground, weight: 3, grayShare: 0.9},
	{Name: "magnitudes", Chain: magnitudes, weight: 3, grayShare: 1},
	{Name: "dim light", Chain: dimLight, weight: 3, grayShare: 0.2},
	{Name: "camera", Chain: camera, weight: 11, grayShare: 0.15},
	{Name: "camera JPEG", Chain: cameraJPEG, weight: 4, grayShare: 0.15, stores: true},
	{Name: "smoothed camera", Chain: smoothedCamera, weight: 15, grayShare: 0.12, stores: true},
	{Name: "JPEG", Chain: compressed, weight: 2, grayShare: 0.3, stores: true},
	{Name: "dither", Chain: dither, weight: 1, grayShare: 0.4, stores: true},
	{Name: "sky", Chain: sky, weight: 5, grayShare: 0.75, scenes: painters{scene.Stars}},
	{Name: "depth map", Chain: depthMap, weight: 4, grayShare: 1, scenes: painters{scene.Haze, scene.Haze, scene.Chart, scene.Outlines}},
}

// Named returns the kind with a name, which must be in Kinds.
func Named(name string) Kind {
	return Kinds[slices.IndexFunc(Kinds, func(k Kind) bool { return k.Name == name })]
}

// Any draws a kind, the commoner and harder ones more often.
func Any(rng *rand.Rand) Kind {
	total := 0
	for _, k := range Kinds {
		total += k.weight
	}
	left, i := rng.IntN(total), 0
	for ; left >= Kinds[i].weight; i++ {
		left -= Kinds[i].weight
	}
	return Kinds[i]
}

// ramp goes geometrically from faint to heavy.
func ramp(faint, heavy, severity float64) float64 { return faint * math.Pow(heavy/faint, severity) }

func none(*rand.Rand, float64, sim.Picture) sim.Chain { return nil }

func white(rng *rand.Rand, severity float64, _ sim.Picture) sim.Chain {
	n := sim.Noise{Sigma: ramp(1, 100, severity)}
	if sim.Chance(rng, 0.2) {
		n.Colour = anyColour(rng)
	}
	return sim.Chain{n.Link()}
}

// anyColour draws how the channels' noise is related: of unequal strength, or partly or
// wholly shared.
func anyColour(rng *rand.Rand) [][]float64 {
	matrix := sim.Saturation(sim.OneOf(rng, 0, 1, sim.LogUniform(rng, 0.2, 1.5)))
	if sim.Chance(rng, 0.5) {
		for _, row := range matrix {
			floats.Scale(sim.LogNormal(rng, 0.3), row)
		}
	}
	return matrix
}

// linear darkens most scenes, as linear light is darker than the coded values of photographs.
func linear(rng *rand.Rand) sim.Chain {
	if sim.Chance(rng, 0.35) {
		return nil
	}
	return sim.Chain{sim.Gamma{Power: sim.Uniform(rng, 1.5, 3.5), Toe: sim.LogUniform(rng, 1e-4, 0.03)}.Decode()}
}

// photon is the noise of a detector that counts. Some pictures are then stabilised, as the
// estimator's own second look is.
func photon(rng *rand.Rand, severity float64, _ sim.Picture) sim.Chain {
	n := sim.Noise{Photons: ramp(3000, 0.7, severity)}
	one := sim.White / n.Photons
	if sim.Chance(rng, 0.25) {
		radius := sim.Uniform(rng, 0.3, 1)
		n.Spread = sim.Blur(radius, sim.OneOf(rng, 0, radius))
	}
	chain := append(linear(rng), n.Link())
	if sim.Chance(rng, 0.3) { // a multiplier's gain differs from photon to photon
		byCount := sim.ByBrightness(func(v float64) float64 { return math.Sqrt(max(v, 0) * one) })
		chain = append(chain, sim.Noise{Sigma: sim.Uniform(rng, 0.3, 0.9), Tails: sim.Lopsided(1, 1.5), Level: byCount}.Link())
	}
	floor := 3.0 / 8 * one // Anscombe's
	if sim.Chance(rng, 0.5) {
		read := sim.LogUniform(rng, 0.05, min(5, 1+math.Sqrt(n.Photons)/4))
		floor += read * read * one
		chain = append(chain, sim.Noise{Sigma: read * one}.Link())
	}
	if sim.Chance(rng, 0.35) {
		chain = append(chain, sim.Tone(func(v float64) float64 {
			root := math.Sqrt(max(v, 0) + floor)
			return math.Sqrt(sim.White) * (root + min(v, 0)/(2*root) - math.Sqrt(floor))
		}))
	}
	return chain
}

// speckle multiplies the scene, as radar, ultrasound and renders do. Some show its logarithm.
func speckle(rng *rand.Rand, severity float64, _ sim.Picture) sim.Chain {
	n := sim.Noise{Looks: max(ramp(400, 0.6, severity), 1), Shared: sim.Chance(rng, 0.5)}
	if n.Looks > 4 && sim.Chance(rng, 0.25) {
		n.Spread = sim.Blur(sim.Uniform(rng, 0.4, 1.5), sim.Uniform(rng, 0.4, 1.5))
	}
	chain := append(linear(rng), n.Link())
	floor := sim.LogUniform(rng, 0.3, 20)
	switch share := rng.Float64(); {
	case share < 0.35:
		chain = append(chain, sim.Tone(func(v float64) float64 { return 40 * math.Log1p(max(v, 0)/floor) }))
	case share < 0.5:
		chain = append(chain, sim.Gamma{Power: 2}.Encode())
	}
	return chain
}

func tails(rng *rand.Rand, severity float64, _ sim.Picture) sim.Chain {
	n := sim.Noise{Sigma: ramp(2, 50, severity)}
	switch share := rng.Float64(); {
	case share < 0.45:
		n.Tails = sim.LongTailed(sim.Uniform(rng, 0.2, 0.6))
	case share < 0.9:
		n.Tails = sim.Lopsided(sim.OneOf(rng, -1, 1.0)*sim.LogUniform(rng, 0.5, 3), sim.LogUniform(rng, 0.2, 3))
	default:
		n.Tails = sim.Flat
	}
	if sim.Chance(rng, 0.2) {
		n.Spread = anySpread(rng)
	}
	return sim.Chain{n.Link()}
}

// anySpread draws a spectrum: blurred, evenly or one way; band-limited; rising as in a
// tomogram; or through a random kernel.
func anySpread(rng *rand.Rand) sim.Filter {
	radius := sim.LogUniform(rng, 0.4, 1.7)
	switch share := rng.Float64(); {
	case share < 0.5:
		return sim.Blur(radius, radius)
	case share < 0.65:
		other := radius * sim.OneOf(rng, 0, rng.Float64())
		if sim.Chance(rng, 0.6) {
			return sim.Blur(radius, other)
		}
		return sim.Blur(other, radius)
	case share < 0.77:
		kept := sim.Uniform(rng, 0.3, 0.85)
		return sim.LowPass(kept, sim.OneOf(rng, kept, kept, 1))
	case share < 0.88:
		return append(sim.Blur(radius/1.5, radius/1.5), sim.Unsharp(1.5, sim.LogUniform(rng, 1, 8))...)
	}
	kernel := sim.Kernel{{Weight: 1}}
	for i := range 9 {
		kernel = append(kernel, sim.Tap{Point: image.Pt(i%3-1, i/3-1), Weight: 0.3 * rng.NormFloat64()})
	}
	return sim.Filter{kernel}
}

// overFloor returns the links of a noise, with half of them over a floor of white noise.
func overFloor(rng *rand.Rand, n sim.Noise) sim.Chain {
	if sim.Chance(rng, 0.3) {
		n.Colour = anyColour(rng)
	}
	chain := sim.Chain{n.Link()}
	if sim.Chance(rng, 0.5) {
		n.Sigma, n.Spread = n.Sigma*sim.LogUniform(rng, 0.08, 1), nil
		chain = append(chain, n.Link())
	}
	return chain
}

func grain(rng *rand.Rand, severity float64, _ sim.Picture) sim.Chain {
	return overFloor(rng, sim.Noise{Sigma: ramp(2, 40, severity), Spread: anySpread(rng)})
}

// streaks is noise that is drawn out along a line, as by a drifting telescope.
func streaks(rng *rand.Rand, severity float64, _ sim.Picture) sim.Chain {
	angle := math.Pi * sim.OneOf(rng, float64(rng.IntN(4))/4, rng.Float64())
	return overFloor(rng, sim.Noise{Sigma: ramp(3, 30, severity), Spread: sim.Line(3+rng.IntN(11), angle)})
}

// mostlyWhite draws noise that is white two times in three.
func mostlyWhite(rng *rand.Rand, sigma float64) sim.Noise {
	if sim.Chance(rng, 1.0/3) {
		return sim.Noise{Sigma: sigma, Spread: anySpread(rng)}
	}
	return sim.Noise{Sigma: sigma}
}

// uneven noise depends on place or on brightness, by no law of physics.
func uneven(rng *rand.Rand, severity float64, clean sim.Picture) sim.Chain {
	n, ratio := mostlyWhite(rng, ramp(1.5, 16, severity)), sim.LogUniform(rng, 1.5, 5)
	switch share := rng.Float64(); {
	case share < 0.35:
		n.Level = sim.Vignette(ratio)
	case share < 0.5: // stitched from two
		n.Level = sim.ByMap(region(rng, clean.Width).Map(func(v float64) float64 { return 1 + (ratio-1)*v }))
	case share < 0.75:
		clouds := sim.Clouds(rng, clean.Width, 1, sim.LogUniform(rng, 80, 300))
		n.Level = sim.ByMap(clouds.Map(func(v float64) float64 { return math.Pow(ratio, 0.5+v/2) }))
	default: // as in film
		noisiest := sim.Uniform(rng, 0, sim.White)
		n.Level = sim.ByBrightness(func(v float64) float64 { return 1 + (ratio-1)*math.Exp(-math.Pow((v-noisiest)/90, 2)) })
	}
	return sim.Chain{n.Link()}
}

// ground is a subject amid a plain ground that has fainter noise of its own, as in a tomogram.
func ground(rng *rand.Rand, severity float64, clean sim.Picture) sim.Chain {
	subject := region(rng, clean.Width)
	around := outside(subject)
	inner := sim.Noise{Sigma: ramp(2, 30, severity), Spread: anySpread(rng), Level: sim.ByMap(subject)}
	outer := mostlyWhite(rng, inner.Sigma*sim.LogUniform(rng, 0.1, 0.8))
	outer.Level = sim.ByMap(around)
	if sim.Chance(rng, 0.4) {
		outer.Spread = sim.Line(3+rng.IntN(20), math.Pi*rng.Float64())
	}
	below := sim.OneOf(rng, 20, -sim.LogUniform(rng, 10, 3000))
	return sim.Chain{sim.Cover(around, plain(clean, below)), inner.Link(), outer.Link()}
}

// magnitudes is an MR slice, often enlarged by filling its spectrum with zeros.
func magnitudes(rng *rand.Rand, severity float64, clean sim.Picture) (chain sim.Chain) {
	if sim.Chance(rng, 0.8) {
		chain = append(chain, sim.Cover(outside(region(rng, clean.Width)), plain(clean, 0)))
	}
	n := sim.Noise{Sigma: ramp(3, 35, severity)}
	if sim.Chance(rng, 0.7) {
		kept := sim.OneOf(rng, 0.5, sim.Uniform(rng, 0.35, 0.9))
		n.Spread = sim.LowPass(kept, kept)
		chain = append(chain, n.Spread.Link())
	}
	return append(chain, n.Magnitude())
}

// sky is a long exposure, whose noise may be far fainter than its stars. Some are stacked
// from frames that were moved by fractions of a pixel.
func sky(rng *rand.Rand, severity float64, _ sim.Picture) sim.Chain {
	n := sim.Noise{Sigma: ramp(0.5, 20, severity)}
	if sim.Chance(rng, 0.2) {
		n.Spread = sim.Blur(0.5, 0.5)
	}
	if sim.Chance(rng, 0.4) {
		n.Level = sim.ByBrightness(func(v float64) float64 { return math.Sqrt(0.5 + max(v, 0)/50) })
	}
	return sim.Chain{n.Link()}
}

// depthMap is smooth surfaces, with pixels for which there is no reading.
func depthMap(rng *rand.Rand, severity float64, clean sim.Picture) sim.Chain {
	n := sim.Noise{Sigma: ramp(0.5, 15, severity)}
	if sim.Chance(rng, 0.15) {
		n.Spread = anySpread(rng)
	}
	return append(sim.Chain{n.Link()}, dropouts(rng, clean)...)
}

func compressed(rng *rand.Rand, severity float64, _ sim.Picture) sim.Chain {
	quality := ramp(92, 20, severity)
	return jpeg(rng, quality, quality)
}

func dither(_ *rand.Rand, severity float64, _ sim.Picture) sim.Chain {
	return sim.Chain{sim.Dither(math.Round(ramp(6, 64, severity)))}
}

package main

import (
	"bytes"
	"image"
	"image/jpeg"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/noise/estimate"
	"github.com/denoise/denoise/internal/picture/page"
)

// A shot is a noisy picture, its truth, and the noise of each opponent plane as
// the denoiser is told it, which may be wrong.
type shot struct {
	noisy, clean picture
	spectra      []noise.Spectrum
}

func whiteSpectra(planes int, sigma float64) []noise.Spectrum {
	return slices.Repeat([]noise.Spectrum{noise.White(sigma * sigma)}, planes)
}

// white adds white Gaussian noise. Now and then its level is uneven and misjudged.
func white(r *rand.Rand, clean picture) shot {
	sigma := logUniform(r, 12, 55)
	if chance(r, 0.15) {
		sigma = logUniform(r, 2, 100)
	}
	grain := newPicture(len(clean))
	for c := range grain {
		grain[c] = field(r, 0)
	}
	told := sigma
	if chance(r, 0.08) {
		makeUneven(r, grain, clean, 0.6)
		told *= logNormal(r, 0.1)
	}
	return shot{clean.plus(sigma, grain), clean, whiteSpectra(len(clean), told)}
}

// photons counts photons, from a fraction of one a pixel up, and stabilises
// their variance. The truth is the mean of the stabilised count, so that the
// network has no bias to learn.
func photons(r *rand.Rand, scene picture) shot {
	const manyPhotons = 30 // from here on, the mean has a short expansion
	anscombe := func(count float64) float64 { return 2 * math.Sqrt(count+3.0/8) }
	atWhite := logUniform(r, 3, 300)
	sigma := 255 / anscombe(atWhite)
	s := shot{noisy: newPicture(len(scene)), clean: newPicture(len(scene))}
	for c, plane := range scene {
		for i, v := range plane {
			rate := max(v, 1) / 255 * atWhite
			mean := 2 * math.Sqrt(rate+1.0/8)
			if rate < manyPhotons {
				mean = 0
				for k, p := 0.0, math.Exp(-rate); k < 3*rate+10; k++ {
					mean, p = mean+p*anscombe(k), p*rate/(k+1)
				}
			}
			s.noisy[c][i], s.clean[c][i] = sigma*anscombe(distuv.Poisson{Lambda: rate, Src: r}.Rand()), sigma*mean
		}
	}
	s.spectra = whiteSpectra(len(scene), rms(s.noisy.plus(-1, s.clean)[0])*logNormal(r, 0.08))
	return s
}

// developedGrain returns noise like that of a developed photograph: correlated,
// coarser in chroma, and heavy in its tails.
func developedGrain(r *rand.Rand, planes int) picture {
	grain, tails := newPicture(planes), uniform(r, 0, 0.55)
	radius, stretch := uniform(r, 0.42, 1.15), logNormal(r, 0.12)
	grain[0] = heavyGrain(r, radius*stretch, radius/stretch, tails)
	if chance(r, 0.3) { // sharpened
		floats.AddScaled(grain[0], -uniform(r, 0.2, 0.6), blur(grain[0], 1.5, 1.5))
	}
	floats.AddScaled(normalised(grain[0]), logUniform(r, 0.03, 0.5), field(r, 0))
	radius = max(radius, logUniform(r, 0.6, 2.2))
	strength, blotches, fine := logUniform(r, 0.3, 1.1), uniform(r, 0, 0.7), logUniform(r, 0.02, 0.5)
	for c := 1; c < len(grain); c++ {
		grain[c] = heavyGrain(r, radius, radius, tails)
		floats.AddScaled(grain[c], blotches, field(r, 2.5*radius))
		floats.AddScaled(grain[c], fine, field(r, 0))
		floats.Scale(strength*logNormal(r, 0.15), normalised(grain[c]))
	}
	return grain.colours()
}

// grainy adds such noise unevenly, and perhaps compresses the picture.
func grainy(r *rand.Rand, clean picture) (shot, error) {
	grain := developedGrain(r, len(clean))
	makeUneven(r, grain, clean, 1)
	noisy := clean.plus(logUniform(r, 3, 35), grain)
	if chance(r, 0.3) {
		var err error
		if noisy, err = compress(noisy, 75+r.IntN(24)); err != nil {
			return shot{}, err
		}
	}
	return measured(r, noisy, clean), nil
}

// heavyGrain returns blurred noise of variance 1, whose strength before the blur
// is log-normal with the given spread from pixel to pixel.
func heavyGrain(r *rand.Rand, alongX, alongY, tails float64) []float64 {
	plane := field(r, 0)
	for i, v := range field(r, uniform(r, 0, 0.8)) {
		plane[i] *= math.Exp(tails * v)
	}
	return normalised(blur(plane, alongX, alongY))
}

// makeUneven lets the noise follow the place, the brightness, and the edges,
// near which a camera's own filter leaves more of it.
func makeUneven(r *rand.Rand, grain, clean picture, amount float64) {
	place, byPlace := field(r, logUniform(r, 4, 20)), uniform(r, 0, 0.2)
	byBrightness, byEdges := 0.12*r.NormFloat64(), max(0, uniform(r, -0.1, 0.2))
	edges := blur(clean[0], 1.5, 1.5)
	for i, v := range clean[0] {
		edges[i] = math.Log1p(math.Abs(v - edges[i]))
	}
	edges = standardised(blur(edges, 1.5, 1.5))
	for c, plane := range grain {
		for i, brightness := range standardised(clean[c]) {
			plane[i] *= math.Exp(amount * (byPlace*place[i] + byBrightness*brightness + byEdges*edges[i]))
		}
	}
}

// standardised returns the standard scores of a plane's values, cut off at ±3.
func standardised(plane []float64) []float64 {
	mean, deviation := stat.MeanStdDev(plane, nil)
	scores := make([]float64, len(plane))
	for i, v := range plane {
		scores[i] = max(-3, min(3, (v-mean)/(deviation+1e-9)))
	}
	return scores
}

// compress returns p after JPEG coding, but for what lies outside 0 to 255:
// clipping would bias the noise.
func compress(p picture, quality int) (picture, error) {
	m := image.NewRGBA(image.Rect(0, 0, side, side))
	for i := range m.Pix {
		m.Pix[i] = 255
		if c := i % 4; c < 3 {
			m.Pix[i] = uint8(max(0, min(255, p[c%len(p)][i/4]+0.5)))
		}
	}
	var file bytes.Buffer
	if err := jpeg.Encode(&file, m, &jpeg.Options{Quality: quality}); err != nil {
		return nil, err
	}
	decoded, err := jpeg.Decode(&file)
	if err != nil {
		return nil, err
	}
	return p.plus(1, fromImage(decoded)).plus(-1, fromImage(m)), nil
}

// measured returns the shot with the spectra that the estimator finds in the
// noise alone, at about its true level: the estimator errs so on real pictures.
func measured(r *rand.Rand, noisy, clean picture) shot {
	grain := noisy.plus(-1, clean)
	onGray := grain.clone()
	for _, plane := range onGray {
		floats.AddConst(128, plane)
	}
	found, spectra := estimate.Noise(page.New(onGray.raster()), 1).Spectra, whiteSpectra(len(clean), 1)
	copy(spectra, found)
	common := 0.95 * logNormal(r, 0.17)
	for c, plane := range grain.opponent() {
		sigma := max(rms(plane), 0.1) * common * logNormal(r, 0.08)
		spectra[c] = spectra[c].Scaled(sigma * sigma / spectra[c].Variance())
	}
	return shot{noisy, clean, spectra}
}

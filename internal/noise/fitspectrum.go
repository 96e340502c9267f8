package noise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// bandEdges divides the coefficients into rings.
var bandEdges = [...]float64{0.5, 1.2, 2.5, 3.7, 5.2, 6.8, 10}

const bands = len(bandEdges) - 1

// bandOf gives the ring of each coefficient but DC.
var bandOf = func() (of [area]int) {
	for k := 1; k < area; k++ {
		i, _ := slices.BinarySearch(bandEdges[:], radius(k))
		of[k] = i - 1
	}
	return of
}()

// variances returns the variance of each coefficient in the listed blocks.
func (r choice) variances(p plane) (v block) {
	for h := range r {
		for _, id := range r[h] {
			for _, w := range roughness[h] {
				v[w.k] += square(p[id][w.k]) / float64(len(r[h]))
			}
		}
	}
	return v
}

// medianVariances replaces the variances of the two lowest frequencies with
// ones taken from the median. Smooth shading shows in no other coefficient, so
// it is as common in the flattest blocks as in any.
func (r choice) medianVariances(p plane, v *block) {
	const medianSquare = 0.4549 // of a unit Gaussian
	for _, k := range []int{1, side} {
		ids := sortedBy(r[half(k)], func(id int) float64 { return square(p[id][k]) })
		v[k] = min(v[k], square(p[ids[len(ids)/2]][k])/medianSquare)
	}
}

// byBand averages variances over each ring, and counts them.
func byBand(v *block) (mean, count [bands]float64) {
	for k := 1; k < area; k++ {
		mean[bandOf[k]] += v[k]
		count[bandOf[k]]++
	}
	floats.Div(mean[:], count[:])
	return mean, count
}

// A reading holds what the flattest blocks of a plane, and the next flattest,
// show in each ring.
type reading struct {
	variances    block // in the flattest
	flat, next   [bands]float64
	coefficients [bands]float64
	spread       [bands]float64 // the standard error of log(flat)
	kurtosis     float64        // of the low frequencies in the flattest; 3 for Gaussian noise
}

const top = bands - 1

func (e *estimator) readSpectrum(p plane, flat, next choice) *reading {
	r := &reading{variances: flat.variances(p)}
	flat.medianVariances(p, &r.variances)
	rougher := next.variances(p)
	for k := range area {
		r.variances[k], rougher[k] = max(r.variances[k], e.floor), max(rougher[k], e.floor)
	}
	r.flat, r.coefficients = byBand(&r.variances)
	r.next, _ = byBand(&rougher)
	for b, n := range r.coefficients {
		r.spread[b] = math.Sqrt(2 * e.overlap / (n * flat.size()))
	}
	r.kurtosis = flat.average(func(id, h int) (sum float64) {
		for _, w := range lows[h] {
			sum += w.w * square(square(p[id][w.k])/r.variances[w.k])
		}
		return sum
	})
	return r
}

// growth returns how much more the next blocks hold than the flattest, as a
// geometric mean over two rings from b on. It is 1 for stationary noise.
func (r *reading) growth(b int) float64 {
	return max(math.Sqrt(r.next[b]/r.flat[b]*(r.next[b+1]/r.flat[b+1])), 1)
}

// least returns the lower bound on the noise in ring b, if growth beyond the
// given one is texture, and texture goes on shrinking below the flattest blocks
// with the given power.
func (r *reading) least(b int, growth, power float64) float64 {
	return r.flat[b] * math.Exp(-2*r.spread[b]) * math.Pow(min(growth*r.flat[b]/r.next[b], 1), power)
}

// mayBeWhite reports whether white noise fits all rings. The lowest has no say,
// since shading fills it.
func (r *reading) mayBeWhite(t Tuning) bool {
	for b := 1; b < top; b++ {
		if r.least(b, 1, t.WhiteTexture) > t.Colouring*r.flat[top] || r.flat[b] < r.flat[top]/2 {
			return false
		}
	}
	return true
}

// isPattern reports whether the low frequencies of luma hold a texture that
// covers the whole image, such as a weave or a fingerprint, and so leaves no
// block flat. It is coarser than noise usually is, and either stands on white
// noise, or is not Gaussian and makes up much of the image's contrast.
func (r *reading) isPattern(t Tuning, camera bool, contrast float64) bool {
	low, floor := r.flat[1], r.flat[top]
	if camera { // its noise is sure to be coarse, so it gets the benefit of the doubt
		low = r.least(1, r.growth(3), t.Texture)
	}
	coarse := low-floor > 4*(r.flat[2]-floor)
	return coarse && (low < 20*floor || math.Abs(r.kurtosis-3) > 0.5 && low > square(contrast/10))
}

// white returns the variance of white noise.
func (r *reading) white() float64 {
	// Whatever holds no more than the top ring makes the level more precise.
	limit := r.flat[top] * (1 + 2.5*r.spread[top])
	var sum, total float64
	for b := top; b >= 0 && r.flat[b] < limit; b-- {
		n := r.coefficients[b]
		if sum, total = sum+n*r.flat[b], total+n; r.next[b] < limit {
			sum, total = sum+2*n*r.next[b], total+2*n
		}
	}
	return sum / total
}

// coloured returns the plainest spectrum within the bounds. From the top down,
// each ring continues the rise so far, to the given power, as closely as its
// bounds allow; so a spectrum that has been flat is expected to stay flat.
func (r *reading) coloured(t Tuning, chroma bool) Spectrum {
	rise := t.LumaRise
	if chroma {
		rise = t.ChromaRise
	}
	target, growth := r.flat, r.growth(3)
	for b := top - 2; b >= 0; b-- {
		expected := target[b+1] * math.Pow(max(target[b+1]/target[top], 1), rise)
		target[b] = min(max(expected, r.least(b, growth, t.Texture)), r.flat[b])
	}
	if !chroma { // shading is too common in luma to trust the lowest ring
		target[0] = min(target[0], target[1]*max(target[1]/target[2], 1))
	}
	v := r.variances
	for k := 1; k < area; k++ {
		v[k] *= target[bandOf[k]] / r.flat[bandOf[k]]
	}
	return fitComponents(&v)
}

// fitSpectra returns the spectrum of each plane, from the listed blocks.
// camera says that the channels share their noise, as a camera leaves them.
func (e *estimator) fitSpectra(ids []int, camera bool, contrast float64) (spectra []Spectrum) {
	flat, next := flattest(ids, totalRoughness(e.planes), e.Share, e.atLeast())
	var trust float64
	for c, p := range e.planes {
		r := e.readSpectrum(p, flat, next)
		if c == 0 {
			trust = min(e.Uneven/r.growth(2), 1)
		}
		if c == 0 && r.isPattern(e.Tuning, camera, contrast) || r.mayBeWhite(e.Tuning) && (c == 0 || spectra[0].Crowding() < Coarse) {
			spectra = append(spectra, White(min(r.white(), max(choice{ids, ids}.power(p, &highs), e.floor))))
			continue
		}
		// A camera leaves less noise in some places than in others, and the
		// flattest blocks lie there. So some growth means more noise elsewhere,
		// but much growth means that even they are texture.
		uneven := e.LumaUneven
		if c > 0 {
			uneven = e.ChromaUneven
		}
		if !camera {
			uneven /= 2
		}
		scale := math.Pow(min(r.growth(3), e.Uneven), uneven) * math.Pow(trust, e.Distrust)
		spectra = append(spectra, r.coloured(e.Tuning, c > 0).Scaled(scale))
	}
	for c := 1; c < len(spectra) && spectra[0].Crowding() >= Coarse; c++ {
		spectra[c] = withBlotches(spectra[c], e.Blotches*spectra[0].DCT(side)[1])
	}
	return spectra
}

// withBlotches adds coarse noise to a chroma spectrum until its lowest
// frequency has the given variance. Every sensor makes such noise; compression
// turns it into scattered patches of colour, which the flattest blocks miss.
func withBlotches(s Spectrum, variance float64) Spectrum {
	blotch := Spectrum{{1, 2, 2}}
	if lacking := variance - s.DCT(side)[1]; lacking > 0 {
		return append(s, blotch.Scaled(lacking/blotch.DCT(side)[1])...)
	}
	return s
}

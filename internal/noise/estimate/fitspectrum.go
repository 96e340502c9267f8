package estimate

import (
	"math"
	"slices"

	"github.com/denoise/denoise/internal/noise"
)

// A planeNoise is the noise of one plane.
type planeNoise struct {
	measured noise.Spectrum // in the flattest blocks, less what is plainly texture
	assumed  noise.Spectrum // for the picture as a whole
	trust    float64        // from 0 to 1: how far what was measured is believed to be noise
}

func whitePlane(variance float64) planeNoise {
	return planeNoise{noise.White(variance), noise.White(variance), 1}
}

// fitSpectra returns the noise of each plane, from the listed blocks.
func (e *estimator) fitSpectra(planes []blocks, ids []int, d dependence, contrast float64) (found []planeNoise) {
	flat, next := e.flattest(ids, planes)
	tolerance := e.Uneven
	if !d.shared {
		tolerance = e.GrayUneven
	}
	// Cameras and codecs give noise some coherence of their own.
	inChroma, allowed := 0.0, e.CodecCoherence*roundedAway(e.picture.Quantisation, flat.power(planes[0], &lows))
	if d.shared {
		inChroma, allowed = e.ChromaCoherence, allowed+e.CameraCoherence
	}
	for c, b := range planes {
		r := e.readSpectrum(b, flat, next)
		trust := math.Pow(min(tolerance/r.growth(2), 1), e.Distrust)
		trust *= math.Exp(-e.Coherence * max(e.coherence(c, flat.and(next))-allowed-inChroma*float64(min(c, 1)), 0))
		switch {
		case d.floorOnly && (c == 0 || !d.shared):
			found = append(found, whitePlane(r.corner))
		case c == 0 && r.isPattern(e.Tuning, d.shared, contrast) || r.mayBeWhite(e.Tuning) && (c == 0 || found[0].assumed.Crowding() < noise.Coarse || !d.shared):
			found = append(found, whitePlane(min(r.white(e.Tuning), max(choice{ids, ids}.power(b, &highs), e.floor))))
		default:
			measured := r.coloured(e.Tuning, c > 0)
			found = append(found, planeNoise{measured, measured.Scaled(trust * e.unevenness(r, c > 0, d.shared, tolerance)), trust})
		}
	}
	for c := 1; c < len(found) && found[0].assumed.Crowding() >= noise.Coarse && d.shared && len(d.responses) == 1; c++ {
		found[c].assumed = withBlotches(found[c].assumed, e.Blotches*found[0].assumed.DCT(side)[1])
	}
	if !d.shared {
		poolIndependent(found)
	}
	return found
}

// unevenness returns how much more noise the picture holds than its flattest blocks.
// A camera leaves less in some places than in others, and those blocks lie there. So
// some growth means more noise elsewhere, unless the spectrum is as steep as texture's.
func (t Tuning) unevenness(r *reading, chroma, camera bool, tolerance float64) float64 {
	power := t.ChromaUneven
	if !chroma {
		power = t.LumaUneven / (1 + t.SteepUneven*r.steepness(t, 1))
	}
	if !camera {
		power /= 2
	}
	return math.Pow(min(r.growth(3), tolerance), power)
}

// steepness returns the log of how far ring i lies further above the top ring than
// a camera's noise does, or 0.
func (r *reading) steepness(t Tuning, i int) float64 {
	const steepest = 1.2 // about that of fur; what is steeper still is more likely coarse grain
	return min(math.Log(max(r.flat[i]/r.flat[top]/t.Steep, 1)), steepest)
}

// mayBeWhite reports whether white noise fits all rings. The lowest has no say,
// since shading fills it.
func (r *reading) mayBeWhite(t Tuning) bool {
	for i := 1; i < top; i++ {
		if r.least(i, 1, t.WhiteTexture) > t.Colouring*r.flat[top] || alike*alike*r.flat[i] < r.flat[top] {
			return false
		}
	}
	return true
}

const (
	// A pattern has this many times more power in ring 1 than in ring 2, where the
	// coarsest grain of a film or sensor has about 3.
	patternTilt = 4
	// It stands on white noise if it is within this ratio of the top ring.
	patternFloor = 20
	// Or its kurtosis is this far from a Gaussian's, and its coefficients reach this
	// share of the picture's contrast.
	patternKurtosis, patternContrast = 0.5, 0.1
)

// isPattern reports whether the low frequencies of luma hold a texture that
// covers the whole picture, such as a weave or a fingerprint, and so leaves no
// block flat.
func (r *reading) isPattern(t Tuning, camera bool, contrast float64) bool {
	low, floor := r.flat[1], r.flat[top]
	if camera { // its noise is sure to be coarse, so it gets the benefit of the doubt
		low = r.least(1, r.growth(3), t.Texture)
	}
	return low > floor && low-floor > patternTilt*(r.flat[2]-floor) &&
		(low < patternFloor*floor || math.Abs(r.kurtosis-3) > patternKurtosis && low > square(patternContrast*contrast))
}

// white returns the variance of white noise.
func (r *reading) white(t Tuning) float64 {
	// Whatever holds no more than the top ring makes the level more precise.
	limit := r.flat[top] * (1 + sameMargin*r.spread[top])
	var sum, total float64
	for i := top; i >= 0 && r.flat[i] < limit; i-- {
		n := r.coefficients[i]
		if sum, total = sum+n*r.flat[i], total+n; r.next[i] < limit {
			sum, total = sum+nextBlocks*n*r.next[i], total+nextBlocks*n
		}
	}
	// Texture that shows in the ring below has a part in the top one too.
	excess := max(r.flat[top-1]/r.flat[top]-1-margin*r.spread[top], 0)
	return sum / total / (1 + t.TopTexture*excess)
}

// coloured returns the plainest spectrum within the bounds. From the top down,
// each ring continues the rise so far, to the given power, as closely as its
// bounds allow; so a spectrum that has been flat is expected to stay flat.
func (r *reading) coloured(t Tuning, chroma bool) noise.Spectrum {
	rise := t.LumaRise
	if chroma {
		rise = t.ChromaRise
	}
	target, growth := r.flat, r.growth(3)
	for i := top - 2; i >= 0; i-- {
		least := r.least(i, growth, t.Texture)
		if !chroma { // the steeper the spectrum, the less growth is put down to uneven noise
			least /= math.Pow(r.growth(max(i, 1)), t.SteepTexture*r.steepness(t, i))
		}
		expected := target[i+1] * math.Pow(max(target[i+1]/target[top], 1), rise)
		target[i] = min(max(expected, least), r.flat[i])
	}
	if !chroma { // shading is too common in luma to trust the lowest ring
		// Filtered noise flattens towards low frequencies, where texture steepens.
		target[1] = min(target[1], target[2]*math.Pow(max(target[2]/target[3], 1), t.Flattening))
		target[0] = min(target[0], target[1]*max(target[1]/target[2], 1))
	}
	v := r.variances
	for k := 1; k < area; k++ {
		v[k] *= target[ringOf[k]] / r.flat[ringOf[k]]
	}
	return fitComponents(&v)
}

// withBlotches adds coarse noise to a chroma spectrum until its lowest
// frequency has the given variance. Every sensor makes such noise; compression
// turns it into scattered patches of colour, which the flattest blocks miss.
func withBlotches(s noise.Spectrum, variance float64) noise.Spectrum {
	blotch := noise.Spectrum{{Variance: 1, GrainX: coarsestGrain, GrainY: coarsestGrain}}
	if lacking := variance - s.DCT(side)[1]; lacking > 0 {
		return append(slices.Clip(s), blotch.Scaled(lacking/blotch.DCT(side)[1])...)
	}
	return s
}

// poolIndependent uses what independent channels imply: luma has the mean of the
// noise of the chroma planes, and anything beyond that is texture. If they are white
// and alike, all planes get one spectrum.
func poolIndependent(found []planeNoise) {
	if len(found) == 1 {
		return
	}
	var mean planeNoise
	least, most, share := math.Inf(1), 0.0, 1/float64(len(found)-1)
	for _, f := range found[1:] {
		mean.measured, mean.assumed = append(mean.measured, f.measured.Scaled(share)...), append(mean.assumed, f.assumed.Scaled(share)...)
		mean.trust += share * f.trust
		least, most = min(least, f.assumed.Variance()), max(most, f.assumed.Variance())
	}
	found[0] = mean
	if mean.assumed.IsWhite() && most < alike*least {
		for c := range found {
			found[c] = whitePlane(mean.assumed.Variance())
		}
	}
}

package estimate

import (
	"math"
	"slices"

	"github.com/denoise/denoise/internal/noise"
)

// Each fit returns a level for every bin. The weights of the bins depend on the
// fit, so each is repeated this often.
const refits = 12

// fitConstant fits noise of one variance, which clipping to the range 0-255
// reduces near its ends if clipped is set.
func fitConstant(bins []bin, clipped bool) (levels []float64, variance float64) {
	for _, b := range bins {
		variance = max(variance, b.level*math.Exp(-margin*(b.doubt+b.spread)))
	}
	levels = make([]float64, len(bins))
	for range refits {
		var sum, total float64
		for i, b := range bins {
			levels[i] = variance
			if clipped {
				levels[i] = noise.ClippedVariance(b.value, variance)
			}
			// A heavily clipped bin says little about the variance.
			w := b.weight(levels[i]) * square(levels[i]/variance)
			sum += w * math.Log(b.level/levels[i])
			total += w
		}
		variance *= math.Exp(sum / total)
		if clipped {
			variance = min(variance, 255*255)
		}
	}
	return levels, variance
}

// fitSmooth bends base towards the bins. The log of the correction is a random
// walk from bin to bin, with steps of the given standard deviation.
func fitSmooth(bins []bin, base []float64, step float64) []float64 {
	n, stiffness := len(bins), 1/square(step)
	levels := slices.Clone(base)
	diagonal, rhs := make([]float64, n), make([]float64, n)
	for range refits {
		// The normal equations are tridiagonal.
		for i, b := range bins {
			w := b.weight(levels[i])
			diagonal[i], rhs[i] = w, w*(math.Log(b.level/base[i])-square(b.doubt)/(1+b.doubt))
			if i > 0 {
				diagonal[i-1] += stiffness
				diagonal[i] += stiffness - square(stiffness)/diagonal[i-1]
				rhs[i] += stiffness * rhs[i-1] / diagonal[i-1]
			}
		}
		correction := 0.0
		for i := n - 1; i >= 0; i-- {
			correction = (rhs[i] + stiffness*correction) / diagonal[i]
			levels[i] = math.Sqrt(levels[i] * base[i] * math.Exp(correction))
		}
	}
	return levels
}

// A response is the fitted dependence of one channel's noise on its brightness.
type response struct {
	bins     []bin
	curve    noise.Curve // of the power under the weighting that was measured
	constant float64     // the variance before clipping, if one fits all bins; else 0
	law      law         // that the curve is based on, if any
}

// Texture can explain bins above a constant, but would not line them up. So in the
// test for a law, only this share of their doubt counts.
const strict = 0.25

// A picture is dark if its brightest bin is within so many standard deviations of
// black, and in this part of the 0-255 scale.
const darkSigmas, darkValues = 2.5, 64

// fitResponse picks the plainest dependence that the bins allow.
func (e *estimator) fitResponse(bins []bin, white bool) response {
	r := response{bins: bins}
	clipped := white && e.picture.Scale.Integer
	levels, variance := fitConstant(bins, clipped)
	off := misfit(bins, levels, 1)
	lawful, law := bestLaw(bins)
	linedUp := white && misfit(bins, lawful, strict) < e.Misfit && misfit(bins, levels, strict) > 2*e.Misfit
	// Where everything is near black, clipped noise looks like sparse photons,
	// and undoing the clipping would wipe those out.
	dark := clipped && bins[len(bins)-1].value < min(darkSigmas*math.Sqrt(variance), darkValues)
	switch {
	case off <= e.Misfit && !linedUp && !dark:
		r.constant = variance
	case linedUp || dark || white && misfit(bins, lawful, 1) < off/2:
		levels, r.law = lawful, law
	default:
		levels, _ = fitConstant(bins, false)
	}
	if r.constant == 0 && misfit(bins, levels, 1) > e.Misfit/2 {
		levels = fitSmooth(bins, levels, e.Bend)
	}
	for i, b := range bins {
		r.curve = append(r.curve, noise.Knot{Value: b.value, Variance: levels[i]})
	}
	return r
}

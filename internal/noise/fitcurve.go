package noise

import (
	"math"
	"slices"
)

// Each fit returns a level for every bin. The weights of the bins depend on the
// fit, so each is repeated this often.
const refits = 12

// fitConstant fits noise of one variance, which clipping to the range 0-255
// reduces near its ends if clipped is set.
func fitConstant(bins []bin, clipped bool) (levels []float64, variance float64) {
	for _, b := range bins {
		variance = max(variance, b.level*math.Exp(-2*b.doubt-2*b.spread))
	}
	levels = make([]float64, len(bins))
	for range refits {
		var sum, total float64
		for i, b := range bins {
			levels[i] = variance
			if clipped {
				levels[i] = clippedVariance(b.value, variance)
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

// fitLine fits a variance that grows in proportion to brightness, as photon
// noise does. The slope is not negative.
func fitLine(bins []bin) (levels []float64, slope float64) {
	levels = make([]float64, len(bins))
	least := math.Inf(1)
	for i, b := range bins {
		levels[i], least = b.level*math.Exp(-b.doubt), min(least, b.level)
	}
	weights := make([]float64, len(bins))
	for range refits {
		var total, x, y, xx, xy float64
		for i, b := range bins {
			// The error of a level is in proportion to it; a bin far from the
			// line, such as a saturated one, follows another law.
			off := math.Log(b.level / levels[i])
			weights[i] = b.weight(levels[i]) / square(max(levels[i], b.level)/least) / (1 + square(2*off))
			total += weights[i]
			x += weights[i] * b.value
			y += weights[i] * b.level
		}
		x, y = x/total, y/total
		for i, b := range bins {
			xx += weights[i] * square(b.value-x)
			xy += weights[i] * (b.value - x) * (b.level - y)
		}
		if slope = 0; xy > 0 && xx > 0 {
			slope = xy / xx
		}
		for i, b := range bins {
			levels[i] = max(y+slope*(b.value-x), least)
		}
	}
	return levels, slope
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
	curve    Curve   // of the power under the weighting that was measured
	constant float64 // the variance before clipping, if one fits all bins; else 0
	slope    float64 // of the line that the curve is based on
}

// fitResponse picks the plainest law that the bins allow.
func (e *estimator) fitResponse(bins []bin, white bool) response {
	r := response{bins: bins}
	clipped := white && e.Scale.Integer
	levels, variance := fitConstant(bins, clipped)
	off := misfit(bins, levels, 1)
	// Texture can explain bins above a constant, but would not line them up.
	const strict = 0.25
	line, slope := fitLine(bins)
	linedUp := white && misfit(bins, line, strict) < e.Misfit && misfit(bins, levels, strict) > 2*e.Misfit
	// Where everything is near black, clipped noise looks like sparse photons,
	// and undoing the clipping would wipe those out.
	dark := clipped && bins[len(bins)-1].value < min(2.5*math.Sqrt(variance), 64)
	switch {
	case off <= e.Misfit && !linedUp && !dark:
		r.constant = variance
	case linedUp || dark || white && misfit(bins, line, 1) < off/2:
		levels, r.slope = line, slope
	default:
		levels, _ = fitConstant(bins, false)
	}
	if r.constant == 0 && misfit(bins, levels, 1) > e.Misfit/2 {
		levels = fitSmooth(bins, levels, e.Bend)
	}
	for i, b := range bins {
		r.curve = append(r.curve, Knot{Value: b.value, Variance: levels[i]})
	}
	return r
}

package estimate

import (
	"math"
)

// A law gives the variance of noise as a power of a straight line in brightness:
// the first for photons, and the second for noise that multiplies the picture,
// such as speckle. The zero law says nothing.
type law struct {
	power           float64
	at, root, slope float64 // the line has the value root at the brightness at
}

func (l law) holds() bool { return l.slope > 0 }

// variance returns the variance at a brightness.
func (l law) variance(v float64) float64 { return math.Pow(max(l.root+l.slope*(v-l.at), 0), l.power) }

// quantum returns the variance below which the law tells nothing: that of one photon,
// or, where speckle is nearly as strong as the picture, the given typical variance.
func (l law) quantum(typical float64) float64 {
	if l.power == 1 {
		return square(l.slope)
	}
	return square(square(l.slope)) * typical
}

// fitLaw fits the law of the given power, with a slope that is not negative.
func fitLaw(bins []bin, power float64) (levels []float64, l law) {
	levels, l = make([]float64, len(bins)), law{power: power}
	roots, weights, least := make([]float64, len(bins)), make([]float64, len(bins)), math.Inf(1)
	for i, b := range bins {
		levels[i], roots[i], least = b.level*math.Exp(-b.doubt), math.Pow(b.level, 1/power), min(least, b.level)
	}
	for range refits {
		var total, xx, xy float64
		l.at, l.root = 0, 0
		for i, b := range bins {
			// The error of a level is in proportion to it; a bin far from the
			// line, such as a saturated one, follows another law.
			off := math.Log(b.level / levels[i])
			weights[i] = b.weight(levels[i]) / math.Pow(max(levels[i], b.level)/least, 2/power) / (1 + square(off/farOff))
			total += weights[i]
			l.at, l.root = l.at+weights[i]*b.value, l.root+weights[i]*roots[i]
		}
		l.at, l.root = l.at/total, l.root/total
		for i, b := range bins {
			xx += weights[i] * square(b.value-l.at)
			xy += weights[i] * (b.value - l.at) * (roots[i] - l.root)
		}
		if l.slope = 0; xy > 0 && xx > 0 {
			l.slope = xy / xx
		}
		for i, b := range bins {
			levels[i] = max(l.variance(b.value), least)
		}
	}
	return levels, l
}

// farOff is the log of the ratio at which a bin pulls a law half as firmly.
const farOff = 0.5

// bestLaw returns the law that fits the bins best. That of photons is the more
// common, and wins unless the other misses by half as much.
func bestLaw(bins []bin) ([]float64, law) {
	levels, l := fitLaw(bins, 1)
	if others, other := fitLaw(bins, 2); 2*misfit(bins, others, strict)+leastMisfit < misfit(bins, levels, strict) {
		return others, other
	}
	return levels, l
}

// leastMisfit is a misfit that no choice between laws should hang on.
const leastMisfit = 0.04

package sensor

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/picture/raster"
)

const (
	// significance is how many standard errors a finding must have.
	significance = 3

	// leastFloor is Anscombe's 3/8, in squares of the gain. With less, the stabilising curve
	// would be far too steep at black.
	leastFloor = 3.0 / 8

	// leastUnlike is the logarithm of the least factor by which a colour's variance is taken
	// to differ from the others'. Less is more likely texture, and would change little.
	leastUnlike = 0.15

	// fitRounds is how often a fit takes its weights from the line before.
	fitRounds = 4
)

// A line gives the variance of a site's noise by its value, all on the 0-255 scale.
type line struct{ black, gain, floor float64 }

func (l line) at(value float64) float64 { return l.gain*max(value-l.black, 0) + l.floor }

// A law has a line for each site.
type law [raster.Sites]line

// evenLaw returns the law of noise that is the same at any brightness.
func evenLaw(black [raster.Sites]float64, variance float64) (l law) {
	for c := range l {
		l[c] = line{black: black[c], floor: variance}
	}
	return l
}

// fit returns the law that suits the readings. The sites share a line, but for a factor
// where a camera has scaled the colours.
func fit(readings []reading, black [raster.Sites]float64) law {
	var light, variances []float64
	for _, r := range readings {
		light = append(light, max(r.mean-black[r.site], 0))
		variances = append(variances, r.variance)
	}
	weights := make([]float64, len(readings))
	var shared line
	for round := range fitRounds {
		for i, r := range readings {
			expected := r.variance
			if round > 0 {
				expected = shared.at(light[i])
			}
			weights[i] = 1 / (r.doubt() * expected * expected)
		}
		shared = fitLine(light, variances, weights)
	}

	var l law
	for c := range l {
		l[c] = line{black[c], shared.gain, shared.floor}
	}
	unscaled := l
	for _, colour := range [][]int{{0}, {1, 2}, {3}} {
		factor, spread := unscaled.misfit(readings, colour...)
		if math.Abs(math.Log(factor)) < max(leastUnlike, significance*spread) {
			continue
		}
		for _, c := range colour {
			l[c].gain *= factor
			l[c].floor *= factor
		}
	}
	return l
}

// fitLine is weighted least squares, for a line that rises and stays above 0. The weights
// are the inverse squares of the errors.
func fitLine(light, variances, weights []float64) line {
	meanLight := stat.Mean(light, weights)
	meanVariance := stat.Mean(variances, weights)
	var lever, rise float64
	for i, w := range weights {
		lever += w * (light[i] - meanLight) * (light[i] - meanLight)
		rise += w * (light[i] - meanLight) * (variances[i] - meanVariance)
	}
	if rise <= math.Sqrt(lever) { // the slope is within its standard error of 0
		return line{floor: meanVariance}
	}
	gain := rise / lever
	if floor := meanVariance - gain*meanLight; floor >= leastFloor*gain*gain {
		return line{gain: gain, floor: floor}
	}
	_, gain = stat.LinearRegression(light, variances, weights, true)
	const leastShare = 1e-6 // of the mean variance, so that no weight overflows
	return line{gain: gain, floor: max(min(leastFloor*gain*gain, meanVariance), leastShare*meanVariance)}
}

// misfit returns the factor by which the readings of some sites exceed the law's variance,
// and its relative standard error.
func (l law) misfit(readings []reading, sites ...int) (factor, spread float64) {
	var sum, weight float64
	for _, site := range sites {
		for _, r := range readings {
			if r.site == site {
				sum += r.variance / l[site].at(r.mean) / r.doubt()
				weight += 1 / r.doubt()
			}
		}
	}
	return sum / weight, 1 / math.Sqrt(weight)
}

// downToBlack is for a law whose black is only the darkest value seen. It follows each line
// down to where the noise is that of one photon, which is about where a sensor's black lies.
func (l law) downToBlack() law {
	for c, own := range l {
		if photon := own.gain * own.gain; own.gain > 0 && own.floor > photon {
			l[c] = line{own.black - (own.floor-photon)/own.gain, own.gain, photon}
		}
	}
	return l
}

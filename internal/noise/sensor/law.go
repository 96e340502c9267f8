package sensor

import (
	"math"
	"slices"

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

	// A line's knee is the light whose photons are as noisy as the floor. Those that are tried
	// lie between these shares of the brightest reading, each kneeRatio times the one before.
	leastKnee, mostKnee, kneeRatio = 1e-4, 8, 1.3

	// leastSaving is the cost that a further number in a law must save.
	leastSaving = 4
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
	var brightest float64
	for _, r := range readings {
		brightest = max(brightest, r.mean-black[r.site])
	}
	best, least := evenLaw(black, 1).scaledTo(readings)
	least -= leastSaving
	for knee := leastKnee * brightest; knee < mostKnee*brightest; knee *= kneeRatio {
		shape := evenLaw(black, knee)
		for c := range shape {
			shape[c].gain = 1
		}
		if l, cost := shape.scaledTo(readings); cost < least {
			best, least = l, cost
		}
	}

	for _, colour := range [][]int{{0}, {1, 2}, {3}} {
		isOther := func(r reading) bool { return !r.plain || !slices.Contains(colour, r.site) }
		own := slices.DeleteFunc(slices.Clone(readings), isOther)
		scaled, cost := best.scaledTo(own)
		unlike := math.Abs(math.Log(scaled[0].floor / best[0].floor))
		if unlike > leastUnlike && cost < best.cost(own)-leastSaving {
			for _, c := range colour {
				best[c] = scaled[c]
			}
		}
	}
	return best
}

func (l law) cost(readings []reading) (sum float64) {
	for _, r := range readings {
		sum += r.cost(r.excess(l[r.site]))
	}
	return sum
}

// scaledTo returns the multiple of the law that costs least, and its cost. That has many
// local minima, so it tries each multiple that one of the readings suggests.
func (l law) scaledTo(readings []reading) (scaled law, least float64) {
	excesses := make([]float64, len(readings))
	for i, r := range readings {
		excesses[i] = r.excess(l[r.site])
	}
	least = math.Inf(1)
	var best float64 // the logarithm of the multiple
	for i, suggesting := range readings {
		shift := excesses[i] - suggesting.texture
		var cost float64
		for j, r := range readings {
			cost += r.cost(excesses[j] - shift)
		}
		if cost < least {
			best, least = shift, cost
		}
	}
	for c := range l {
		l[c].gain *= math.Exp(best)
		l[c].floor *= math.Exp(best)
	}
	return l, least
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

package sensor

import (
	"cmp"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/picture/raster"
)

const (
	// The blocks are parted by brightness into so many classes, of at least so many blocks.
	mostClasses, leastInClass = 12, 24

	// flatShare of a class is read at least, and so is any block whose coarse power is within
	// flatRatio of the variance.
	flatShare, flatRatio = 0.15, 1.1

	// A site has every second pixel, so detail folds back into its fine frequencies and
	// looks like noise. aliasing is how much does, for each unit by which the coarse power
	// exceeds the fine. It is measured on sharp photographs.
	aliasing = 0.5

	// leastNoise is the share of the fine power that counts as noise in any case.
	leastNoise = 0.1
)

// A reading is the noise of one site at one brightness.
type reading struct {
	site           int
	mean, variance float64
	chance         float64 // the relative error of the variance that is due to the noise itself
	texture        float64 // the share of the fine power that was put down to texture
}

// doubt returns the square of the reading's relative error.
func (r reading) doubt() float64 {
	texture := r.texture / (1 - r.texture)
	return r.chance*r.chance + texture*texture
}

// readingsOf reads the flattest blocks of each brightness. They are chosen by their coarse
// frequencies and read by their fine ones, so the choice does not favour weak noise. The
// blocks are in order of brightness, and the law says what noise to expect in them.
func readingsOf(blocks []block, overlap float64, expected law) (readings []reading) {
	classes := min(max(len(blocks)/leastInClass, 1), mostClasses)
	for i := range classes {
		flat := flattest(blocks[i*len(blocks)/classes:(i+1)*len(blocks)/classes], expected)
		var sums block
		for _, b := range flat {
			for c, t := range b {
				sums[c] = tile{sums[c].mean + t.mean, sums[c].coarse + t.coarse, sums[c].fine + t.fine}
			}
		}
		var excess float64
		for _, sum := range sums {
			excess += (sum.coarse/sum.fine - 1) / raster.Sites
		}
		texture := min(max(aliasing*excess, 0), 1-leastNoise)
		n := float64(len(flat))
		chance := math.Sqrt(2 / (fineCount * max(n/overlap, 1)))
		for c, sum := range sums {
			readings = append(readings, reading{c, sum.mean / n, (1 - texture) * sum.fine / n, chance, texture})
		}
	}
	return readings
}

func flattest(class []block, expected law) []block {
	roughness := func(b block) (mean float64) {
		for c, t := range b {
			mean += t.coarse / expected[c].at(t.mean) / raster.Sites
		}
		return mean
	}
	class = slices.Clone(class)
	slices.SortStableFunc(class, func(a, b block) int { return cmp.Compare(roughness(a), roughness(b)) })
	n := int(math.Ceil(flatShare * float64(len(class))))
	for n < len(class) && roughness(class[n]) <= flatRatio {
		n++
	}
	return class[:n]
}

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

	// A site has every second pixel, so texture folds back into its fine frequencies, where it
	// looks like noise. In blocks with a detail of d, the fine power is typically
	// 1 + aliasing*d*d times the noise, up to mostTexture times. Below plainDetail it is seldom
	// much more. This is measured on photographs.
	aliasing, mostTexture, plainDetail = 0.5, 10, 0.4

	// leastChance stands for all in which a real sensor departs from a straight line.
	leastChance = 0.03

	// textureDoubt is the share by which the logarithm of that factor is typically wrong.
	textureDoubt = 0.8
)

// A reading is the fine power of one site at one brightness. The variance of the noise is at
// most that, but for chance.
type reading struct {
	site       int
	mean, fine float64
	chance     float64 // the relative error of the power that is due to the noise itself
	texture    float64 // the logarithm of the factor by which texture has likely raised it
	plain      bool    // there is too little texture to hide the noise
}

// doubt returns the typical error of the logarithm of the variance that the reading suggests.
func (r reading) doubt() float64 { return math.Hypot(r.chance, textureDoubt*r.texture) }

// excess returns the logarithm of the fine power over the variance that a line expects.
func (r reading) excess(l line) float64 { return math.Log(r.fine / l.at(r.mean)) }

// cost says how badly the reading suits an excess. Texture explains one that is far too
// high at little cost, but nothing explains one below 0.
func (r reading) cost(excess float64) float64 {
	miss := (excess - r.texture) / r.doubt()
	return math.Log1p(miss*miss) + max(-excess/r.chance-significance, 0)
}

// readingsOf reads the flattest blocks of each brightness. They are chosen by their coarse
// frequencies and read by their fine ones, so the choice does not favour weak noise. The
// blocks are in order of brightness, and the law says what noise to expect in them.
func readingsOf(blocks []block, overlap float64, expected law) (readings []reading) {
	classes := min(max(len(blocks)/leastInClass, 1), mostClasses)
	for i := range classes {
		flat := flattest(blocks[i*len(blocks)/classes:(i+1)*len(blocks)/classes], expected)
		n := float64(len(flat))
		var mean block
		for _, b := range flat {
			mean.shared += b.shared / n
			for c, t := range b.tiles {
				mean.tiles[c].mean += t.mean / n
				mean.tiles[c].coarse += t.coarse / n
				mean.tiles[c].fine += t.fine / n
			}
		}
		detail := mean.detail()
		for c, t := range mean.tiles {
			readings = append(readings, reading{
				site: c, mean: t.mean, fine: t.fine,
				chance:  max(math.Sqrt(2/(fineCount*max(n/overlap, 1))), leastChance),
				texture: math.Log(min(1+aliasing*detail*detail, mostTexture)),
				plain:   detail < plainDetail,
			})
		}
	}
	return readings
}

// detail returns the power that cannot be noise, over the fine power of the greens. It is what
// they share, or in a regular pattern, how far their spectrum is from flat.
func (b block) detail() float64 {
	fine := (b.tiles[1].fine + b.tiles[2].fine) / 2
	coarse := (b.tiles[1].coarse + b.tiles[2].coarse) / 2
	const chosen = 0.8 // the flattest blocks of noise have at least this share of its coarse power
	return max(math.Abs(b.shared)/fine, coarse/fine-1, chosen*fine/coarse-1)
}

func flattest(class []block, expected law) []block {
	roughness := func(b block) (mean float64) {
		for c, t := range b.tiles {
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

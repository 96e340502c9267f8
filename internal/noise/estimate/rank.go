package estimate

import (
	"math"
	"slices"
	"sort"
)

// halves holds one number for each half of a block.
type halves [2]float64

// measure returns the power of each half of each block of p.
func (p blocks) measure(ws *weighting) []halves {
	out := make([]halves, len(p))
	for i := range p {
		out[i] = halves{ws.power(&p[i], 0), ws.power(&p[i], 1)}
	}
	return out
}

// totalRoughness returns the roughness of each block, summed over planes.
func totalRoughness(planes []blocks) []halves {
	total := planes[0].measure(&roughness)
	for _, p := range planes[1:] {
		for i, v := range p.measure(&roughness) {
			total[i][0] += v[0]
			total[i][1] += v[1]
		}
	}
	return total
}

// indexBits is enough to number the blocks of a survey.
const indexBits = 16

// sortedBy returns ids in rising order of key.
func sortedBy(ids []int, key func(id int) float64) []int {
	// Sorting integers that carry their index in the low bits is several times
	// cheaper than sorting with a comparison function.
	packed := make([]uint64, len(ids))
	for i, id := range ids {
		bits := math.Float64bits(key(id))
		bits ^= uint64(int64(bits)>>63) | 1<<63 // now ordered as the floats are
		packed[i] = bits>>indexBits<<indexBits | uint64(id)
	}
	slices.Sort(packed)
	out := make([]int, len(ids))
	for i, v := range packed {
		out[i] = int(v & (1<<indexBits - 1))
	}
	return out
}

// upTo returns 0, 1, ..., n-1.
func upTo(n int) []int {
	ids := make([]int, n)
	for i := range ids {
		ids[i] = i
	}
	return ids
}

// A choice lists, for each half, the blocks on which to measure that half.
type choice [2][]int

// nextBlocks is how many blocks count as next flattest for each of the flattest.
const nextBlocks = 2

// flattest returns the flattest share of the blocks, but at least atLeast of
// them or a third, and twice as many that come next. The blocks for one half
// are chosen by the roughness of the other.
func flattest(ids []int, rough []halves, share float64, atLeast int) (flat, next choice) {
	n := max(int(share*float64(len(ids))), min(atLeast, len(ids)/(1+nextBlocks)), 1)
	for h := range flat {
		order := sortedBy(ids, func(id int) float64 { return rough[id][1-h] })
		flat[h], next[h] = withoutOutliers(order[:n], rough, h), withoutOutliers(order[n:min((1+nextBlocks)*n, len(ids))], rough, h)
	}
	return flat, next
}

// withoutOutliers drops the blocks whose half h is rougher than noise ever makes
// it. A symmetric feature, such as an edge down the middle, hides from the
// other half.
func withoutOutliers(ids []int, rough []halves, h int) []int {
	ids = sortedBy(ids, func(id int) float64 { return rough[id][h] })
	const outlying = 2.5 // times the median: beyond chance for the 31 coefficients of a half
	limit := outlying * rough[ids[len(ids)/2]][h]
	return ids[:sort.Search(len(ids), func(i int) bool { return rough[ids[i]][h] > limit })]
}

// and returns the blocks of both choices.
func (r choice) and(other choice) choice {
	return choice{slices.Concat(r[0], other[0]), slices.Concat(r[1], other[1])}
}

// size returns the number of whole blocks that the halves add up to.
func (r choice) size() float64 { return float64(len(r[0])+len(r[1])) / 2 }

// average returns the mean of f over the listed halves of blocks.
func (r choice) average(f func(id, h int) float64) (sum float64) {
	for h := range r {
		for _, id := range r[h] {
			sum += f(id, h)
		}
	}
	return sum / (2 * r.size())
}

// power returns the mean power of the listed halves of the blocks of p.
func (r choice) power(p blocks, ws *weighting) float64 {
	return r.average(func(id, h int) float64 { return ws.power(&p[id], h) })
}

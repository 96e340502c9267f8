package noise

import (
	"math"
	"slices"
)

// halves holds one number for each half of a block.
type halves [2]float64

// measure returns the power of each half of each block of p.
func (p plane) measure(ws *weighting) []halves {
	out := make([]halves, len(p))
	for i := range p {
		out[i] = halves{ws.power(&p[i], 0), ws.power(&p[i], 1)}
	}
	return out
}

// totalRoughness returns the roughness of each block, summed over planes.
func totalRoughness(planes []plane) []halves {
	total := planes[0].measure(&roughness)
	for _, p := range planes[1:] {
		for i, v := range p.measure(&roughness) {
			total[i][0] += v[0]
			total[i][1] += v[1]
		}
	}
	return total
}

// indexBits is enough to number the blocks of a sample.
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

// A ranking lists, for each half, the blocks on which to measure that half,
// from the flattest on as the other half shows it.
type ranking [2][]int

func rank(ids []int, rough []halves) (r ranking) {
	for h := range r {
		r[h] = sortedBy(ids, func(id int) float64 { return rough[id][1-h] })
	}
	return r
}

// split returns the flattest share of the blocks, but at least atLeast of them
// or a third, and twice as many that come next.
func (r ranking) split(share float64, atLeast int) (flat, next ranking) {
	all := len(r[0])
	n := max(int(share*float64(all)), min(atLeast, all/3), 1)
	for h := range r {
		flat[h], next[h] = r[h][:n], r[h][n:min(3*n, all)]
	}
	return flat, next
}

// average returns the mean of f over the listed halves of blocks.
func (r ranking) average(f func(id, h int) float64) (sum float64) {
	for h := range r {
		for _, id := range r[h] {
			sum += f(id, h)
		}
	}
	return sum / float64(2*len(r[0]))
}

// power returns the mean power of the listed halves of the blocks of p.
func (r ranking) power(p plane, ws *weighting) float64 {
	return r.average(func(id, h int) float64 { return ws.power(&p[id], h) })
}

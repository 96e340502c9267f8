package estimate

import "math"

const (
	side = 8
	area = side * side
)

// A block holds 8x8 samples, or their orthonormal DCT-II, row by row.
type block [area]float64

// mean returns the mean sample of a transformed block.
func (b *block) mean() float64 { return b[0] / side }

// transform replaces the samples with their DCT.
func (b *block) transform() {
	var turned block
	transformRows(&turned, b)
	transformRows(b, &turned)
}

// halfCos[k] is cos(k pi/16) / 2.
var halfCos = func() (c [side]float64) {
	for k := range c {
		c[k] = math.Cos(float64(k)*math.Pi/16) / 2
	}
	return c
}()

// transformRows writes the DCT of each row of src to a column of dst. Even
// frequencies depend only on the sums of mirrored samples, and odd ones on
// their differences.
func transformRows(dst, src *block) {
	c := &halfCos
	for i := range side {
		x := (*[side]float64)(src[i*side:])
		s0, s1, s2, s3 := x[0]+x[7], x[1]+x[6], x[2]+x[5], x[3]+x[4]
		d0, d1, d2, d3 := x[0]-x[7], x[1]-x[6], x[2]-x[5], x[3]-x[4]
		dst[i] = c[4] * ((s0 + s3) + (s1 + s2))
		dst[i+4*side] = c[4] * ((s0 + s3) - (s1 + s2))
		dst[i+2*side] = c[2]*(s0-s3) + c[6]*(s1-s2)
		dst[i+6*side] = c[6]*(s0-s3) - c[2]*(s1-s2)
		dst[i+1*side] = c[1]*d0 + c[3]*d1 + c[5]*d2 + c[7]*d3
		dst[i+3*side] = c[3]*d0 - c[7]*d1 - c[1]*d2 - c[5]*d3
		dst[i+5*side] = c[5]*d0 - c[1]*d1 + c[7]*d2 + c[3]*d3
		dst[i+7*side] = c[7]*d0 - c[5]*d1 + c[3]*d2 - c[1]*d3
	}
}

// radius returns the distance of coefficient k from DC.
func radius(k int) float64 { return math.Hypot(float64(k/side), float64(k%side)) }

// half returns the colour of coefficient k on a checkerboard. Two coefficients
// of different colours differ in their symmetry along x or y, so that in any
// noise with mirror symmetry they are uncorrelated. Blocks can therefore be
// chosen by one half and measured on the other, and the choice biases nothing.
func half(k int) int { return (k/side + k%side) % 2 }

// A weighting averages products of coefficients over each half of a block.
type weighting [2][]weight

type weight struct {
	k int
	w float64
}

// weigh returns the weighting that is proportional to f(radius), without DC.
func weigh(f func(r float64) float64) (ws weighting) {
	var sum [2]float64
	for k := 1; k < area; k++ {
		if w := f(radius(k)); w > 0 {
			ws[half(k)] = append(ws[half(k)], weight{k, w})
			sum[half(k)] += w
		}
	}
	for h := range ws {
		for i := range ws[h] {
			ws[h][i].w /= sum[h]
		}
	}
	return ws
}

// ring weighs the coefficients with a radius from lo up to hi equally.
func ring(lo, hi float64) weighting {
	return weigh(func(r float64) float64 {
		if r >= lo && r < hi {
			return 1
		}
		return 0
	})
}

// power returns the mean square of half h of b.
func (ws *weighting) power(b *block, h int) (sum float64) {
	for _, w := range ws[h] {
		u := b[w.k&(area-1)]
		sum += w.w * u * u
	}
	return sum
}

// product returns the mean product of half h of two blocks.
func (ws *weighting) product(a, b *block, h int) (sum float64) {
	for _, w := range ws[h] {
		sum += w.w * a[w.k&(area-1)] * b[w.k&(area-1)]
	}
	return sum
}

// ownPower returns the part of the power of half h of b that b shares with
// neither of two other channels. Texture is mostly shared, so this is the
// noise of b if the channels' noise is independent.
func (ws *weighting) ownPower(b, other1, other2 *block, h int) (sum float64) {
	for _, w := range ws[h] {
		k := w.k & (area - 1)
		sum += w.w * (b[k] - other1[k]) * (b[k] - other2[k])
	}
	return sum
}

// Weightings by what they are sensitive to. Pictures have most of their power
// at low frequencies.
var (
	roughness = weigh(func(r float64) float64 { return 1 / (1 + r*r/30) })
	lows      = ring(1.2, 3.7)
	mids      = ring(3.7, 6.8)
	highs     = ring(6.8, 10)
	corner    = ring(8.3, 10)

	// These measure the level of noise that does, and does not, reach the
	// highest frequencies.
	fineLevel   = weigh(func(r float64) float64 { return r * r * r * r })
	coarseLevel = weigh(func(r float64) float64 { return r * r })
)

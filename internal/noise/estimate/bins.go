package estimate

import "math"

// A bin is what the blocks of about one brightness say about their noise.
type bin struct {
	flat   choice  // the blocks it was measured on
	count  float64 // of all its blocks
	value  float64 // brightness
	level  float64 // the power of the flattest blocks: noise, and maybe texture
	spread float64 // the standard error of log(level)
	doubt  float64 // by how much texture may have raised log(level)
}

const (
	evenBins    = 12 // a bin ends at this share of the blocks, or of the range
	leastPerBin = 24

	// A bin is measured on this share of its blocks, and on at least so many.
	binShare, leastMeasured = 0.2, 16

	// Two measurements count as the same within this many standard errors, but never
	// beyond this ratio less 1.
	sameMargin, sameRatio = 2.5, 0.2

	// largestScatter bounds the relative variance of a block's power, so that one
	// outlier does not make a bin worthless.
	largestScatter = 4
)

// groupByBrightness splits blocks into bins: narrow where the image has many
// blocks, and never so wide that a few bright objects get lost in them.
func groupByBrightness(values []float64, overlap float64) (groups [][]int) {
	ids := sortedBy(upTo(len(values)), func(id int) float64 { return values[id] })
	least := int(leastPerBin * overlap)
	most := max(len(ids)/evenBins, 2*least)
	width := (values[ids[len(ids)-1]] - values[ids[0]]) / evenBins
	for len(ids) > 0 {
		n := least
		for n < min(most, len(ids)) && values[ids[n]]-values[ids[0]] < width {
			n++
		}
		if len(ids)-n < least {
			n = len(ids)
		}
		groups, ids = append(groups, ids[:n]), ids[n:]
	}
	return groups
}

// A gauge gives the power of one half of one block under a weighting.
type gauge func(ws *weighting, id, h int) float64

// measureBins measures the noise level by brightness.
func (e *estimator) measureBins(values []float64, rough []halves, power gauge, level *weighting, white bool) []bin {
	var bins []bin
	var tilts []float64 // of low frequencies against the level
	plainest := math.Inf(1)
	for _, ids := range groupByBrightness(values, e.overlap) {
		flat, next := flattest(ids, rough, binShare, int(leastMeasured*e.overlap))
		b := bin{flat: flat, count: float64(len(ids))}
		b.value = flat.average(func(id, _ int) float64 { return values[id] })
		b.level = max(flat.average(func(id, h int) float64 { return power(level, id, h) }), e.floor)
		scatter := flat.average(func(id, h int) float64 { return square(power(level, id, h)/b.level - 1) })
		b.spread = math.Sqrt(min(scatter, largestScatter) * e.overlap / (2 * flat.size()))
		rougher := next.average(func(id, h int) float64 { return power(level, id, h) })
		b.doubt = e.Growth * math.Log(max(rougher/b.level, 1))
		textured := 1.0
		if white { // coherence is that of the middle frequencies, which may hold more texture than the level
			textured = min(max(flat.average(func(id, h int) float64 { return power(&mids, id, h) })/b.level-1, 0), 1)
		}
		b.doubt += e.BinCoherence * textured * e.coherence(0, flat.and(next))
		tilt := max(flat.average(func(id, h int) float64 { return power(&lows, id, h) })/b.level, 1)
		if math.Abs(rougher/b.level-1) < min(sameMargin*b.spread, sameRatio) { // no texture shows, so more blocks can help
			b.level, b.spread = (b.level+nextBlocks*rougher)/(1+nextBlocks), b.spread/math.Sqrt(1+nextBlocks)
		}
		// Heavy clipping makes one half rough where the other is flat. The mean
		// of all blocks is an upper bound in any case.
		b.level = min(b.level, max(choice{ids, ids}.average(func(id, h int) float64 { return power(level, id, h) }), e.floor))
		if len(ids)*2*evenBins >= len(values) {
			plainest = min(plainest, tilt)
		}
		if len(bins) > 0 && b.value <= bins[len(bins)-1].value {
			continue
		}
		bins, tilts = append(bins, b), append(tilts, tilt)
	}
	// Noise has much the same spectrum at any brightness, so more power at low
	// frequencies than in the plainest bin is texture.
	for i := range bins {
		bins[i].doubt += math.Log1p(e.Tilt * max(tilts[i]/plainest-1, 0))
	}
	return bins
}

// weight returns how firmly the bin pulls a curve that gives it this level.
// Texture can explain a bin above the curve, but not one below it.
func (b *bin) weight(level float64) float64 {
	const slack = 0.04 // no law holds better than this
	variance := square(b.spread) + square(slack)
	if level < b.level {
		variance += square(b.doubt)
	}
	return 1 / variance
}

// misfit returns how far levels lie outside what the bins allow: the root mean
// square of the log ratio, with bins counted by the noise they hold. lenience
// multiplies their doubt.
func misfit(bins []bin, levels []float64, lenience float64) float64 {
	var sum, total float64
	for i, b := range bins {
		d := math.Log(b.level / levels[i])
		if d > 0 {
			d = max(d-lenience*b.doubt, 0)
		}
		share := b.count * levels[i] * math.Exp(max(d, 0))
		sum += share * square(max(math.Abs(d)-margin*b.spread, 0))
		total += share
	}
	return math.Sqrt(sum / total)
}

func square(x float64) float64 { return x * x }

package estimate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// traits are what tells a block of text or graphics from one of noise. Noise
// changes every pixel, and each channel in its own way. A drawing changes a few
// pixels by much and most not at all, and blends just two colours.
type traits struct {
	repeats     int     // pixels equal to those left of and above them, in every channel
	quiet       int     // pixels nearly so, next to the others of the block
	skew        float64 // of the mean of the channels
	least, most float64 // of that mean
	variance    float64 // summed over channels
	low, high   float64 // the power at those frequencies, summed over channels
	clipped     bool    // several samples lie at an end of the range
	colourful   bool    // the channels vary independently
}

const (
	innerPixels = (side - 1) * (side - 1) // those that have both neighbours

	// A quiet pixel steps by less than this share of the block's mean step.
	// Gaussian noise has about 4 such, so that manyPixels is far from chance.
	quietStep  = 0.25
	manyPixels = 15

	// Compression leaves no pixel of text quiet. Its strokes are still bold, at this
	// share of the picture's range as a standard deviation, and skewed by this much.
	boldStrokes, skewedStrokes = 0.17, 0.7

	// White noise has the same power at low and high frequencies; within the first
	// ratio a block may be such. A hard edge stays within the second, and a star or
	// anything else that optics have blurred lies beyond it.
	whiteTilt, hardTilt = 3, 60

	// Within this many times the variance of rounding, pixels repeat by rounding alone.
	roundingRepeats = 200

	// Two blended colours leave no variance off the line between them. Noise leaves
	// more than this share.
	colourfulShare = 0.1

	// A block with this many times the typical variance holds a no-data marker.
	wildVariance = 1e7

	// A block belongs to a drawing if a fifth of so many blocks on either side do,
	// and are not this many times stronger.
	besideBlocks, strongerBlocks = 8, 8
)

// traitsOf describes the samples of one place.
func traitsOf(channels []block) (t traits) {
	var steps [innerPixels]float64
	var mean block
	for c := range channels {
		for y := range side - 1 {
			above, row := (*[side]float64)(channels[c][y*side:]), (*[side]float64)(channels[c][(y+1)*side:])
			out := (*[side - 1]float64)(steps[y*(side-1):])
			for x := range out {
				out[x] += math.Abs(row[x+1]-row[x]) + math.Abs(row[x+1]-above[x+1])
			}
		}
		floats.AddScaled(mean[:], 1/float64(len(channels)), channels[c][:])
	}
	limit := quietStep * floats.Sum(steps[:]) / innerPixels
	for _, step := range &steps {
		if step <= limit {
			if t.quiet++; step == 0 {
				t.repeats++
			}
		}
	}
	t.least, t.most, t.skew = floats.Min(mean[:]), floats.Max(mean[:]), skewness(&mean)
	return t
}

func skewness(b *block) float64 {
	mean := floats.Sum(b[:]) / area
	var second, third float64
	for _, v := range b {
		d := v - mean
		second, third = second+d*d/area, third+d*d*d/area
	}
	if second == 0 {
		return 0
	}
	return third / second / math.Sqrt(second)
}

// addPowers completes the traits from the transformed blocks.
func (t *traits) addPowers(channels []block) {
	strongest, most := 0, 0.0
	for c := range channels {
		b := &channels[c]
		power := floats.Dot(b[1:], b[1:])
		if t.variance += power / area; power > most {
			strongest, most = c, power
		}
		t.low += (lows.power(b, 0) + lows.power(b, 1)) / 2
		t.high += (highs.power(b, 0) + highs.power(b, 1)) / 2
	}
	var explained float64 // by the strongest channel
	for c := range channels {
		explained += square(floats.Dot(channels[c][1:], channels[strongest][1:])) / most / area
	}
	t.colourful = explained < (1-colourfulShare)*t.variance
}

// isHard reports whether the block's detail is as sharp as pixels allow.
func (t *traits) isHard() bool { return t.low < hardTilt*t.high && !t.isClippedNoise() }

// isClippedNoise reports whether clipping explains what would otherwise look drawn.
func (t *traits) isClippedNoise() bool { return t.clipped && t.colourful }

// isStroked reports whether the block looks drawn, in a picture with the given
// range and variance of rounding.
func (t *traits) isStroked(span, rounding float64, channels int) bool {
	bold := t.variance > float64(channels)*square(boldStrokes*span) && math.Abs(t.skew) > skewedStrokes && t.low > whiteTilt*t.high
	return t.low+t.high > roundingRepeats*rounding && !t.isClippedNoise() && (t.repeats >= manyPixels || t.isHard() && (t.quiet >= manyPixels || bold))
}

// findDrawn marks the blocks, listed row by row, that hold a drawing or a hard
// edge, or a no-data marker.
func findDrawn(all []traits, typicalVariance, rounding float64, channels int) []bool {
	drawn, stroked := make([]bool, len(all)), make([]bool, len(all))
	least, most := math.Inf(1), math.Inf(-1)
	for id, t := range all {
		if drawn[id] = t.variance > wildVariance*typicalVariance; !drawn[id] {
			least, most = min(least, t.least), max(most, t.most)
		}
	}
	for id := range all {
		stroked[id] = all[id].isStroked(most-least, rounding*float64(channels), channels)
	}
	if !slices.Contains(stroked, true) || areSpikes(all, stroked) {
		return drawn
	}
	for id := range all {
		drawn[id] = drawn[id] || stroked[id] || all[id].isHard() && amidDrawing(all, stroked, id)
	}
	return drawn
}

// areSpikes reports whether the blocks that look drawn are white on average, as
// sparse photons and clipped noise are, and no drawing is.
func areSpikes(all []traits, stroked []bool) bool {
	const slack = 0.1 // about the half that white noise has
	var lowShare, count float64
	for id, t := range all {
		if stroked[id] {
			lowShare, count = lowShare+t.low/(t.low+t.high), count+1
		}
	}
	return math.Abs(lowShare/count-0.5) < slack
}

// amidDrawing reports whether a block is the dense part of a drawing beside it.
func amidDrawing(all []traits, stroked []bool, id int) bool {
	from, to, alike := max(id-besideBlocks, 0), min(id+besideBlocks+1, len(all)), 0
	for i := from; i < to; i++ {
		if stroked[i] && all[i].variance < strongerBlocks*all[id].variance {
			alike++
		}
	}
	return 5*alike > to-from
}

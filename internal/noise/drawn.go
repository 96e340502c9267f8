package noise

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A look is what tells a block of text or graphics from one of noise. Noise
// changes every pixel; a drawing changes a few by much, and most not at all.
type look struct {
	repeats  int     // pixels equal to those left of and above them, in every channel
	quiet    int     // pixels nearly so, next to the others of the block
	lopsided bool    // the first channel has bold strokes on a ground
	variance float64 // summed over channels
	patchy   bool    // quiet, but not by rounding; or lopsided, but not white
	tilt     float64 // if patchy, the share of low frequencies: a half for white noise
}

const (
	innerPixels = (side - 1) * (side - 1) // those that have both neighbours
	manyPixels  = 15                      // Gaussian noise has about 4 quiet ones
)

// lookAt counts the repeats and quiet pixels of the samples of one place.
func lookAt(blocks []block) (l look) {
	var steps [innerPixels]float64
	for c := range blocks {
		for y := range side - 1 {
			above, row := (*[side]float64)(blocks[c][y*side:]), (*[side]float64)(blocks[c][(y+1)*side:])
			out := (*[side - 1]float64)(steps[y*(side-1):])
			for x := range out {
				out[x] += math.Abs(row[x+1]-row[x]) + math.Abs(row[x+1]-above[x+1])
			}
		}
	}
	limit := floats.Sum(steps[:]) / (4 * innerPixels)
	for _, step := range &steps {
		if step <= limit {
			if l.quiet++; step == 0 {
				l.repeats++
			}
		}
	}
	l.lopsided = isLopsided(&blocks[0])
	return l
}

// isLopsided reports whether samples are of high contrast and skewed, as text is
// even when compression has left no pixel of it quiet.
func isLopsided(b *block) bool {
	const bold, skewed = 20, 0.7
	mean := floats.Sum(b[:]) / area
	var second, third float64
	for _, v := range b {
		d := v - mean
		second, third = second+d*d, third+d*d*d
	}
	sd := math.Sqrt(second / area)
	return sd > bold && math.Abs(third/area) > skewed*sd*sd*sd
}

// addPower completes the look from the transformed blocks.
func (l *look) addPower(blocks []block, rounding float64) {
	var low, high float64
	for c := range blocks {
		b := &blocks[c]
		l.variance += floats.Dot(b[1:], b[1:]) / area
		if l.quiet >= manyPixels || l.lopsided {
			low += lows.power(b, 0) + lows.power(b, 1)
			high += highs.power(b, 0) + highs.power(b, 1)
		}
	}
	if low+high > 400*rounding*float64(len(blocks)) {
		l.tilt = low / (low + high)
		l.patchy = l.quiet >= manyPixels || l.tilt > 0.75
	}
}

// findDrawn marks the blocks, listed row by row, that hold a drawing or a hard
// edge, or a value so wild that it must be a no-data marker.
func findDrawn(looks []look, typicalVariance float64) []bool {
	// Sparse photons and clipped noise repeat values too, but they are white.
	var tilt, repeating, patchy float64
	for _, l := range looks {
		if l.patchy {
			if patchy++; l.repeats >= manyPixels {
				tilt, repeating = tilt+l.tilt, repeating+1
			}
		}
	}
	sparse := 4*repeating > patchy && math.Abs(tilt-repeating/2) < repeating/10

	drawn := make([]bool, len(looks))
	for i, l := range looks {
		drawn[i] = l.variance > 1e7*typicalVariance || !sparse && (l.patchy || amidDrawing(looks, i))
	}
	return drawn
}

// amidDrawing reports whether many blocks beside block i are patchy, and not far
// stronger than it. It is then the dense part of the same drawing.
func amidDrawing(looks []look, i int) bool {
	beside, alike := looks[max(i-8, 0):min(i+9, len(looks))], 0
	for _, l := range beside {
		if l.patchy && l.variance < 8*looks[i].variance {
			alike++
		}
	}
	return 5*alike > len(beside)
}

package noise

import (
	"math"

	"github.com/denoise/denoise/internal/compute/kernel"
)

// Clipping undoes the bias that an integer file puts on white Gaussian noise by
// clipping it. Near black only the darker half of the noise is cut off, so the
// mean that a denoiser finds is too bright, and near white it is too dark.
type Clipping struct {
	// Remaining is the share of the noise's standard deviation that is left
	// after clipping, over the whole image.
	Remaining float64

	lo, perStep float64
	correction  [clipSteps + 2]float32 // to add to a mean, at even steps over the range
}

const clipSteps = 1020

// clippedLevel describes the noise whose mean after clipping is at one step.
type clippedLevel struct {
	shift    float64 // true value less that mean
	clipped  float64 // share of the samples at the nearer end of the range
	variance float64 // relative to that before clipping
}

// FindClipping returns the correction for noise of the given sigma in samples
// from lo to hi, or nil if none is called for. Each of blocks holds samples that
// are neighbours in the image. An end of the range is corrected only as far as
// the blocks near it do hold clipped samples: a dark area with less noise than
// sigma has no bias, and must not be pushed to black.
func FindClipping(blocks [][]float64, lo, hi, sigma float64) *Clipping {
	c := &Clipping{lo: lo, perStep: clipSteps / (hi - lo)}
	levels := clippedLevels(sigma * 255 / (hi - lo))
	var seen, expected, lost [2]float64 // at black and at white
	count := 0
	for _, block := range blocks {
		var sum float64
		var at [2]float64
		for _, v := range block {
			if sum += v; v == lo {
				at[0]++
			} else if v == hi {
				at[1]++
			}
		}
		n := float64(len(block))
		if at[0] == n || at[1] == n {
			continue // a border or a blown highlight, without noise
		}
		step, end := fromEnd(int((sum/n - lo) * c.perStep))
		seen[end] += at[end]
		expected[end] += n * levels[step].clipped
		lost[end] += 1 - levels[step].variance
		count++
	}

	// Full trust from 60% of the expected clipping, and none below 25%.
	var trust [2]float64
	for end := range trust {
		if seen[end] > 0 {
			trust[end] = min(1, max(0, (seen[end]/expected[end]-0.25)/0.35))
		}
	}
	if trust == [2]float64{} {
		return nil
	}
	c.Remaining = math.Sqrt(1 - (trust[0]*lost[0]+trust[1]*lost[1])/float64(count))
	for i := range clipSteps + 1 {
		step, end := fromEnd(i)
		c.correction[i] = float32(trust[end] * float64(1-2*end) * levels[step].shift * (hi - lo) / 255)
	}
	return c
}

// fromEnd returns how far a step is from the nearer end: 0, black, or 1, white.
func fromEnd(step int) (distance, end int) {
	if step > clipSteps/2 {
		return clipSteps - step, 1
	}
	return step, 0
}

// clippedLevels tabulates the darker half of the range, for sigma on the 0-255
// scale, by walking up the true values.
func clippedLevels(sigma float64) []clippedLevel {
	const step = 255.0 / clipSteps
	levels := make([]clippedLevel, 0, clipSteps/2+1)
	var previous float64
	for mu := 0.0; len(levels) < cap(levels); mu += step {
		mean, variance, _ := clippedMoments(mu, sigma)
		if mu >= 127.5 {
			mean = 127.5
		}
		for len(levels) < cap(levels) && float64(len(levels))*step <= mean {
			at, truth := float64(len(levels))*step, 0.0
			if mu > 0 {
				truth = mu - step*(mean-at)/(mean-previous)
			}
			levels = append(levels, clippedLevel{truth - at, math.Erfc((truth-0.5)/sigma/math.Sqrt2) / 2, variance / (sigma * sigma)})
		}
		previous = mean
	}
	return levels
}

// Correct sets dst to the true values of means of clipped noisy samples. Both count in the
// given unit from the origin.
func (c *Clipping) Correct(dst, means []float32, origin, unit float64) {
	steps := dst // from the start of the table, whose ends stand for all beyond them
	kernel.Ramp(steps, means, float32(unit*c.perStep), float32((origin-c.lo)*c.perStep), 0, clipSteps)
	for x, at := range steps {
		i := int(at)
		dst[x] = c.correction[i] + (at-float32(i))*(c.correction[i+1]-c.correction[i])
	}
	kernel.Blend(dst, means, float32(1/unit), 1)
}

package repair

import (
	"math"
	"slices"
)

const (
	// tails is the degrees of freedom of the t distributions that offsets and the
	// scene's steps follow: a few of either are far larger than the rest.
	tails = 4

	// refits is how often the offsets are fitted, each time with the variances that
	// the last fit suggests.
	refits = 8

	// widest is the most adjacent lines that can share a large offset. A wider band
	// is taken for the scene.
	widest = 2

	// standsOut is the number of standard errors from which a line has an offset
	// even though the others have none.
	standsOut = 5

	// slopeSpan is the number of lines over which offsets cancel and the scene's slope remains.
	slopeSpan = 16
)

// offsets splits the steps between lines into the scene's and those of offsets, which
// it returns. Offsets are independent and about 0, so a step up is soon followed by one
// down; an edge or a slope of the scene is not.
func (l *lines) offsets() []float64 {
	steps := l.steps()
	even := alternation(steps)
	for i := range steps {
		steps[i].size += 2 * even * parity(i)
	}
	profile := profileOf(steps)
	stripes, slopes, offsets := stripeVariance(steps), slopeVariance(profile), spikes(profile, steps)
	priors, doubts := make([]float64, len(offsets)), make([]float64, len(steps))
	for range refits {
		for i, o := range offsets {
			priors[i] = (tails*stripes+o*o)/(tails+1) + tiny*tiny
		}
		for i, s := range steps {
			scene := s.size - (offsets[i+1] - offsets[i])
			doubts[i] = s.variance + (tails*slopes+scene*scene)/(tails+1)
		}
		fit(offsets, steps, priors, doubts)
	}
	var light, pixels float64
	for i, n := range l.pixels {
		offsets[i] += even * parity(i)
		light, pixels = light+n*offsets[i], pixels+n
	}
	for i := range offsets {
		offsets[i] -= light / max(pixels, 1)
	}
	return offsets
}

// parity is 1 for an even line and -1 for an odd one.
func parity(line int) float64 { return float64(1 - line%2*2) }

// alternation returns the offset that the even lines share, the odd ones having its
// opposite, as in a sensor with two amplifiers. It is 0 unless most lines show it.
func alternation(steps []step) float64 {
	var shown []float64
	for i := 1; i < len(steps); i++ {
		shown = append(shown, parity(i)*(steps[i-1].size-steps[i].size)/4)
	}
	const quartile = 0.25
	if len(shown) < slopeSpan || quantile(shown, quartile)*quantile(shown, 1-quartile) <= 0 {
		return 0
	}
	return median(shown)
}

// profileOf returns the level of each line above the first.
func profileOf(steps []step) []float64 {
	profile := make([]float64, len(steps)+1)
	for i, s := range steps {
		profile[i+1] = profile[i] + s.size
	}
	return profile
}

// stripeVariance returns the variance of the usual offsets, beyond what errors explain.
func stripeVariance(steps []step) float64 {
	// The change from one step to the next is o₀ - 2o₁ + o₂, and errors of adjacent steps
	// share a line.
	const perOffset, perError = 6, 3
	var changes, errors []float64
	for i := 1; i < len(steps); i++ {
		if variance := steps[i].variance + steps[i-1].variance; !math.IsInf(variance, 1) {
			changes, errors = append(changes, math.Abs(steps[i].size-steps[i-1].size)), append(errors, variance/2)
		}
	}
	spread := madToSigma * median(changes)
	return max(spread*spread-clearly*perError*median(errors), 0) / perOffset
}

// clearly is the factor by which steps must vary more than their errors to show stripes.
// The errors come out low, since the segments of a line are not independent.
const clearly = 2

// slopeVariance returns the mean square of the scene's usual steps.
func slopeVariance(profile []float64) float64 {
	var slopes []float64
	for i := slopeSpan; i < len(profile); i++ {
		slopes = append(slopes, math.Abs(profile[i]-profile[i-slopeSpan])/slopeSpan)
	}
	spread := madToSigma * median(slopes)
	return spread * spread
}

// spikes returns how far each line clearly is from the median of those around it,
// which follows edges and slopes exactly.
func spikes(profile []float64, steps []step) []float64 {
	offsets := make([]float64, len(profile))
	for i := 1; i < len(steps); i++ {
		r := min(widest, i, len(steps)-i)
		o := profile[i] - median(slices.Clone(profile[i-r:i+r+1]))
		if o*o > standsOut*standsOut*max(steps[i-1].variance, steps[i].variance) {
			offsets[i] = o
		}
	}
	return offsets
}

// fit sets the offsets o that minimise Σ oᵢ²/priorᵢ + Σ (stepᵢ - oᵢ₊₁ + oᵢ)²/doubtᵢ, by a
// Kalman filter and its smoother, which stay exact however much the variances differ.
func fit(offsets []float64, steps []step, priors, doubts []float64) {
	variances := make([]float64, len(offsets))
	offsets[0], variances[0] = 0, priors[0]
	for i, s := range steps {
		gain := priors[i+1] / (priors[i+1] + variances[i] + doubts[i])
		offsets[i+1], variances[i+1] = gain*(offsets[i]+s.size), 1/(1/priors[i+1]+1/(variances[i]+doubts[i]))
	}
	for i, s := range slices.Backward(steps) {
		offsets[i] += variances[i] / (variances[i] + doubts[i]) * (offsets[i+1] - s.size - offsets[i])
	}
}

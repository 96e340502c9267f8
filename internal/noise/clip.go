package noise

import "math"

// clippedMoments returns the mean and variance of a Gaussian after clipping to
// the range 0-255, and the chance that it is not clipped.
func clippedMoments(mu, sigma float64) (mean, variance, inside float64) {
	lo, hi := -mu/sigma, (255-mu)/sigma
	below, above := math.Erfc(-lo/math.Sqrt2)/2, math.Erfc(hi/math.Sqrt2)/2
	atLo, atHi := math.Exp(-lo*lo/2)/math.Sqrt(2*math.Pi), math.Exp(-hi*hi/2)/math.Sqrt(2*math.Pi)
	inside = 1 - below - above
	first := lo*below + hi*above + atLo - atHi
	second := lo*lo*below + hi*hi*above + inside + lo*atLo - hi*atHi
	return mu + sigma*first, sigma * sigma * (second - first*first), inside
}

// ClippedVariance returns what clipping leaves of a Gaussian's variance, given
// its mean after clipping.
func ClippedVariance(mean, variance float64) float64 {
	sigma := math.Sqrt(variance)
	mean = max(min(mean, 255-mean), min(sigma/1000, 1))
	if mean > 4*sigma {
		return variance
	}
	// Newton's method, on a function that is convex below mid-gray.
	mu := mean
	for range 20 {
		got, left, inside := clippedMoments(mu, sigma)
		if variance = left; math.Abs(got-mean) < mean/1000 {
			break
		}
		mu -= (got - mean) / inside
	}
	return variance
}

package noise

import "math"

// Rectified returns the mean of a Gaussian of variance 1 about z whose negative values are
// clipped to 0, and the chance that one is not clipped, which is also that mean's slope.
func Rectified(z float64) (mean, unclipped float64) {
	unclipped = math.Erfc(-z/math.Sqrt2) / 2
	return z*unclipped + math.Exp(-z*z/2)/math.Sqrt(2*math.Pi), unclipped
}

// clippedMoments returns the mean and variance of a Gaussian after clipping to
// the range 0-255, and the chance that it is not clipped.
func clippedMoments(mu, sigma float64) (mean, variance, inside float64) {
	lo, hi := -mu/sigma, (255-mu)/sigma
	raised, below := Rectified(lo)
	lowered, above := Rectified(-hi)
	inside = 1 - below - above
	first, second := raised-lowered, inside+lo*raised-hi*lowered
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

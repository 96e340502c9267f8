package simulator

import (
	"math"
	"math/rand/v2"
)

// Chance reports true with the probability p.
func Chance(rng *rand.Rand, p float64) bool { return rng.Float64() < p }

// Uniform draws a number from lo to hi.
func Uniform(rng *rand.Rand, lo, hi float64) float64 { return lo + (hi-lo)*rng.Float64() }

// LogUniform draws a number from lo to hi whose logarithm is uniform.
func LogUniform(rng *rand.Rand, lo, hi float64) float64 { return lo * math.Pow(hi/lo, rng.Float64()) }

// LogNormal draws a factor about 1 whose logarithm has the given standard deviation.
func LogNormal(rng *rand.Rand, spread float64) float64 { return math.Exp(spread * rng.NormFloat64()) }

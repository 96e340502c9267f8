package simulator

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// Chance reports true with the probability p.
func Chance(rng *rand.Rand, p float64) bool { return rng.Float64() < p }

// Uniform draws a number from lo to hi.
func Uniform(rng *rand.Rand, lo, hi float64) float64 { return lo + (hi-lo)*rng.Float64() }

// LogUniform draws a number from lo to hi whose logarithm is uniform.
func LogUniform(rng *rand.Rand, lo, hi float64) float64 { return lo * math.Pow(hi/lo, rng.Float64()) }

// LogNormal draws a factor about 1 whose logarithm has the given standard deviation.
func LogNormal(rng *rand.Rand, spread float64) float64 { return math.Exp(spread * rng.NormFloat64()) }

// OneOf draws one of the choices.
func OneOf[T int | float64 | [2]int](rng *rand.Rand, choices ...T) T {
	return choices[rng.IntN(len(choices))]
}

// Clouds draws a picture whose values have a standard deviation near 1, and are smooth over
// so many pixels.
func Clouds(rng *rand.Rand, side, channels int, size float64) Picture {
	knots := 2 + int(float64(side)/size)
	return Draw(knots, knots, channels, func(_, _, _ int) float64 { return rng.NormFloat64() }).Resized(side, side)
}

// A Distribution draws numbers with a mean of 0 and a variance of 1. The nil one is Gaussian.
type Distribution func(rng *rand.Rand) float64

func (d Distribution) draw(rng *rand.Rand) float64 {
	if d == nil {
		return rng.NormFloat64()
	}
	return d(rng)
}

// LongTailed is a Gaussian whose standard deviation is log-normal with the given spread.
// A spread of 0.4 is much like Laplace's distribution.
func LongTailed(spread float64) Distribution {
	return func(rng *rand.Rand) float64 {
		return rng.NormFloat64() * math.Exp(spread*(rng.NormFloat64()-spread))
	}
}

// Lopsided is a Gaussian plus an amount of a gamma variable of the given shape, whose tail is
// the longer the smaller that is. A negative amount puts the tail below.
func Lopsided(amount, shape float64) Distribution {
	return func(rng *rand.Rand) float64 {
		tail := (distuv.Gamma{Alpha: shape, Beta: 1, Src: rng}.Rand() - shape) / math.Sqrt(shape)
		return (rng.NormFloat64() + amount*tail) / math.Sqrt(1+amount*amount)
	}
}

// Flat is the uniform distribution.
func Flat(rng *rand.Rand) float64 { return Uniform(rng, -1, 1) * math.Sqrt(3) }

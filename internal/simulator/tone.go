package simulator

import (
	"math"
	"math/rand/v2"
)

// Tone returns the link that replaces each value with f of it.
func Tone(f func(v float64) float64) Link {
	return exact(func(p Picture) Picture { return p.Map(f) })
}

// A Gamma is the curve between linear light and the values of an ordinary picture.
type Gamma struct {
	Power float64
	Toe   float64 // the share of white's light that is coded as black; it bounds the curve's slope there
}

// Decode returns the link from coded values to linear light.
func (g Gamma) Decode() Link {
	black := math.Pow(g.Toe, 1/g.Power)
	return Tone(tabulated(func(v float64) float64 {
		return White * math.Pow(max(black+v/White*(1-black), 0), g.Power)
	}))
}

// Encode returns the link that undoes Decode.
func (g Gamma) Encode() Link {
	black := math.Pow(g.Toe, 1/g.Power)
	return Tone(tabulated(func(v float64) float64 {
		return White * (math.Pow(max(v/White, 0), 1/g.Power) - black) / (1 - black)
	}))
}

// tabulated returns a quicker form of a smooth function. The table is even in the root
// of the value, since tone curves bend most near black.
func tabulated(f func(v float64) float64) func(v float64) float64 {
	const steps = 1024
	var table [steps + 1]float64
	for i := range table {
		table[i] = f(White * float64(i*i) / (steps * steps))
	}
	return func(v float64) float64 {
		if !(v > 0 && v < White) {
			return f(v)
		}
		at := min(steps*math.Sqrt(v/White), steps-1e-9)
		i := int(at)
		return table[i] + (at-float64(i))*(table[i+1]-table[i])
	}
}

// Mix returns the link that makes a channel of each row of a matrix.
func Mix(matrix [][]float64) Link { return exact(func(p Picture) Picture { return p.Mixed(matrix) }) }

// Dither returns the link that rounds to multiples of a step, and passes each error on to
// the pixels that follow, by Floyd and Steinberg's weights.
func Dither(step float64) Link {
	return Link{Spoils: true, Apply: func(p Picture, rng *rand.Rand) Picture {
		for c := range p.Planes {
			owed, next := make([]float64, p.Width+2), make([]float64, p.Width+2)
			for y := range p.Height {
				row := p.Row(c, y)
				for x, v := range row {
					v = min(max(v, 0), White) + owed[x+1]
					// A little chance keeps two shots from sharing their pattern.
					row[x] = min(max(step*math.Floor(v/step+Uniform(rng, 0.4, 0.6)), 0), White)
					sixteenth := (v - row[x]) / 16
					owed[x+2] += 7 * sixteenth
					next[x] += 3 * sixteenth
					next[x+1] += 5 * sixteenth
					next[x+2] += sixteenth
				}
				owed, next = next, owed
				clear(next)
			}
		}
		return p
	}}
}

// Round returns the link that rounds to multiples of a step, and clips at black and white.
func Round(step float64) Link {
	return Link{Spoils: true, Apply: func(p Picture, _ *rand.Rand) Picture {
		return p.Map(func(v float64) float64 { return min(max(step*math.Floor(v/step+0.5), 0), White) })
	}}
}

package estimate

import (
	"math"
	"math/cmplx"
)

// An orientation is the direction in which each half of a block varies most, as its
// structure tensor has it: the doubled angle, with a size from 0 for none to 1 for
// stripes. The halves are the parts that are even and odd under a half turn.
//
// Edges, fibres and weaves give both halves one direction. In noise of any spectrum
// and strength the halves are independent. So their agreement tells texture from
// noise even where the two have the same spectrum.
type orientation [2]complex128

// orientationOf measures a block of samples.
func orientationOf(b *block) orientation {
	var even, odd block
	for k, v := range b {
		even[k], odd[k] = v+b[area-1-k], v-b[area-1-k]
	}
	return orientation{directionOf(&even), directionOf(&odd)}
}

// directionOf returns the same for a whole block, less its shading.
func directionOf(b *block) complex128 {
	const cells = (side - 1) * (side - 1)
	var sum, squares complex128
	var power float64
	for y := range side - 1 {
		above, below := (*[side]float64)(b[y*side:]), (*[side]float64)(b[(y+1)*side:])
		for x := range side - 1 {
			falling, rising := below[x+1]-above[x], above[x+1]-below[x]
			z := complex(falling+rising, falling-rising)
			sum, squares, power = sum+z, squares+z*z, power+squaredSize(z)
		}
	}
	const rounding = 1e-9 // of the power, left by taking off a pure slope
	left := power - squaredSize(sum)/cells
	if left <= rounding*power {
		return 0
	}
	return (squares - sum*sum*(1.0/cells)) * complex(1/left, 0)
}

func squaredSize(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// agreement is the product of the halves' directions, beyond the given leaning
// towards an axis.
func (o orientation) agreement(leaning float64) float64 {
	return real((o[0] - complex(leaning, 0)) * cmplx.Conj(o[1]-complex(leaning, 0)))
}

// leaningOf returns the mean orientation of blocks along the axes. Noise may have one,
// if it is smeared along the scan lines.
func leaningOf(all []orientation, ids choice) float64 {
	return ids.average(func(id, h int) float64 { return real(all[id][h]) })
}

// coherence returns the mean agreement of blocks of one plane, less its standard error. It is
// 0 for noise, and about 0.2 for the texture of a photograph.
func (s *survey) coherence(plane int, ids choice) float64 {
	mean := ids.average(func(id, _ int) float64 { return s.orientations[plane][id].agreement(s.leaning) })
	squares := ids.average(func(id, _ int) float64 { return square(s.orientations[plane][id].agreement(s.leaning)) })
	const distinct = 1.5 // blocks for each of the choice's size, since its halves list much the same
	return max(mean-math.Sqrt(squares*s.overlap/(distinct*ids.size())), 0)
}

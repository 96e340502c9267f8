package estimate

import (
	"image"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/picture/frame"
)

// Alignment compares a whole frame before and after denoising. It returns how far
// what was removed lies along the edges and fibres that were kept: near 0 or below if it
// was noise, and from about 0.1 if so much was texture that the result is the worse.
func Alignment(before, after frame.Frame) float64 {
	// What is kept has no direction to speak of below this share of what was removed.
	const faint = 0.3
	var agreements, powers []float64
	for y := 0; y+side <= before.Height; y += side {
		for x := 0; x+side <= before.Width; x += side {
			if !before.Valid.HasAll(image.Rect(x, y, x+side, y+side)) {
				continue
			}
			var removed, kept block
			for c, p := range before.Planes {
				for k := range area {
					v := after.Planes[c].Row(y + k/side)[x+k%side]
					removed[k], kept[k] = removed[k]+float64(p.Row(y + k/side)[x+k%side]-v), kept[k]+float64(v)
				}
			}
			a, b := directionOf(&removed), directionOf(&kept)
			power, left := stat.Variance(removed[:], nil), stat.Variance(kept[:], nil)
			if power > 0 {
				agreements, powers = append(agreements, real(a*cmplx.Conj(b))*left/(left+faint*power)), append(powers, power)
			}
		}
	}
	if floats.Sum(powers) == 0 {
		return 0
	}
	// A block counts by what was removed from it, but no few blocks decide.
	const heaviest = 4 // times the mean
	limit := heaviest * floats.Sum(powers) / float64(len(powers))
	for i, p := range powers {
		powers[i] = min(p, limit)
	}
	return floats.Dot(agreements, powers) / floats.Sum(powers)
}

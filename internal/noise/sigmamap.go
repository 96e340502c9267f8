package noise

import (
	"image"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/denoise/denoise/internal/picture/frame"
)

// SigmaMap returns the sigma of the noise in each part of the picture that the model is
// of, row by row, with so many parts along its longer side. It follows both brightness
// and place. A part with holes alone has 0, and unknown noise has no map.
func (m *Model) SigmaMap(p *frame.Picture, parts int) [][]float64 {
	if m.Doubt != "" || min(p.Width, p.Height) < side {
		return [][]float64{}
	}
	const spots = 4 // blocks along each side of a part
	along := func(length int) int { return max(parts*length/max(p.Width, p.Height), 1) }
	columns, rows := along(p.Width), along(p.Height)
	sigmas, r, read := make([][]float64, rows), newReader(p, side), make([]block, len(p.Channels))
	for i := range columns * rows {
		var sum, count float64
		for k := range spots * spots {
			x, y := i%columns*spots+k%spots, i/columns*spots+k/spots
			at := image.Pt((p.Width-side)*(2*x+1)/(2*columns*spots), (p.Height-side)*(2*y+1)/(2*rows*spots))
			if r.read(read, at) {
				sum, count = sum+m.varianceAt(read, at.Add(image.Pt(side/2, side/2))), count+1
			}
		}
		sigmas[i/columns] = append(sigmas[i/columns], sixDigits(math.Sqrt(sum/max(count, 1))))
	}
	return sigmas
}

// varianceAt returns the variance of a sample amid the given blocks of samples.
func (m *Model) varianceAt(channels []block, at image.Point) (variance float64) {
	n := float64(len(channels))
	var mean, curves float64
	for c := range channels {
		value := floats.Sum(channels[c][:]) / area
		if mean += value / n; len(m.Curves) == len(channels) {
			curves += m.Curves[c].At(value) / n
		}
	}
	for c, s := range m.Spectra {
		v := s.Variance() / n
		if len(m.Levels) > 0 {
			v *= square(float64(m.Levels[c].At(at.X, at.Y)))
		}
		if len(m.Curves) == len(channels) {
			v *= curves
		} else if c == 0 && m.LumaOnly() {
			v *= m.Curves[0].At(mean)
		}
		variance += v
	}
	return variance
}

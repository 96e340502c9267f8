package noise

import (
	"image"
	"math"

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
	sigmas := make([][]float64, rows)
	block := frame.New(frame.Layout{Width: side, Height: side, Channels: p.Channels})
	for i := range columns * rows {
		var sum, count float64
		for k := range spots * spots {
			x, y := i%columns*spots+k%spots, i/columns*spots+k/spots
			at := image.Pt((p.Width-side)*(2*x+1)/(2*columns*spots), (p.Height-side)*(2*y+1)/(2*rows*spots))
			if p.Valid.HasAll(image.Rect(0, 0, side, side).Add(at)) {
				p.ReadAt(block, at)
				sum += m.VarianceAt(brightnessOf(block, p.Scale), at.Add(image.Pt(side/2, side/2)))
				count++
			}
		}
		sigmas[i/columns] = append(sigmas[i/columns], sixDigits(math.Sqrt(sum/max(count, 1))))
	}
	return sigmas
}

// brightnessOf returns the mean of each channel of a block, on the 0-255 scale.
func brightnessOf(block frame.Frame, scale frame.Scale) []float64 {
	means := make([]float64, len(block.Planes))
	for c, plane := range block.Planes {
		for _, sample := range plane.Pix {
			means[c] += (scale.Value(c, sample) - scale.Black) / scale.Step() / area
		}
	}
	return means
}

// VarianceAt returns the variance of a sample at a pixel whose channels have the given
// brightness, as a mean over the channels.
func (m *Model) VarianceAt(brightness []float64, at image.Point) (variance float64) {
	n := float64(len(brightness))
	var mean, curves float64
	for c, value := range brightness {
		mean += value / n
		if len(m.Curves) == len(brightness) {
			curves += m.Curves[c].At(value) / n
		}
	}
	for c, s := range m.Spectra {
		v := s.Variance() / n
		if len(m.Levels) > 0 {
			v *= square(float64(m.Levels[c].At(at.X, at.Y)))
		}
		if len(m.Curves) == len(brightness) {
			v *= curves
		} else if c == 0 && m.LumaOnly() {
			v *= m.Curves[0].At(mean)
		}
		variance += v
	}
	return variance
}

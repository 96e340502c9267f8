package simulator

import (
	"math/rand/v2"
	"slices"
)

// A Sensor sees one colour at each pixel through a Bayer mosaic, in linear light.
type Sensor struct {
	Noise    Chain       // what happens to the mosaic, as a gray picture
	Balance  [3]float64  // the gains that bring red, green and blue to white
	Matrix   [][]float64 // from the sensor's colours to the picture's
	Demosaic Demosaicer
}

// Link returns the link that adds the sensor's noise, as it is after white balance,
// demosaicing and the colour matrix. A gray picture gets the mean of the colours' noise.
func (s Sensor) Link() Link {
	return Link{Spoils: true, Apply: func(p Picture, rng *rand.Rand) Picture {
		clean := Draw(p.Width, p.Height, 1, func(x, y, _ int) float64 {
			c := colourAt(x, y)
			return p.Row(c%len(p.Planes), y)[x] / s.Balance[c]
		})
		noisy := s.Noise.apply(clean.Clone(), rng)
		errors := s.develop(noisy).Add(-1, s.develop(clean)).Mixed(s.Matrix)
		if len(p.Planes) == 1 {
			errors = errors.Mixed([][]float64{slices.Repeat([]float64{1.0 / 3}, 3)})
		}
		return p.Add(1, errors)
	}}
}

// develop uses up a mosaic, and returns its three colours.
func (s Sensor) develop(mosaic Picture) Picture {
	for y := range mosaic.Height {
		row := mosaic.Row(0, y)
		for x := range row {
			row[x] *= s.Balance[colourAt(x, y)]
		}
	}
	return s.Demosaic.of(mosaic)
}

// Saturation returns the colour matrix that multiplies chroma by a factor.
func Saturation(factor float64) [][]float64 {
	matrix := make([][]float64, 3)
	for c := range matrix {
		matrix[c] = slices.Repeat([]float64{(1 - factor) / 3}, 3)
		matrix[c][c] += factor
	}
	return matrix
}

// Camera returns a plain camera to which white is so many photons.
func Camera(photons float64) Chain {
	const readNoise = 1.5 // in photons
	gamma := Gamma{Power: 2.2, Toe: 0.004}
	sensor := Sensor{
		Noise:   Chain{Noise{Photons: photons, Sigma: readNoise * White / photons}.Link()},
		Balance: [3]float64{1.8, 1, 1.5},
		Matrix:  Saturation(1.3),
	}
	return Chain{gamma.Decode(), sensor.Link(), gamma.Encode()}
}

package simulator

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// A Sensor sees one colour at each pixel through a Bayer mosaic, in linear light.
type Sensor struct {
	Noise    Chain       // what happens to the mosaic, as a gray picture; it has no bias
	Clips    bool        // values below black are then made black
	Balance  [3]float64  // the gains that bring red, green and blue to white
	Matrix   [][]float64 // from the sensor's colours to the picture's
	Demosaic Demosaicer
}

// Link returns the link that adds the sensor's noise, as it is after white balance,
// demosaicing and the colour matrix. A gray picture gets the mean of the colours' noise.
//
// The truth is the mean of many shots at this point, in linear light. So it keeps the light
// that clipping adds to the shadows, which no picture tells from light that was there.
func (s Sensor) Link() Link {
	link := Link{Spoils: true, Apply: func(p Picture, rng *rand.Rand) Picture {
		colours := s.sees(p)
		clean := Draw(p.Width, p.Height, 1, func(x, y, _ int) float64 { return colours.Row(colourAt(x, y), y)[x] })
		noisy := s.Noise.apply(clean.Clone(), rng)
		if s.Clips {
			noisy.Map(atLeastBlack)
		}
		return s.add(p, s.develop(noisy).Add(-1, s.develop(clean)))
	}}
	if s.Clips {
		link.Mean = func(p Picture) Picture {
			return s.add(p, s.sees(p).Map(s.clippingBias()).Mixed(diagonal(s.Balance)))
		}
	}
	return link
}

func atLeastBlack(v float64) float64 { return max(v, 0) }

func diagonal(d [3]float64) [][]float64 { return [][]float64{{d[0], 0, 0}, {0, d[1], 0}, {0, 0, d[2]}} }

// sees returns the light that a site of each colour would get at each pixel.
func (s Sensor) sees(p Picture) Picture {
	if len(p.Planes) == 1 {
		p.Planes = slices.Repeat(p.Planes, 3)
	}
	var inverse mat.Dense
	if err := inverse.Inverse(mat.NewDense(3, 3, slices.Concat(s.Matrix...))); err != nil {
		panic("simulator: a sensor's matrix has no inverse")
	}
	rows := slices.Collect(slices.Chunk(inverse.RawMatrix().Data, 3))
	for c, row := range rows {
		floats.Scale(1/s.Balance[c], row)
	}
	return p.Mixed(rows).Map(atLeastBlack)
}

// add adds to p errors that are in the sensor's colours, after white balance.
func (s Sensor) add(p, errors Picture) Picture {
	errors = errors.Mixed(s.Matrix)
	if len(p.Planes) == 1 {
		errors = errors.Mixed([][]float64{slices.Repeat([]float64{1.0 / 3}, 3)})
	}
	return p.Add(1, errors)
}

// clippingBias returns by how much clipping raises the mean of a site with a given light. It
// tries the noise at a few lights, and goes straight between them.
func (s Sensor) clippingBias() func(light float64) float64 {
	const (
		lights = 10
		side   = 48  // of the square that is tried at each
		step   = 0.4 // between them, in sigmas of the dark
	)
	dark := s.Noise.Shoot(New(side, side, 1), meanSeed)
	spacing := step * stat.StdDev(dark.Planes[0], nil)
	var biases [lights + 1]float64 // the last is 0
	for i := range lights {
		lit := New(side, side, 1).Map(func(float64) float64 { return spacing * float64(i) })
		cutOff := s.Noise.Shoot(lit, meanSeed).Map(func(v float64) float64 { return atLeastBlack(-v) })
		biases[i] = stat.Mean(cutOff.Planes[0], nil)
	}
	return func(light float64) float64 {
		at := light / spacing
		if !(at < lights) {
			return 0
		}
		i := int(at)
		return biases[i] + (at-float64(i))*(biases[i+1]-biases[i])
	}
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

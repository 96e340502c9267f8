package simulator

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// Noise is random errors that are drawn for each sample, spread to its neighbours, and
// added. The zero Noise adds none.
type Noise struct {
	// Sigma is the standard deviation of the part that does not depend on the picture.
	Sigma float64
	// Tails, if set, is the distribution of that part, in place of the Gaussian.
	Tails Distribution
	// Photons, if positive, adds Poisson noise: white is this many photons.
	Photons float64
	// Looks, if positive, multiplies the picture by the mean of so many exponential
	// variables, as speckle and the paths of a render do.
	Looks float64
	// Shared gives all channels the same draws, but for those of photons.
	Shared bool

	// Spread correlates the noise. The variance of a pixel stays the same.
	Spread Filter
	// Colour, if set, mixes the noise of the channels of a colour picture.
	Colour [][]float64
	// Level, if set, multiplies the noise of each sample.
	Level Level
}

// A Level says how strong the noise is in channel c of a picture at a pixel.
type Level func(p Picture, x, y, c int) float64

// Link returns the link that adds the noise.
func (n Noise) Link() Link {
	return Link{Spoils: true, Apply: func(p Picture, rng *rand.Rand) Picture {
		errors := n.Spread.inside(n.draw(p, rng))
		if len(n.Colour) == len(p.Planes) {
			errors = errors.Mixed(n.Colour)
		}
		if n.Level != nil {
			for c := range errors.Planes {
				for y := range p.Height {
					row := errors.Row(c, y)
					for x := range row {
						row[x] *= n.Level(p, x, y, c)
					}
				}
			}
		}
		return p.Add(1/n.Spread.gain(), errors)
	}}
}

// draw returns the errors before they are spread. They cover a margin around the picture,
// so that the noise is as strong at its borders as inside.
func (n Noise) draw(p Picture, rng *rand.Rand) Picture {
	margin := n.Spread.reach()
	errors := New(p.Width+2*margin.X, p.Height+2*margin.Y, len(p.Planes))
	var added, speckle float64
	for y := range errors.Height {
		rowStart := min(max(y-margin.Y, 0), p.Height-1) * p.Width
		for x := range errors.Width {
			nearest := rowStart + min(max(x-margin.X, 0), p.Width-1)
			for c, plane := range p.Planes {
				if c == 0 || !n.Shared {
					added = n.Sigma * n.Tails.draw(rng)
					speckle = n.speckle(rng)
				}
				sum := added
				if v := plane[nearest]; math.Abs(v) <= math.MaxFloat64 {
					sum += v*speckle + n.photons(v, rng)
				}
				errors.Planes[c][y*errors.Width+x] = sum
			}
		}
	}
	return errors
}

// speckle draws the share by which a value is too high.
func (n *Noise) speckle(rng *rand.Rand) float64 {
	if n.Looks <= 0 {
		return 0
	}
	return distuv.Gamma{Alpha: n.Looks, Beta: n.Looks, Src: rng}.Rand() - 1
}

// manyPhotons is the count from which a Poisson variable is drawn as Gaussian.
const manyPhotons = 1e6

// photons draws the error that counting photons puts on a value.
func (n *Noise) photons(v float64, rng *rand.Rand) float64 {
	if n.Photons <= 0 || v <= 0 {
		return 0
	}
	photon := White / n.Photons
	mean := v / photon
	if mean >= manyPhotons {
		return photon * math.Sqrt(mean) * rng.NormFloat64()
	}
	return photon * (distuv.Poisson{Lambda: mean, Src: rng}.Rand() - mean)
}

// Magnitude returns the link that makes each value the size of a complex number with this
// noise in both parts, as an MR scanner does.
func (n Noise) Magnitude() Link {
	add := n.Link().Apply
	return Link{Spoils: true, Apply: func(p Picture, rng *rand.Rand) Picture {
		imaginary := add(New(p.Width, p.Height, len(p.Planes)), rng)
		p = add(p, rng)
		for c, plane := range p.Planes {
			for i, v := range imaginary.Planes[c] {
				plane[i] = math.Sqrt(plane[i]*plane[i] + v*v)
			}
		}
		return p
	}}
}

// ByMap is the level that a gray picture of the same size has at each pixel.
func ByMap(levels Picture) Level {
	return func(_ Picture, x, y, _ int) float64 { return levels.Planes[0][y*levels.Width+x] }
}

// ByBrightness is a level that is a function of each value.
func ByBrightness(f func(v float64) float64) Level {
	f = tabulated(f)
	return func(p Picture, x, y, c int) float64 { return f(p.Planes[c][y*p.Width+x]) }
}

// Vignette is a level of 1 at the centre that grows with the square of the distance from
// there, to the given one in the corners.
func Vignette(corners float64) Level {
	return func(p Picture, x, y, _ int) float64 {
		width, height := float64(p.Width), float64(p.Height)
		u, v := float64(2*x+1)-width, float64(2*y+1)-height
		return 1 + (corners-1)*(u*u+v*v)/(width*width+height*height)
	}
}

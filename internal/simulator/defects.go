package simulator

import "math/rand/v2"

// Defects are the faults of a sensor that `denoise` removes only when asked.
type Defects struct {
	// Impulses is the share of the samples that are set to black or white.
	Impulses float64
	// Rows and Columns are the standard deviations of offsets to whole rows and columns,
	// which all channels share.
	Rows, Columns float64
}

// Link returns the link that adds the defects.
func (d Defects) Link() Link {
	return Link{Spoils: true, Apply: func(p Picture, rng *rand.Rand) Picture {
		ofColumns := make([]float64, p.Width)
		for x := range ofColumns {
			ofColumns[x] = d.Columns * rng.NormFloat64()
		}
		for y := range p.Height {
			ofRow := d.Rows * rng.NormFloat64()
			for x, ofColumn := range ofColumns {
				for c := range p.Planes {
					v := &p.Row(c, y)[x]
					*v += ofRow + ofColumn
					if rng.Float64() < d.Impulses {
						*v = float64(rng.IntN(2)) * White
					}
				}
			}
		}
		return p
	}}
}

// Cover returns the link that lays another picture over a picture, as far as a gray mask
// from 0 to 1 says. So come borders, captions, and pixels without a reading.
func Cover(mask, other Picture) Link {
	return exact(func(p Picture) Picture {
		for c, plane := range p.Planes {
			for i, share := range mask.Planes[0] {
				plane[i] = (1-share)*plane[i] + share*other.Planes[c][i]
			}
		}
		return p
	})
}

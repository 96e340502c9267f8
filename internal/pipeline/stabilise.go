package pipeline

import (
	"github.com/denoise/denoise/internal/imageio/raster"
	"github.com/denoise/denoise/internal/noise"
)

// stabiliser maps rows of interleaved samples to a scale on which their noise
// does not depend on brightness, and back. A nil *stabiliser changes nothing.
type stabiliser struct {
	curves            []*noise.Stabiliser // for each colour, or one for their mean
	colours, channels int
}

func newStabiliser(l raster.Layout, curves []noise.Curve, strength float64) *stabiliser {
	if len(curves) == 0 {
		return nil
	}
	lo, hi := l.Range()
	s := &stabiliser{colours: l.Model.Channels(), channels: l.Channels()}
	for _, c := range curves {
		s.curves = append(s.curves, c.InUnits(lo, (hi-lo)/255).Stabiliser(min(strength*strength, 1)))
	}
	return s
}

func (s *stabiliser) forward(row []float64) { s.apply(row, (*noise.Stabiliser).Forward) }
func (s *stabiliser) inverse(row []float64) { s.apply(row, (*noise.Stabiliser).Inverse) }

func (s *stabiliser) apply(row []float64, f func(*noise.Stabiliser, float64) float64) {
	switch {
	case s == nil:
	case len(s.curves) == s.colours:
		for c, curve := range s.curves {
			for i := c; i < len(row); i += s.channels {
				row[i] = f(curve, row[i])
			}
		}
	default:
		// Moving red, green and blue alike leaves chroma as it is.
		for i := 0; i < len(row); i += s.channels {
			rgb := row[i:][:3]
			mean := (rgb[0] + rgb[1] + rgb[2]) * (1.0 / 3)
			shift := f(s.curves[0], mean) - mean
			rgb[0], rgb[1], rgb[2] = rgb[0]+shift, rgb[1]+shift, rgb[2]+shift
		}
	}
}

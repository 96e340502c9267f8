package stage

import (
	"math"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

// Stabilise maps samples to a scale on which their noise does not depend on
// brightness. It takes a stabiliser for each channel, or one for their mean.
// 0 stays 0.
func Stabilise(in *schedule.Stage, curves []*noise.Stabiliser) schedule.Stage {
	return mapCurves(schedule.SourceName, in, curves, (*noise.Stabiliser).ForwardRow)
}

// Destabilise takes an estimate back from that scale.
func Destabilise(in *schedule.Stage, curves []*noise.Stabiliser) schedule.Stage {
	return mapCurves(schedule.SinkName, in, curves, (*noise.Stabiliser).InverseRow)
}

// StabiliseTruth returns what Destabilise takes to the input. That is the mean of its
// stabilised noisy samples, which differs from Stabilise by the curves' bias.
func StabiliseTruth(in *schedule.Stage, curves []*noise.Stabiliser) schedule.Stage {
	return mapCurves(schedule.SourceName, in, curves, func(s *noise.Stabiliser, dst, src []float32) {
		zero := s.Forward(0)
		for x, v := range src {
			dst[x] = float32(stabilisedMean(s, float64(v)) - zero)
		}
	})
}

// stabilisedMean finds by bisection the value whose Inverse is v.
func stabilisedMean(s *noise.Stabiliser, v float64) float64 {
	const halvings = 24 // the bits of a float32
	t, step := s.Forward(v), 1.0
	for s.Inverse(t-step) > v || s.Inverse(t+step) < v {
		step *= 2
	}
	for range halvings {
		step /= 2
		t += math.Copysign(step, v-s.Inverse(t))
	}
	return t
}

func mapCurves(name string, in *schedule.Stage, curves []*noise.Stabiliser, f func(s *noise.Stabiliser, dst, src []float32)) schedule.Stage {
	return eachRow(name, in, func(to, from [][]float32) { noise.MapChannels(to, from, curves, f) })
}

// Unclip undoes the bias that clipping puts on an estimate, whose samples have
// the given scale.
func Unclip(in *schedule.Stage, clipping *noise.Clipping, scale frame.Scale) schedule.Stage {
	return eachRow(schedule.SinkName, in, func(to, from [][]float32) {
		for c := range to {
			clipping.Correct(to[c], from[c], scale.Origin[c], scale.Unit)
		}
	})
}

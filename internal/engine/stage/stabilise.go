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
	zeros := images(curves)
	return mapCurves(schedule.SourceName, in, len(curves), func(c int, v float64) float64 { return curves[c].Forward(v) - zeros[c] })
}

// Destabilise takes an estimate back from that scale.
func Destabilise(in *schedule.Stage, curves []*noise.Stabiliser) schedule.Stage {
	zeros := images(curves)
	return mapCurves(schedule.SinkName, in, len(curves), func(c int, v float64) float64 { return curves[c].Inverse(v + zeros[c]) })
}

// StabiliseTruth returns what Destabilise takes to the input. That is the mean of its
// stabilised noisy samples, which differs from Stabilise by the curves' bias.
func StabiliseTruth(in *schedule.Stage, curves []*noise.Stabiliser) schedule.Stage {
	zeros := images(curves)
	return mapCurves(schedule.SourceName, in, len(curves), func(c int, v float64) float64 { return stabilisedMean(curves[c], v) - zeros[c] })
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

// images returns what each curve maps 0 to.
func images(curves []*noise.Stabiliser) (zeros []float64) {
	for _, s := range curves {
		zeros = append(zeros, s.Forward(0))
	}
	return zeros
}

func mapCurves(name string, in *schedule.Stage, curves int, f func(c int, v float64) float64) schedule.Stage {
	if curves == len(in.Output) {
		return eachRow(name, in, func(c int, row []float32) {
			for x, v := range row {
				row[x] = float32(f(c, float64(v)))
			}
		})
	}
	// Moving red, green and blue alike leaves chroma as it is.
	return schedule.Stage{Name: name, Inputs: []*schedule.Stage{in}, Output: in.Output, Rows: func(job schedule.Job) {
		for y := job.Top; y < job.Bottom; y++ {
			from, to := rgbRows(job.In[0].Frame, y), rgbRows(job.Out, y)
			for x, r := range from[0] {
				g, b := from[1][x], from[2][x]
				mean := float64(r+g+b) * (1.0 / 3)
				shift := float32(f(0, mean) - mean)
				to[0][x], to[1][x], to[2][x] = r+shift, g+shift, b+shift
			}
		}
	}}
}

func rgbRows(f frame.Frame, y int) [3][]float32 {
	return [3][]float32{f.Planes[0].Row(y), f.Planes[1].Row(y), f.Planes[2].Row(y)}
}

// Unclip undoes the bias that clipping puts on an estimate, whose samples have
// the given scale.
func Unclip(in *schedule.Stage, clipping *noise.Clipping, scale frame.Scale) schedule.Stage {
	return eachRow(schedule.SinkName, in, func(c int, row []float32) {
		perUnit := 1 / scale.Unit
		for x, v := range row {
			row[x] += float32(clipping.Correction(scale.Value(c, v)) * perUnit)
		}
	})
}

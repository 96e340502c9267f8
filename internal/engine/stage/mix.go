package stage

import (
	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/picture/frame"
)

// Mix changes the colour space. Output channel i is the sum of the channels of
// all inputs, in order, times weights[i].
func Mix(name string, output []frame.Channel, weights [][]float64, inputs ...*schedule.Stage) schedule.Stage {
	return schedule.Stage{Name: name, Inputs: inputs, Output: output, Rows: func(job schedule.Job) {
		var planes []frame.Plane
		for _, in := range job.In {
			planes = append(planes, in.Planes...)
		}
		for y := job.Top; y < job.Bottom; y++ {
			for i, w := range weights {
				row := job.Out.Planes[i].Row(y)
				clear(row)
				for c, p := range planes {
					kernel.Blend(row, p.Row(y), 1, float32(w[c]))
				}
			}
		}
	}}
}

// eachRow returns a pointwise stage that calls f for each row of each plane,
// with a copy of the input to change.
func eachRow(name string, in *schedule.Stage, f func(c int, row []float32)) schedule.Stage {
	return schedule.Stage{Name: name, Inputs: []*schedule.Stage{in}, Output: in.Output, Rows: func(job schedule.Job) {
		for c, p := range job.Out.Planes {
			for y := p.Rect.Min.Y; y < p.Rect.Max.Y; y++ {
				copy(p.Row(y), job.In[0].Planes[c].Row(y))
				f(c, p.Row(y))
			}
		}
	}}
}

// After returns a copy of a stage whose rows are made no sooner than those of another. A
// sequence then need not keep them while that waits for later frames.
func After(in, other *schedule.Stage) schedule.Stage {
	s := eachRow(in.Name, in, func(int, []float32) {})
	s.Inputs = append(s.Inputs, other)
	return s
}

// Pick returns some of the channels of all its inputs, which are numbered in order.
func Pick(name string, channels []int, inputs ...*schedule.Stage) schedule.Stage {
	var all, output []frame.Channel
	for _, in := range inputs {
		all = append(all, in.Output...)
	}
	weights := make([][]float64, len(channels))
	for i, c := range channels {
		output = append(output, all[c])
		weights[i] = make([]float64, len(all))
		weights[i][c] = 1
	}
	return Mix(name, output, weights, inputs...)
}

// Difference returns a less b.
func Difference(name string, a, b *schedule.Stage) schedule.Stage { return combine(name, a, b, -1) }

// Sum returns a plus b.
func Sum(name string, a, b *schedule.Stage) schedule.Stage { return combine(name, a, b, 1) }

func combine(name string, a, b *schedule.Stage, sign float32) schedule.Stage {
	return schedule.Stage{Name: name, Inputs: []*schedule.Stage{a, b}, Output: a.Output, Rows: func(job schedule.Job) {
		for c, p := range job.Out.Planes {
			for y := p.Rect.Min.Y; y < p.Rect.Max.Y; y++ {
				copy(p.Row(y), job.In[0].Planes[c].Row(y))
				kernel.Blend(p.Row(y), job.In[1].Planes[c].Row(y), 1, sign)
			}
		}
	}}
}

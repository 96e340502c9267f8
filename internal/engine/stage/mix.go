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
		rows := make([][]float32, len(planes))
		for y := job.Top; y < job.Bottom; y++ {
			setRows(rows, planes, y)
			for i, w := range weights {
				kernel.Mix(job.Out.Planes[i].Row(y), rows, w)
			}
		}
	}}
}

// setRows sets rows to row y of each plane.
func setRows(rows [][]float32, planes []frame.Plane, y int) {
	for c, p := range planes {
		rows[c] = p.Row(y)
	}
}

// eachRow returns a pointwise stage that calls f with each row of the output and of the input,
// by channel.
func eachRow(name string, in *schedule.Stage, f func(to, from [][]float32)) schedule.Stage {
	return schedule.Stage{Name: name, Inputs: []*schedule.Stage{in}, Output: in.Output, Rows: func(job schedule.Job) {
		to, from := make([][]float32, len(in.Output)), make([][]float32, len(in.Output))
		for y := job.Top; y < job.Bottom; y++ {
			setRows(to, job.Out.Planes, y)
			setRows(from, job.In[0].Planes, y)
			f(to, from)
		}
	}}
}

// Difference returns a less b.
func Difference(name string, a, b *schedule.Stage) schedule.Stage { return combine(name, a, b, -1) }

// Sum returns a plus b.
func Sum(name string, a, b *schedule.Stage) schedule.Stage { return combine(name, a, b, 1) }

func combine(name string, a, b *schedule.Stage, sign float32) schedule.Stage {
	return schedule.Stage{Name: name, Inputs: []*schedule.Stage{a, b}, Output: a.Output, Rows: func(job schedule.Job) {
		for c, p := range job.Out.Planes {
			for y := p.Rect.Min.Y; y < p.Rect.Max.Y; y++ {
				kernel.Combine(p.Row(y), job.In[0].Planes[c].Row(y), job.In[1].Planes[c].Row(y), 1, sign)
			}
		}
	}}
}

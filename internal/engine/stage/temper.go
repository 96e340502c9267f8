package stage

import (
	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/picture/frame"
)

// A change is split into three scales by its means over squares that reach this far.
const fineReach, coarseReach = 1, 6

// Shares are for the fine, the medium and the coarse part of a change.
type Shares struct{ Fine, Medium, Coarse float64 }

// Temper applies shares of the change from before to after in the first plane, and all of
// it in the others.
func Temper(before, after *schedule.Stage, s Shares) schedule.Stage {
	return schedule.Stage{
		Name: after.Name, Inputs: []*schedule.Stage{before, after}, Output: after.Output,
		Reach: schedule.Reach{X: coarseReach, Y: coarseReach},
		Rows: func(job schedule.Job) {
			from, to := job.In[0].Planes[0], job.In[1].Planes[0]
			scratch := make([]float32, 2*(job.Out.Width+coarseReach))
			for y := job.Top; y < job.Bottom; y++ {
				for c, p := range job.Out.Planes {
					copy(p.Row(y), job.In[1].Planes[c].Row(y))
				}
				out := job.Out.Planes[0].Row(y)
				kernel.Blend(out, from.Row(y), 1, -1)
				kernel.Blend(out, from.Row(y), float32(s.Fine), 1)
				addMeanChange(out, scratch, from, to, y, fineReach, s.Medium-s.Fine)
				addMeanChange(out, scratch, from, to, y, coarseReach, s.Coarse-s.Medium)
			}
		},
	}
}

// addMeanChange adds to row y a share of the mean change around each pixel. The square ends
// at the first and last row, and repeats the first and last column.
func addMeanChange(dst, scratch []float32, from, to frame.Plane, y, reach int, share float64) {
	clear(scratch)
	old, padded := scratch[:len(dst)], scratch[len(dst):][:len(dst)+2*reach]
	columns, top, bottom := padded[reach:][:len(dst)], max(y-reach, from.Rect.Min.Y), min(y+reach+1, from.Rect.Max.Y)
	kernel.AddRuns(old, from.Pix[(top-from.Rect.Min.Y)*from.Stride:], bottom-top, from.Stride, 1)
	kernel.AddRuns(columns, to.Pix[(top-to.Rect.Min.Y)*to.Stride:], bottom-top, to.Stride, 1)
	kernel.Blend(columns, old, 1, -1)
	for i := range reach {
		padded[i], padded[len(padded)-1-i] = columns[0], columns[len(columns)-1]
	}
	kernel.AddRuns(dst, padded, 2*reach+1, 1, float32(share)/float32((2*reach+1)*(bottom-top)))
}

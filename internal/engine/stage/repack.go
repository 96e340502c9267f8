package stage

import (
	"image"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A mosaic can be cut into cells of 2x2 sites in four ways. Each such packing is named by the
// site of the first packing at which its cells start. A filter errs differently in each.
const repackName = "repacking"

// crossing returns how many cells further a channel of a packing lies in the first packing.
// There it is channel c^packing.
func crossing(c, packing int) image.Point { return image.Pt(c&packing%2, c&packing/2) }

// Repack takes the four planes of a mosaic from the first packing to another. Past the last
// row and column it repeats them.
func Repack(sites *schedule.Stage, packing int) schedule.Stage {
	return schedule.Stage{
		Name: repackName, Inputs: []*schedule.Stage{sites}, Output: sites.Output, Reach: schedule.Reach{X: 1, Y: 1},
		Rows: func(job schedule.Job) {
			for c, plane := range job.Out.Planes {
				by := crossing(c, packing)
				for y := job.Top; y < job.Bottom; y++ {
					from := job.In[0].Planes[c^packing].Row(min(y+by.Y, job.Out.Height-1))
					row := plane.Row(y)
					row[len(row)-1] = from[len(from)-1]
					copy(row, from[by.X:])
				}
			}
		},
	}
}

// MeanOfPackings averages an estimate in each of the packings, of which the first is 0, and
// gives it in that.
func MeanOfPackings(estimates []*schedule.Stage, packings []int) schedule.Stage {
	return schedule.Stage{
		Name: repackName, Inputs: estimates, Output: estimates[0].Output, Reach: schedule.Reach{X: 1, Y: 1},
		Rows: func(job schedule.Job) {
			for c := range raster.Sites {
				for y := job.Top; y < job.Bottom; y++ {
					meanOfRow(job, packings, c, y)
				}
			}
		},
	}
}

// meanOfRow lets the first packing stand in for another at the sites before that one's start.
func meanOfRow(job schedule.Job, packings []int, c, y int) {
	row, first := job.Out.Planes[c].Row(y), job.In[0].Planes[c].Row(y)
	share := 1 / float32(len(packings))
	clear(row)
	for i, packing := range packings {
		by := crossing(c^packing, packing)
		lacking := len(row)
		if y >= by.Y {
			lacking = by.X
			for x, v := range job.In[i].Planes[c^packing].Row(y - by.Y)[:len(row)-by.X] {
				row[x+by.X] += share * v
			}
		}
		for x, v := range first[:lacking] {
			row[x] += share * v
		}
	}
}

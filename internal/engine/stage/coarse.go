package stage

import (
	"slices"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/picture/frame"
)

// Colour blotches are noise too wide for a patch to tell from the picture. In a
// reduced copy they are small. So the chroma is reduced and filtered, and what
// that removes is taken off before the other filters see the planes.
const (
	halvings = 2
	// Binning is the side of the square of pixels that make one coarse sample.
	Binning = 1 << halvings

	// CoarseName is the name under which these stages are timed.
	CoarseName = "coarse colour"
)

// ReduceChroma returns the means of squares of pixels in every channel but the first.
func ReduceChroma(in *schedule.Stage) schedule.Stage {
	return reduce(CoarseName, in, 1, len(in.Output))
}

// reduce returns the means of squares of pixels in the channels from first up to end.
func reduce(name string, in *schedule.Stage, first, end int) schedule.Stage {
	output := slices.Clone(in.Output[first:end])
	for c := range output {
		output[c].Subsampling = frame.Subsampling{X: halvings, Y: halvings}
	}
	return schedule.Stage{Name: name, Inputs: []*schedule.Stage{in}, Output: output, Reach: schedule.Reach{X: Binning}, Rows: func(job schedule.Job) {
		columns := make([]float32, job.Out.Width)
		for c, p := range job.Out.Planes {
			for y := p.Rect.Min.Y; y < p.Rect.Max.Y; y++ {
				top, bottom := y*Binning, min((y+1)*Binning, job.Bottom)
				clear(columns)
				for fineY := top; fineY < bottom; fineY++ {
					kernel.Blend(columns, job.In[0].Planes[first+c].Row(fineY), 1, 1)
				}
				cellMeans(p.Row(y), columns, Binning, bottom-top)
			}
		}
	}}
}

// cellMeans sets the means of cells of so many columns and rows, given the sums of the columns.
// The last cell may be narrower.
func cellMeans(means, columns []float32, side, rows int) {
	for i := range means {
		cell := columns[i*side : min((i+1)*side, len(columns))]
		means[i] = kernel.Sum(cell) / float32(rows*len(cell))
	}
}

// Deblotch takes the blotches, enlarged by linear interpolation, from the chroma of noisy.
func Deblotch(noisy, blotches *schedule.Stage) schedule.Stage {
	return schedule.Stage{
		Name: CoarseName, Inputs: []*schedule.Stage{noisy, blotches}, Output: noisy.Output,
		Reach: schedule.Reach{X: 2 * Binning, Y: Binning},
		Rows: func(job schedule.Job) {
			enlarger := newEnlarger(job.In[1].Bounds(0).Dx(), halvings)
			for y := job.Top; y < job.Bottom; y++ {
				copy(job.Out.Planes[0].Row(y), job.In[0].Planes[0].Row(y))
				for c, p := range job.In[1].Planes {
					enlarger.row(job.Out.Planes[1+c].Row(y), p, y)
					kernel.Blend(job.Out.Planes[1+c].Row(y), job.In[0].Planes[1+c].Row(y), -1, 1)
				}
			}
		},
	}
}

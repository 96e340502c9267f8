package refine

import (
	"math"
	"slices"

	"github.com/denoise/denoise/internal/compute/kernel"
)

const (
	// flashEmphasis is how many times more a patch's mean counts, as far as it stands out. More
	// keeps little more of a flash, and costs every group some of its gain.
	flashEmphasis = 6
	// A mean stands out beyond this share of the noise's standard error. The guide has far less noise.
	flashDoubt = 0.75
)

// flashes keeps brief, faint changes of brightness apart from the frames around them.
//
// The ridge filter weighs a difference between patches against the noise of all their pixels.
// So it averages away a rise that is below the noise of each, although the mean of so many
// shows it beyond doubt. Where a mean stands out from the group's, it is therefore exaggerated
// in the guide. The filter then takes no patch to stand for another that is plainly darker or brighter.
type flashes struct {
	guide          []float32 // has a row for each frame of each patch
	pixels, stride int       // of a row

	rows, average, product kernel.Matrix
	means                  []float32 // the samples of product, of which the first column counts
}

func newFlashes(o Options, g *group, depth int) *flashes {
	pixels, rows := o.Size*o.Size, o.Group*depth
	f := &flashes{guide: g.guide, pixels: pixels, stride: g.width / depth, means: aligned(rows * kernel.Pivot)}
	f.rows = kernel.NewMatrix(g.guide, rows, pixels, f.stride)
	f.average = kernel.NewMatrix(slices.Repeat([]float32{1 / float32(pixels)}, kernel.Pivot), pixels, kernel.Pivot, 0)
	f.product = dense(f.means, rows, kernel.Pivot)
	return f
}

// emphasise changes the guide of the group. The variance is that of the noise in a patch's DC coefficient.
func (f *flashes) emphasise(variance float64) {
	kernel.Mul(kernel.Set, &f.product, &f.rows, &f.average)
	rows := len(f.means) / kernel.Pivot
	var common float32
	for i := range rows {
		common += f.means[i*kernel.Pivot]
	}
	common /= float32(rows)
	limit := float32(flashDoubt * math.Sqrt(variance/float64(f.pixels)))
	for i := range rows {
		switch apart := f.means[i*kernel.Pivot] - common; {
		case apart > limit:
			f.raise(i, apart-limit)
		case apart < -limit:
			f.raise(i, apart+limit)
		}
	}
}

func (f *flashes) raise(row int, by float32) {
	kernel.Blend(f.guide[row*f.stride:][:f.pixels], ones[:], 1, flashEmphasis*by)
}

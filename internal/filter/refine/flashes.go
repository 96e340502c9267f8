package refine

import (
	"math"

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
	raises         []float32 // of each row

	views struct{ guide, raises, ones kernel.Matrix } // the last is one row, with zeros for padding
}

func newFlashes(o Options, g *group, depth int) *flashes {
	rows := o.Group * depth
	f := &flashes{guide: g.guide, pixels: o.Size * o.Size, stride: g.width / depth, raises: make([]float32, rows)}
	row := aligned(f.stride)
	copy(row, ones[:f.pixels])
	f.views.guide = dense(f.guide, rows, f.stride)
	f.views.raises = dense(f.raises, rows, 1)
	f.views.ones = dense(row, 1, f.stride)
	return f
}

// emphasise changes the guide of the group. The variance is that of the noise in a patch's DC coefficient.
func (f *flashes) emphasise(variance float64) {
	means := f.raises
	for i := range means {
		means[i] = kernel.Sum(f.guide[i*f.stride:][:f.stride]) / float32(f.pixels)
	}
	common := kernel.Sum(means) / float32(len(means))
	limit := float32(flashDoubt * math.Sqrt(variance/float64(f.pixels)))
	for i, mean := range means {
		// This is how far it lies beyond the limit, with no branch that could not be foretold.
		apart := mean - common
		f.raises[i] = flashEmphasis * (apart + (abs(apart-limit)-abs(apart+limit))/2)
	}
	kernel.Mul(kernel.Add, &f.views.guide, &f.views.raises, &f.views.ones)
}

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

// Package refine improves an estimate of an image by filtering groups of
// similar patches together.
//
// For each reference patch on a grid, the most similar patches nearby are found
// in the first channel of the guide, the estimate so far. In every channel the
// guide's patches then give the linear filter that would best restore them from
// noise, and that filter is applied to the noisy patches. The ridge filter
// follows Herbreteau and Kervrann's NL-Ridge, and the Wiener filter Lebrun,
// Buades and Morel's NL-Bayes.
//
// A [Pass] takes the patches from one image, and [Across] from neighbouring frames too.
//
// Planes are in units of the noise's standard deviation.
package refine

import (
	"context"
	"fmt"
	"image"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/patches"
)

// LargestPatch is the longest side that the kernels take.
const LargestPatch = 16

// Options describes a Pass.
type Options struct {
	Size  int // side of a patch, 4 to LargestPatch
	Group int // patches in a group, a multiple of 8
	Step  int // distance between references, up to Size

	// The search covers Width×Height positions, multiples of 16 and of 8.
	Width, Height int

	Noise    float64 // multiplies the noise variance that the filter assumes
	Feedback float64 // share of noisy minus guide that is put back into the guide
	Taper    float64 // beta of the Kaiser window that weighs the pixels of a patch

	// Repulsion is the share of noisy minus guide that is taken from the guide
	// for matching. In smooth areas it spreads a group out, where the nearest
	// patches would overlap and share their noise.
	Repulsion float64

	// Excess is the share by which Across removes more than its guide calls
	// for. It makes up for the noise that much Feedback puts into the guide. With all of it
	// the filter nears the one that minimises Stein's estimate of the error.
	Excess float64

	// Overlap is how much more noise than that of unrelated patches is assumed in the mean patch
	// of a group in the first channel, as a multiple of it. Patches that lie close share coarse noise.
	Overlap float64

	// Wiener mixes the pixels of each patch, by their covariance in the group.
	// Otherwise a ridge regression mixes the patches of the group.
	Wiener bool

	// Exact has the ridge filter solve every group in full. Otherwise it takes shortcuts
	// where the patches of a group differ little.
	Exact bool

	// Variance gives, for each channel, the noise variance of each Size×Size DCT
	// coefficient. Nil, for all or one, is white noise. The ridge filter mixes
	// all frequencies alike, and uses it for a group's mean patch only.
	Variance [][]float32

	// Level gives, for each channel, the factor on the noise's standard deviation
	// at a pixel. Nil, for all or one, is 1. A group takes that of its reference.
	Level []func(x, y int) float32

	Workers int // 0 means GOMAXPROCS
}

func (o Options) check() error {
	switch candidates := o.Width * o.Height; {
	case o.Size < 4 || o.Size > LargestPatch || o.Step < 1 || o.Step > o.Size:
		return fmt.Errorf("refine: patches of %d cannot be taken every %d pixels", o.Size, o.Step)
	case o.Width < 16 || o.Width%16 != 0 || o.Height < 8 || o.Height%8 != 0 || candidates > 1<<kernel.IndexBits:
		return fmt.Errorf("refine: cannot search %d×%d positions", o.Width, o.Height)
	case o.Group < kernel.Pivot || o.Group%kernel.Pivot != 0 || o.Group > candidates:
		return fmt.Errorf("refine: cannot make groups of %d", o.Group)
	case !(o.Noise > 0):
		return fmt.Errorf("refine: noise factor %g is not positive", o.Noise)
	}
	for _, v := range o.Variance {
		if v != nil && len(v) != o.Size*o.Size {
			return fmt.Errorf("refine: %d variances for patches of %d", len(v), o.Size)
		}
	}
	return nil
}

// Planes holds bands of rows of an image, at its full width, by channel.
type Planes struct {
	Noisy, Guide []patches.Plane

	// The refined image is Sum divided by Total, once every reference that
	// reaches a pixel has been added. The weights of the first channel serve all.
	Sum   []patches.Plane
	Total patches.Plane
}

// Pass holds the workspaces of its workers. It is not safe for concurrent use.
type Pass struct {
	options Options
	noise   []channelNoise // nil if all are white
	tiles   []*tile
}

// channelNoise describes the noise of one channel. Both are nil if it is white.
type channelNoise struct {
	variance   []float32 // of a patch's DCT coefficients
	covariance []float32 // of its pixels; only for the Wiener filter
}

// New returns the pass that o describes.
func New(o Options) (*Pass, error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	p := &Pass{options: o}
	for _, variance := range o.Variance {
		noise := channelNoise{variance: variance}
		if o.Wiener {
			noise.covariance = covariance(variance, o.Size)
		}
		p.noise = append(p.noise, noise)
	}
	return p, nil
}

// Margin returns how many rows above and below its own a call of Add touches.
func (p *Pass) Margin() int { return p.options.Height/2 + p.options.Size }

// tileSide bounds the references of a tile, so that its buffers stay in the
// second-level cache.
const tileSide = 96

// Add adds to Sum and Total the groups whose references start in the rows from
// top up to bottom of an image with the given bounds, which start at the origin.
// The result does not depend on the number of workers.
func (p *Pass) Add(ctx context.Context, planes Planes, bounds image.Rectangle, top, bottom int) error {
	o := p.options
	xs, ys := o.references(0, bounds.Dx(), bounds.Dx()), o.references(top, bottom, bounds.Dy())
	cols, rows := pool.CeilDiv(len(xs)*o.Step, tileSide), pool.CeilDiv(len(ys)*o.Step, tileSide)
	for len(p.tiles) < min(pool.Size(o.Workers), cols*rows) {
		p.tiles = append(p.tiles, newTile(o, p.noise))
	}
	return pool.RunOrdered(ctx, o.Workers, cols*rows, func(worker int) func(int) *tile {
		return func(job int) *tile {
			x0, x1 := pool.Part(0, len(xs), job%cols, cols)
			y0, y1 := pool.Part(0, len(ys), job/cols, rows)
			p.tiles[worker].filter(planes, bounds, xs[x0:x1], ys[y0:y1])
			return p.tiles[worker]
		}
	}, func(t *tile) error {
		t.commit(planes, bounds)
		return nil
	})
}

// references returns the positions from lo up to hi of the reference patches
// along an axis of length n. The last one lies flush with the end.
func (o Options) references(lo, hi, n int) []int {
	var positions []int
	last := max(0, n-o.Size)
	for at := pool.CeilDiv(lo, o.Step) * o.Step; at < min(hi, last); at += o.Step {
		positions = append(positions, at)
	}
	if lo <= last && last < hi {
		positions = append(positions, last)
	}
	return positions
}

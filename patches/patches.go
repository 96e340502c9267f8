// Package patches filters a float32 plane through its overlapping patches: it
// takes the DCT of each, has a Shrinker sparsify it, and averages the patches
// back.
//
// Work goes by tiles on a pool of workers. A tile computes every patch that
// touches it and owns its output, so there are no seams and the result is the
// same, bit for bit, for any number of workers.
package patches

import (
	"context"
	"errors"
	"fmt"
	"image"
	"math"

	"github.com/denoise/denoise/dct"
	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/compute/pool"
)

// Lanes is the number of patches that a Shrinker is given at once.
const Lanes = kernel.Lanes

// A Shrinker removes the noise from DCT coefficients. pathprox.Batch is one.
type Shrinker interface {
	// Prox changes in place the coefficients of Lanes patches. Coefficient j
	// of patch l, with j in the order of package dct, is u[j*Lanes+l].
	Prox(u []float32)
}

// Options describes a Filter.
type Options struct {
	// Size is the side of a patch, from dct.MinSize to dct.MaxSize.
	Size int

	// Stride is the distance between patches, up to Size. 0 means 1. Where the
	// last patch overhangs the image, the image is continued by its mirror.
	Stride int

	// NewShrinker is called once for each worker that is put to use.
	NewShrinker func() Shrinker

	// Variance, if set, is the noise variance of each of the Size² coefficients.
	// The Shrinker then sees them divided by their standard deviations.
	Variance []float32

	// Level, if set, gives the factor by which the noise's standard deviation at a
	// pixel differs from that. A patch takes it at its centre, which may lie past the
	// image. It is positive, and is called from several goroutines.
	Level func(x, y int) float32

	// Weighted weighs each patch by the inverse of the noise variance of the
	// coefficients that it keeps. Otherwise all patches count alike.
	Weighted bool

	// Taper, from 0 (flat) to 10, is the beta of a Kaiser window that weighs
	// the pixels of a patch.
	Taper float64

	// Workers bounds the goroutines at work. 0 means GOMAXPROCS.
	Workers int
}

func (o Options) check() error {
	switch {
	case o.Size < dct.MinSize || o.Size > dct.MaxSize:
		return fmt.Errorf("size %d is not between %d and %d", o.Size, dct.MinSize, dct.MaxSize)
	case o.Stride < 1 || o.Stride > o.Size:
		return fmt.Errorf("stride %d is not between 1 and the size, %d", o.Stride, o.Size)
	case o.NewShrinker == nil:
		return errors.New("NewShrinker is nil")
	case !(o.Taper >= 0 && o.Taper <= 10):
		return fmt.Errorf("taper %g is not between 0 and 10", o.Taper)
	case o.Variance != nil && len(o.Variance) != o.Size*o.Size:
		return fmt.Errorf("%d variances for %d coefficients", len(o.Variance), o.Size*o.Size)
	}
	for j, v := range o.Variance {
		if !(v > 0 && v <= math.MaxFloat32) {
			return fmt.Errorf("variance %d is %g, not a positive number", j, v)
		}
	}
	return nil
}

// Filter holds the workspaces of its workers, to be used again by each Apply.
// It is not safe for concurrent use.
type Filter struct {
	plan    *plan
	workers []*worker
	seams   seams
}

// New returns the filter that o describes.
func New(o Options) (*Filter, error) {
	if o.Stride == 0 {
		o.Stride = 1
	}
	if err := o.check(); err != nil {
		return nil, fmt.Errorf("patches: %w", err)
	}
	return &Filter{plan: newPlan(o)}, nil
}

// Margin returns how far beyond its output Apply reads.
func (f *Filter) Margin() int { return f.plan.Size + f.plan.Stride }

// The patches along the edges between tiles are computed twice, and its buffers
// should fit the second-level cache. These sizes balance the two.
const (
	tileWidth     = 512
	tileHeight    = 256
	minTileHeight = 32
)

// Apply writes to dst its part of the filtered image, whose whole extent is
// bounds. src holds the finite samples of that image to at least Margin around
// dst, and shares none with dst. An image can thus be filtered in bands of
// rows, with the same result as at once. That is fastest from the top down, when
// each band takes up the patches that the one above has left unfinished.
//
// If ctx ends first, Apply returns its error and dst is incomplete.
func (f *Filter) Apply(ctx context.Context, dst, src Plane, bounds image.Rectangle) error {
	r := dst.Rect
	switch {
	case r.Empty():
		return ctx.Err()
	case !dst.whole() || !src.whole():
		return errors.New("patches: a plane has fewer samples than its rectangle")
	case !r.In(bounds):
		return fmt.Errorf("patches: dst %v is not inside the image %v", r, bounds)
	case !r.Inset(-f.Margin()).Intersect(bounds).In(src.Rect):
		return fmt.Errorf("patches: src %v does not hold dst %v and its margin", src.Rect, r)
	}

	// Columns decide which patches share a batch, so only the rows may follow
	// the number of workers.
	o := f.plan.Options
	strip := Lanes * o.Stride
	width := pool.CeilDiv(tileWidth, strip)*strip - pool.CeilDiv(o.Size-1, o.Stride)*o.Stride
	cols, rows := pool.CeilDiv(r.Dx(), width), pool.CeilDiv(r.Dy(), tileHeight)
	workers := min(pool.Size(o.Workers), cols*r.Dy())
	if workers > 1 {
		rows = max(rows, min(pool.CeilDiv(3*workers, cols), r.Dy()/minTileHeight))
	}
	for len(f.workers) < min(workers, cols*rows) {
		f.workers = append(f.workers, newWorker(f.plan))
	}
	around := func(edge image.Rectangle) Plane { return src.Sub(edge.Inset(-f.Margin()).Intersect(bounds)) }
	upper, lower := edgeAt(r, r.Min.Y), edgeAt(r, r.Max.Y)
	above, below := f.seams.take(bounds, upper, around(upper)), (*seam)(nil)
	if r.Max.Y < bounds.Max.Y {
		below = f.seams.start(bounds, lower, around(lower), cols)
	}
	err := pool.Run(ctx, workers, cols*rows, func(worker, job int) {
		col, row := job/rows, job%rows
		x := r.Min.X + col*width
		top, bottom := pool.Part(r.Min.Y, r.Max.Y, row, rows)
		t := tile{dst: dst.Sub(image.Rect(x, top, x+width, bottom))}
		if above != nil && row == 0 {
			t.taken = above.sums[col]
		}
		if below != nil && row == rows-1 {
			t.left = &below.sums[col]
		}
		f.workers[worker].filter(ctx, t, src, bounds)
	})
	if err == nil {
		f.seams.finish(above, below)
	}
	return err
}

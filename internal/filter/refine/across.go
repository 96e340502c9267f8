package refine

import (
	"context"
	"errors"
	"fmt"
	"image"
	"slices"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/patches"
)

// A Frame holds the whole planes of one frame of a sequence, by channel.
type Frame struct {
	Noisy, Guide []patches.Plane
	// Coarse has the means of Binning×Binning pixels of the guide's first channel.
	Coarse patches.Plane

	// The refined frame is Sum divided by Total, once the references of every frame
	// that reaches it have been added.
	Sum   []patches.Plane
	Total patches.Plane

	// Into takes each channel to the units of the frame that has the references.
	Into []Conversion
}

// A Conversion turns a sample s into Gain*s + Offset.
type Conversion struct{ Gain, Offset float32 }

func (c Conversion) apply(samples []float32) {
	if c == (Conversion{Gain: 1}) {
		return
	}
	for len(samples) > 0 {
		n := min(len(samples), len(ones))
		kernel.Blend(samples[:n], ones[:], c.Gain, c.Offset)
		samples = samples[n:]
	}
}

// ones lets kernel.Blend add a constant.
var ones = func() (ones [1024]float32) {
	for i := range ones {
		ones[i] = 1
	}
	return ones
}()

// Across is a pass of the ridge filter whose groups reach into neighbouring frames.
//
// Its patches are two frames deep, as in Arias and Morel's VNLB: a match must then
// agree in how it changes too, and the weights of a group rest on twice the pixels.
// The search covers Width×Height positions in each frame, around the best match in
// the frame before. Nothing is averaged blindly. The guide gives the weights, so a
// patch that an occlusion or a flash has changed takes little from the others.
//
// Feedback and Excess apply to the first channel alone. Chroma has little texture to
// recover, and does better with its guide as it is.
type Across struct {
	options Options
	manner  Manner
}

// A Manner is what a pass across frames has besides its Options.
type Manner struct {
	// KeepFlashes keeps faint changes of brightness that the guide shows. It needs one with little noise.
	KeepFlashes bool
	// Hasty matches patches by their first frame alone, does not track them, and takes the ridge
	// filter's shortcuts.
	Hasty bool
}

// wander returns how far from its reference, after the motion of the whole tile, a patch of the
// group may lie along each axis.
func (m Manner) wander(o Options) image.Point {
	const tracked = 16
	if m.Hasty {
		return image.Pt(o.Width/2, o.Height/2)
	}
	return image.Pt(tracked, tracked)
}

// NewAcross returns the pass that o describes, for spans of up to so many frames.
func NewAcross(o Options, m Manner, frames int) (*Across, error) {
	switch {
	case o.Wiener:
		return nil, errors.New("refine: the Wiener filter takes no patches across frames")
	case frames*o.Width*o.Height > 1<<kernel.IndexBits || o.Width > 2*m.wander(o).X || o.Height > 2*m.wander(o).Y:
		return nil, fmt.Errorf("refine: cannot search %d×%d positions in %d frames", o.Width, o.Height, frames)
	}
	return &Across{o, m}, o.check()
}

// Add adds the groups whose references lie in span[now] to the sums of all the frames.
// The result does not depend on the number of workers.
func (a *Across) Add(ctx context.Context, span []Frame, now int) error {
	return a.add(ctx, span, now, a.tiles(span[now].Total.Rect.Size()))
}

// FillGaps is Add for only the parts of span[now] that the groups of earlier frames have not
// reached. Patches are two frames deep, so after an Add for the frame before, those are few:
// where the view has moved on, and where two motions meet.
func (a *Across) FillGaps(ctx context.Context, span []Frame, now int) error {
	total, side := span[now].Total, a.options.Size
	isReached := func(ref image.Point) bool {
		patch := image.Rect(0, 0, side, side).Add(ref).Intersect(total.Rect)
		for y := patch.Min.Y; y < patch.Max.Y; y++ {
			if slices.Contains(total.Row(y)[patch.Min.X:patch.Max.X], 0) {
				return false
			}
		}
		return true
	}
	var needed [][]image.Point
	for _, tile := range a.tiles(total.Rect.Size()) {
		if refs := slices.DeleteFunc(tile, isReached); len(refs) > 0 {
			needed = append(needed, refs)
		}
	}
	return a.add(ctx, span, now, needed)
}

// tiles returns the references of a frame, by tile.
func (a *Across) tiles(size image.Point) (tiles [][]image.Point) {
	o := a.options
	xs, ys := o.references(0, size.X, size.X), o.references(0, size.Y, size.Y)
	cols, rows := pool.CeilDiv(len(xs)*o.Step, tileSide), pool.CeilDiv(len(ys)*o.Step, tileSide)
	for i := range cols * rows {
		x0, x1 := pool.Part(0, len(xs), i%cols, cols)
		y0, y1 := pool.Part(0, len(ys), i/cols, rows)
		refs := make([]image.Point, 0, (x1-x0)*(y1-y0))
		for _, y := range ys[y0:y1] {
			for _, x := range xs[x0:x1] {
				refs = append(refs, image.Pt(x, y))
			}
		}
		tiles = append(tiles, refs)
	}
	return tiles
}

func (a *Across) add(ctx context.Context, span []Frame, now int, tiles [][]image.Point) error {
	volumes := make([]*volume, pool.Size(a.options.Workers))
	defer func() {
		for _, v := range volumes {
			v.free()
		}
	}()
	return pool.RunOrdered(ctx, a.options.Workers, len(tiles), func(worker int) func(int) *volume {
		volumes[worker] = newVolume(a.options, a.manner, span, now)
		return func(job int) *volume {
			volumes[worker].filter(tiles[job])
			return volumes[worker]
		}
	}, func(v *volume) error {
		v.commit()
		return nil
	})
}

package refine

import (
	"context"
	"errors"
	"fmt"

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

// AddGuide stands in for the references of a frame that has none. It adds the guide to the sums,
// with so little weight that it counts only where no patch of another frame's groups has come to lie.
func (f Frame) AddGuide() {
	const weight = 1e-3
	for y := range f.Total.Rect.Dy() {
		Conversion{Gain: 1, Offset: weight}.apply(f.Total.Row(y))
		for c, sum := range f.Sum {
			kernel.Blend(sum.Row(y), f.Guide[c].Row(y), 1, weight)
		}
	}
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
	// Hasty matches patches by their first frame alone, follows them half as far, and takes the
	// ridge filter's shortcuts.
	Hasty bool
}

// wander returns how far from its reference, after the motion of the whole tile, a patch of the
// group may lie.
func (m Manner) wander() int {
	if m.Hasty {
		return 8
	}
	return 16
}

// NewAcross returns the pass that o describes, for spans of up to so many frames.
func NewAcross(o Options, m Manner, frames int) (*Across, error) {
	switch {
	case o.Wiener:
		return nil, errors.New("refine: the Wiener filter takes no patches across frames")
	case frames*o.Width*o.Height > 1<<kernel.IndexBits || max(o.Width, o.Height) > 2*m.wander():
		return nil, fmt.Errorf("refine: cannot search %d×%d positions in %d frames", o.Width, o.Height, frames)
	}
	return &Across{o, m}, o.check()
}

// Add adds the groups whose references lie in span[now] to the sums of all the frames.
// The result does not depend on the number of workers.
func (a *Across) Add(ctx context.Context, span []Frame, now int) error {
	o, size := a.options, span[now].Total.Rect.Size()
	xs, ys := o.references(0, size.X, size.X), o.references(0, size.Y, size.Y)
	cols, rows := pool.CeilDiv(len(xs)*o.Step, tileSide), pool.CeilDiv(len(ys)*o.Step, tileSide)
	volumes := make([]*volume, pool.Size(o.Workers))
	defer func() {
		for _, v := range volumes {
			v.free()
		}
	}()
	return pool.RunOrdered(ctx, o.Workers, cols*rows, func(worker int) func(int) *volume {
		volumes[worker] = newVolume(o, a.manner, span, now)
		return func(job int) *volume {
			x0, x1 := pool.Part(0, len(xs), job%cols, cols)
			y0, y1 := pool.Part(0, len(ys), job/cols, rows)
			volumes[worker].filter(xs[x0:x1], ys[y0:y1])
			return volumes[worker]
		}
	}, func(v *volume) error {
		v.commit()
		return nil
	})
}

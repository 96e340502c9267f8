package refine

import (
	"image"
	"slices"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/compute/taper"
	"github.com/denoise/denoise/patches"
)

// tile is one worker's copy of all that a block of references can reach,
// continued by its mirror past the borders of the image.
type tile struct {
	Options
	matcher *matcher
	group   *group
	noise   []channelNoise
	offsets kernel.Offsets // of the current group's patches
	window  []float32      // in the form that kernel.ScatterPatches takes
	weights []float32      // of the current group's patches, from the first channel

	rect     image.Rectangle
	stride   int
	channels []channel
	likeness []float32 // what patches are compared on
}

// A channel holds the buffers of one. Only the first of a tile has a total.
type channel struct{ noisy, guide, sum, total []float32 }

func newTile(o Options, noise []channelNoise) *tile {
	return &tile{Options: o, matcher: newMatcher(o), group: newGroup(o), noise: noise, window: o.window(), weights: make([]float32, o.Group)}
}

// window returns the weights of a patch's pixels, as kernel.ScatterPatches takes them.
func (o Options) window() []float32 {
	window, shape := make([]float32, 16*o.Size), taper.Kaiser(o.Size, o.Taper)
	for i, down := range shape {
		for j, across := range shape {
			window[16*i+j] = down * across
		}
	}
	return window
}

// filter sums the groups of the references at every x of xs and y of ys.
func (t *tile) filter(planes Planes, bounds image.Rectangle, xs, ys []int) {
	t.rect = image.Rect(xs[0]-t.Width/2, ys[0]-t.Height/2, xs[len(xs)-1]+t.Width/2+t.Size-1, ys[len(ys)-1]+t.Height/2+t.Size-1)
	t.load(planes, bounds)
	inside := image.Rect(0, 0, max(1, bounds.Dx()-t.Size+1), max(1, bounds.Dy()-t.Size+1)).Sub(t.rect.Min)
	g, offsets := t.group, &t.offsets
	for _, y := range ys {
		for _, x := range xs {
			offsets.Set(t.matcher.match(t.likeness, t.stride, image.Pt(x, y).Sub(t.rect.Min), inside))
			for i, c := range t.channels {
				kernel.GatherPatches(g.guide, g.width, c.guide, t.stride, t.Size, offsets)
				kernel.GatherPatches(g.estimate, g.width, c.noisy, t.stride, t.Size, offsets)
				var noise channelNoise
				if t.noise != nil {
					noise = t.noise[i]
				}
				g.power, g.shortcuts = t.power(i, x, y), t.shortcutsFor(i)
				if t.Wiener {
					g.wiener(noise.covariance)
				} else {
					g.ridge()
				}
				if i == 0 {
					copy(t.weights, g.weights)
					g.power *= 1 + t.Overlap
				}
				g.shrinkMean(noise.variance)
				kernel.ScatterPatches(c.sum, c.total, t.stride, t.Size, offsets, g.estimate, g.width, t.weights, t.window)
			}
		}
	}
}

// power returns the square of the level of channel c at the reference at x, y.
func (o *Options) power(c, x, y int) float64 {
	if o.Level == nil || o.Level[c] == nil {
		return 1
	}
	level := float64(o.Level[c](x+o.Size/2, y+o.Size/2))
	return level * level
}

// strideFor returns a stride for rows of this width: an odd number of cache lines.
func strideFor(width int) int { return (pool.CeilDiv(width, 16) | 1) * 16 }

func (t *tile) load(planes Planes, bounds image.Rectangle) {
	t.stride = strideFor(t.rect.Dx())
	size := t.stride*t.rect.Dy() + kernel.Slack
	t.channels = slices.Grow(t.channels[:0], len(planes.Noisy))[:len(planes.Noisy)]
	for i := range t.channels {
		c := &t.channels[i]
		c.noisy, c.guide, c.sum = resized(c.noisy, size), resized(c.guide, size), resized(c.sum, size)
		clear(c.sum)
		copyMirrored(c.noisy, t.stride, t.rect, planes.Noisy[i], bounds)
		copyMirrored(c.guide, t.stride, t.rect, planes.Guide[i], bounds)
		if i == 0 {
			c.total, t.likeness = resized(c.total, size), resized(t.likeness, size)
			clear(c.total)
			kernel.Combine(t.likeness, c.guide, c.noisy, float32(1+t.Repulsion), float32(-t.Repulsion))
		}
		blend(c.guide, c.noisy, t.Feedback)
	}
}

// resized returns n values, in the memory of s if they fit. They are left over from earlier tiles.
func resized(s []float32, n int) []float32 { return slices.Grow(s[:0], n)[:n] }

// blend moves guide towards noisy by the given share of their difference.
func blend(guide, noisy []float32, share float64) {
	if share != 0 {
		kernel.Blend(guide, noisy, float32(1-share), float32(share))
	}
}

// copyMirrored copies the part r of a plane, which its mirror continues past the bounds.
func copyMirrored(dst []float32, stride int, r image.Rectangle, src patches.Plane, bounds image.Rectangle) {
	left := min(max(r.Min.X, 0), r.Max.X)
	right := max(min(r.Max.X, bounds.Max.X), left)
	for y := r.Min.Y; y < r.Max.Y; y++ {
		to, from := dst[(y-r.Min.Y)*stride:], src.Row(taper.Mirror(y, 0, bounds.Dy()))
		if left < right {
			copy(to[left-r.Min.X:], from[left:right])
		}
		for x := r.Min.X; x < left; x++ {
			to[x-r.Min.X] = from[taper.Mirror(x, 0, len(from))]
		}
		for x := right; x < r.Max.X; x++ {
			to[x-r.Min.X] = from[taper.Mirror(x, 0, len(from))]
		}
	}
}

// commit adds the tile's sums to the image's.
func (t *tile) commit(planes Planes, bounds image.Rectangle) {
	in := t.rect.Intersect(bounds)
	add := func(to patches.Plane, from []float32) {
		for y := in.Min.Y; y < in.Max.Y; y++ {
			at := (y-t.rect.Min.Y)*t.stride + in.Min.X - t.rect.Min.X
			kernel.Blend(to.Row(y)[in.Min.X:in.Max.X], from[at:], 1, 1)
		}
	}
	for i, c := range t.channels {
		add(planes.Sum[i], c.sum)
	}
	add(planes.Total, t.channels[0].total)
}

package refine

import (
	"image"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/compute/kernel"
)

// match returns the offsets of the frames of the Group patches nearest to the one at
// ref, itself among them. It tracks the patch both ways in time.
func (v *volume) match(ref image.Point) []int32 {
	starts, area := len(v.corners), v.Width*v.Height
	first := min(v.now, starts-1) // the frame in which the reference starts
	v.search(first, first, ref, ref)
	self := ref.Sub(v.corners[first])
	index := first*area + self.Y*v.Width + self.X
	v.matcher.keys[index] = int32(index) - 1<<kernel.IndexBits
	for _, way := range [...]int{-1, 1} {
		for t, at := first+way, ref; t >= 0 && t < starts; t += way {
			at = v.search(t, first, ref, at)
		}
	}
	for k, key := range v.matcher.smallest() {
		index := uint32(key & indexMask)
		t, i := index/uint32(area), index%uint32(area)
		at := v.corners[t].Add(image.Pt(int(i%uint32(v.Width)), int(i/uint32(v.Width))))
		for d := range v.depth {
			v.list[k*v.depth+d] = int32(v.offset(int(t)+d, at))
		}
	}
	return v.list
}

func (v *volume) offset(t int, at image.Point) int { return t*v.layer + at.Y*v.stride + at.X }

// search sets the keys of the patches that start in frame t around a centre, against the
// one that starts in frame first at ref, and returns the centre for the next frame.
func (v *volume) search(t, first int, ref, centre image.Point) image.Point {
	area, room := v.Width*v.Height, v.rects[t].Size().Sub(image.Pt(v.Size+v.Width-1, v.Size+v.Height-1))
	corner := image.Pt(min(max(centre.X-v.Width/2, 0), room.X), min(max(centre.Y-v.Height/2, 0), room.Y))
	v.corners[t] = corner
	keys := v.matcher.keys[t*area:][:area]
	kernel.Distances(keys, v.likeness[v.offset(first, ref):], v.likeness[v.offset(t, corner):], v.stride, v.Size, v.Width, v.Height)
	if v.depth > 1 && !v.Hasty {
		later := v.later[:len(keys)]
		kernel.Distances(later, v.likeness[v.offset(first+1, ref):], v.likeness[v.offset(t+1, corner):], v.stride, v.Size, v.Width, v.Height)
		for i, key := range keys {
			keys[i] = int32(math.Float32bits(distance(key)+distance(later[i])))&^indexMask | int32(i)
		}
	}
	if !v.Hasty {
		nearest := int(slices.Min(keys) & indexMask)
		centre = corner.Add(image.Pt(nearest%v.Width, nearest/v.Width))
	}
	base := int32(t * area)
	for i := range keys {
		keys[i] += base
	}

	// As in one image, the mirror images past its borders come last.
	anchor := t + v.now - first
	size := v.span[anchor].Total.Rect.Size()
	inside := image.Rect(0, 0, max(1, size.X-v.Size+1), max(1, size.Y-v.Size+1)).Sub(v.rects[anchor].Min).Sub(corner)
	if !image.Rect(0, 0, v.Width, v.Height).In(inside) {
		for y := range v.Height {
			for x := range v.Width {
				if i := y*v.Width + x; !image.Pt(x, y).In(inside) {
					keys[i] = lastResort | (base + int32(i))
				}
			}
		}
	}
	return centre
}

// distance returns that of a key, but for its last bits.
func distance(key int32) float32 { return math.Float32frombits(uint32(key)) }

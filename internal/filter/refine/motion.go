package refine

import (
	"image"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/patches"
)

const (
	// Binning is the side of the square of pixels that make a sample of Frame.Coarse.
	Binning = 4

	// Motion is found by comparing squares of probe×probe samples at probe×probe shifts.
	probe = 16

	// inertia is the share by which a shift must fit better than the one expected, so
	// that flat areas and straight edges do not slide.
	inertia = 0.1
	// It must also fit better by this share of the noise's variance at each sample. Less is no
	// motion, but what the guide has left of the noise.
	leastImprovement = 0.03
)

// tileShifts returns how far the part r of span[now] has moved in each frame. It searches
// from each frame to the next, first coarsely and then to the pixel.
func tileShifts(span []Frame, now int, r image.Rectangle) []image.Point {
	shifts := make([]image.Point, len(span))
	var velocity image.Point
	known := false
	for _, way := range [...]int{1, -1} {
		for t := now + way; t >= 0 && t < len(span); t += way {
			step := motion(span[t-way], span[t], r.Add(shifts[t-way]), velocity.Mul(way))
			if !known {
				velocity, known = step.Mul(way), true
			}
			// Steady motion must stay steady when it is rounded, or the two frames of one
			// patch would be a pixel further apart than those of the next.
			if step.Sub(velocity.Mul(way)).In(image.Rect(-1, -1, 2, 2)) {
				step = velocity.Mul(way)
			}
			shifts[t] = shifts[t-way].Add(step)
		}
	}
	return shifts
}

// motion returns how far the part r of one frame has moved in another.
func motion(from, to Frame, r image.Rectangle, expected image.Point) image.Point {
	var costs shiftCosts
	half := image.Pt(probe/2, probe/2)
	costs.add(from.Coarse, to.Coarse, from.Into[0], to.Into[0], r.Min.Add(r.Max).Div(2*Binning).Sub(half), image.Point{})
	rough := costs.best(expected.Div(Binning)).Mul(Binning)

	const spots = 2 // along each side of r
	costs = shiftCosts{}
	for i := range spots * spots {
		at := r.Min.Add(image.Pt(r.Dx()*(2*(i%spots)+1)/(2*spots), r.Dy()*(2*(i/spots)+1)/(2*spots)))
		costs.add(from.Guide[0], to.Guide[0], from.Into[0], to.Into[0], at.Sub(half), rough)
	}
	return rough.Add(costs.best(expected.Sub(rough)))
}

// shiftCosts holds the squared difference at each shift, with none in the middle.
type shiftCosts struct {
	samples int // that each sum is over
	sums    [probe * probe]float32
	keys    [probe * probe]int32
	square  [2 * probe * probe]float32
	area    [4 * probe * probe]float32
}

// add compares the square at a corner of one plane with those around corner+shift of another.
func (c *shiftCosts) add(from, to patches.Plane, intoFrom, intoTo Conversion, corner, shift image.Point) {
	const stride = 2 * probe
	c.samples += probe * probe
	r := image.Rect(0, 0, probe, probe).Add(corner)
	copyMirrored(c.square[:], stride, r, from, from.Rect)
	copyMirrored(c.area[:], stride, r.Add(shift).Inset(-probe/2), to, to.Rect)
	intoFrom.apply(c.square[:])
	intoTo.apply(c.area[:])
	kernel.Distances(c.keys[:], c.square[:], c.area[:], stride, probe, probe, probe)
	for i, key := range c.keys {
		c.sums[i] += distance(key &^ indexMask)
	}
}

// best returns the cheapest shift, unless the one expected is nearly as cheap.
func (c *shiftCosts) best(expected image.Point) image.Point {
	best := min(max(expected.Y+probe/2, 0), probe-1)*probe + min(max(expected.X+probe/2, 0), probe-1)
	least := c.sums[best]*(1-inertia) - leastImprovement*float32(c.samples)
	for i, sum := range c.sums {
		if sum < least {
			best, least = i, sum
		}
	}
	return image.Pt(best%probe-probe/2, best/probe-probe/2)
}

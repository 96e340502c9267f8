package network

import (
	"image"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/kernel"
	"github.com/denoise/denoise/patches"
)

const (
	// meanReach is how far the square reaches over which the estimate is averaged.
	// Detail is what differs from that mean.
	meanReach = 4
	// softLimit bounds the features, in units of the noise. An edge far stronger
	// than any in training then cannot drive the correction up with it.
	softLimit = 16
)

// A description is what a piece of the image tells the network, and the gate.
type description struct {
	// For each plane the residual, noisy less estimate, and then for each the noisy detail.
	features featureMap
	// The squares of those, summed over the planes.
	residual, detail patches.Plane
}

// describe fills r of d.
func (c *crew) describe(d *description, job Job, r image.Rectangle) {
	n, step := len(job.Planes), 2*len(job.Planes)
	d.features.reset(r, step)
	for _, p := range []*patches.Plane{&d.residual, &d.detail} {
		*p = patches.Plane{Pix: slices.Grow(p.Pix[:0], r.Dx()*r.Dy())[:r.Dx()*r.Dy()], Stride: r.Dx(), Rect: r}
	}
	c.eachRow(r, func(worker, y int) {
		scratch, residuals, details := c.scratchOf(worker, meansScratch(r)), d.residual.Row(y), d.detail.Row(y)
		clear(residuals)
		clear(details)
		for i, p := range job.Planes {
			means := localMeans(scratch, p.Estimate, r, y, job.Bounds)
			out, noisy := d.features.from(r.Min.X, y)[i:], row(p.Noisy, r.Min.X, r.Max.X, y)
			for x, estimate := range row(p.Estimate, r.Min.X, r.Max.X, y) {
				scale := job.Scale
				if p.Level != nil {
					scale /= p.Level(r.Min.X+x, y)
				}
				residual, detail := soften(scale*(noisy[x]-estimate)), soften(scale*(noisy[x]-means[x]))
				out[x*step], out[x*step+n] = residual, detail
				residuals[x], details[x] = residuals[x]+residual*residual, details[x]+detail*detail
			}
		}
	})
}

// meansScratch returns the room that localMeans needs for the rows of r.
func meansScratch(r image.Rectangle) int { return 2*r.Dx() + 2*meanReach }

// localMeans returns the means of p around the pixels in row y of r. Beyond the
// bounds it repeats their last pixels.
func localMeans(scratch []float32, p patches.Plane, r image.Rectangle, y int, bounds image.Rectangle) []float32 {
	const side = 2*meanReach + 1
	means, columns, left := scratch[:r.Dx()], scratch[r.Dx():meansScratch(r)], r.Min.X-meanReach
	from, to := max(left, bounds.Min.X), min(left+len(columns), bounds.Max.X)
	clear(scratch[:meansScratch(r)])
	for dy := -meanReach; dy <= meanReach; dy++ {
		kernel.Blend(columns[from-left:to-left], row(p, from, to, min(max(y+dy, bounds.Min.Y), bounds.Max.Y-1)), 1, 1)
	}
	for x := range from - left {
		columns[x] = columns[from-left]
	}
	for x := to - left; x < len(columns); x++ {
		columns[x] = columns[x-1]
	}
	for dx := range side {
		kernel.Blend(means, columns[dx:], 1, 1.0/(side*side))
	}
	return means
}

// soften leaves small values as they are, and takes large ones towards ±softLimit.
func soften(v float32) float32 {
	return v / float32(math.Sqrt(float64(1+v*v*(1.0/(softLimit*softLimit)))))
}

package network

import (
	"image"

	"github.com/denoise/denoise/internal/compute/kernel"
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

// The gate fades the correction out where a picture is unlike the training
// examples. It goes by local mean squares, in units of the noise.
const (
	// Where the stages before removed less than this, there was little noise, and
	// where they removed nothing, as in a flat or clipped area, nothing changes.
	leastResidual = 0.1
	// Between these the detail nears the softLimit, and the network cannot make out its shape.
	strongDetail, blindingDetail = 48, 128
)

// A description is what the image tells the network, and the gate.
type description struct {
	// A row of the image is a row here for each plane's residual, noisy less estimate, and
	// then one for each plane's noisy detail.
	features *featureMap
	// The squares of those, summed over the planes.
	residual, detail *featureMap
}

func newDescription(size image.Point, planes int) description {
	squares := func() *featureMap { return newFeatureMap(image.Rectangle{Max: size}, 1, lag+meanReach, 0) }
	return description{
		features: newFeatureMap(image.Rect(0, 0, size.X, 2*planes*size.Y), 1, 2*planes*(headSide+mostShift), 0),
		residual: squares(), detail: squares(),
	}
}

// advance describes the next rows. scale takes the planes to the units of the noise.
func (d description) advance(c *crew, planes []Plane, scale float32, rows int) {
	n, bounds := len(planes), d.residual.bounds
	d.features.trim(d.features.advance(2 * n * rows))
	d.detail.advance(rows)
	c.eachRow(d.residual.advance(rows).Intersect(bounds), func(worker, y int) {
		scratch := c.scratchOf(worker, meansScratch(bounds))
		clear(d.residual.row(y))
		clear(d.detail.row(y))
		for i, p := range planes {
			residual, detail := d.features.row(2*n*y+i), d.features.row(2*n*y+n+i)
			copy(residual, p.Estimate.Row(y))
			localMeans(detail, scratch, p.Estimate, y, bounds)
			levels := scratch[:bounds.Dx()]
			if p.Level != nil {
				p.Level.Row(levels, y)
			}
			for f, squares := range [...]*featureMap{d.residual, d.detail} {
				feature := [...][]float32{residual, detail}[f]
				kernel.Blend(feature, p.Noisy.Row(y), -1, 1) // before the scale, so that equal samples give exactly 0
				kernel.Blend(feature, feature, scale, 0)
				if p.Level != nil {
					kernel.Divide(feature, feature, levels)
				}
				kernel.Soften(feature, squares.row(y), softLimit)
			}
		}
	})
}

// gate sets the share of the correction for each pixel in row y. It needs a row more than
// the meansScratch.
func (d description) gate(shares, scratch []float32, planes, y int) {
	details, full := scratch[:len(shares)], leastResidual*float32(planes)
	localMeans(shares, scratch[len(shares):], d.residual.plane(), y, d.residual.bounds)
	localMeans(details, scratch[len(shares):], d.detail.plane(), y, d.detail.bounds)
	for x, detail := range details {
		if shares[x] >= full && detail <= strongDetail {
			shares[x] = 1 // as nearly everywhere, and without the cost of min and max
			continue
		}
		shares[x] = min(shares[x]/full, 1) * min(max((blindingDetail-detail)/(blindingDetail-strongDetail), 0), 1)
	}
}

// meansScratch returns the room that localMeans needs.
func meansScratch(bounds image.Rectangle) int { return bounds.Dx() + 2*meanReach }

// localMeans sets the means of p around the pixels in row y. Beyond the bounds it repeats
// their last pixels.
func localMeans(means, scratch []float32, p patches.Plane, y int, bounds image.Rectangle) {
	const side = 2*meanReach + 1
	padded := scratch[:meansScratch(bounds)]
	columns, top, bottom := padded[meanReach:][:bounds.Dx()], max(y-meanReach, 0), min(y+meanReach+1, bounds.Dy())
	clear(columns)
	kernel.AddRuns(columns, p.Pix[(top-p.Rect.Min.Y)*p.Stride:], bottom-top, p.Stride, 1)
	if bottom-top < side {
		kernel.Blend(columns, p.Row(top), 1, float32(top-(y-meanReach)))
		kernel.Blend(columns, p.Row(bottom-1), 1, float32(y+meanReach+1-bottom))
	}
	for i := range meanReach {
		padded[i], padded[len(padded)-1-i] = columns[0], columns[len(columns)-1]
	}
	clear(means)
	kernel.AddRuns(means, padded, side, 1, 1.0/(side*side))
}

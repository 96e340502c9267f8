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

// featuresOf lists the inputs that so many planes have, in a network that can take mostPlanes.
// First comes each plane's residual, noisy less estimate, and then each plane's noisy detail.
func featuresOf(planes, mostPlanes int) (inputs []int) {
	for _, first := range []int{0, mostPlanes} {
		for i := range planes {
			inputs = append(inputs, first+i)
		}
	}
	return inputs
}

// describe gives the features of the next rows to the stream, and their squares to the gate.
func (k *Corrector) describe(w *workers, planes []Plane, rows image.Rectangle) {
	bounds := k.gate.residual.bounds
	k.gate.residual.advance(rows.Dy())
	k.gate.detail.advance(rows.Dy())
	w.eachRow(rows.Intersect(bounds), func(worker, y int) {
		scratch := w.scratchOf(worker, meansScratch(bounds))
		clear(k.gate.residual.row(y))
		clear(k.gate.detail.row(y))
		for i, p := range planes {
			residual := k.stream.inputRow(i, y)
			detail := k.stream.inputRow(len(planes)+i, y)
			copy(residual, p.Estimate.Row(y))
			localMeans(detail, scratch, p.Estimate, y, bounds)
			levels := scratch[:bounds.Dx()]
			if p.Level != nil {
				p.Level.Row(levels, y)
			}
			// Each becomes the noisy row less itself, in units of the noise.
			for _, feature := range [...][]float32{residual, detail} {
				kernel.Blend(feature, p.Noisy.Row(y), -1, 1) // before the scale, so that equal samples give exactly 0
				kernel.Blend(feature, feature, k.Scale, 0)
				if p.Level != nil {
					kernel.Divide(feature, feature, levels)
				}
			}
			kernel.Soften(residual, k.gate.residual.row(y), softLimit)
			kernel.Soften(detail, k.gate.detail.row(y), softLimit)
		}
	})
}

// meansScratch returns the room that localMeans needs.
func meansScratch(bounds image.Rectangle) int { return bounds.Dx() + 2*meanReach }

// localMeans sets the means of p around the pixels in row y, as far as meanReach.
func localMeans(means, scratch []float32, p patches.Plane, y int, bounds image.Rectangle) {
	squareMeans(means, scratch, p, y, meanReach, bounds)
}

// squareMeans does so for squares of any reach. Beyond the bounds it repeats their last
// pixels. The scratch has room for a row, and the reach at each end.
func squareMeans(means, scratch []float32, p patches.Plane, y, reach int, bounds image.Rectangle) {
	side := 2*reach + 1
	padded := scratch[:bounds.Dx()+2*reach]
	columns, top, bottom := padded[reach:][:bounds.Dx()], max(y-reach, 0), min(y+reach+1, bounds.Dy())
	clear(columns)
	kernel.AddRuns(columns, p.Pix[(top-p.Rect.Min.Y)*p.Stride:], bottom-top, p.Stride, 1)
	if bottom-top < side {
		kernel.Blend(columns, p.Row(top), 1, float32(top-(y-reach)))
		kernel.Blend(columns, p.Row(bottom-1), 1, float32(y+reach+1-bottom))
	}
	for i := range reach {
		padded[i], padded[len(padded)-1-i] = columns[0], columns[len(columns)-1]
	}
	clear(means)
	kernel.AddRuns(means, padded, side, 1, 1/float32(side*side))
}

package network

import (
	"context"
	"image"
	"math"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/patches"
)

const (
	// A pixel's unit is the root mean square of what was removed in the square that reaches
	// this far. That holds enough grains to vary by about a twentieth.
	unitReach = 2 * meanReach

	// leastUnit, as a share of sigma, keeps the features finite where nothing was removed.
	leastUnit = 0.01

	// cameraLimit is the softLimit of a Camera. A camera's faint noise lies on edges that are
	// many times as strong, and is strongest there.
	cameraLimit = 32

	// Between these the limited detail stands for 58 to 125 units, and the network can no longer
	// make out its shape. The correction fades out there.
	glaring, blinding = 28, 31

	colours = 3
	// CameraInputs is the number of a Camera's features. Each plane has its residual and its
	// detail, as for a Corrector, and each channel its nearness to the ends.
	CameraInputs = 3 * colours
)

// inputs lists the features that this picture has.
func (k *Camera) inputs() []int {
	inputs := featuresOf(len(k.Axes), colours)
	if k.Ends != nil {
		for c := range colours {
			inputs = append(inputs, 2*colours+c)
		}
	}
	return inputs
}

// describe works out the units of the next rows, and puts each of the listed features where
// featureRow says.
func (k *Camera) describe(w *workers, channels []Channel, rows image.Rectangle, featureRow func(i, y int) []float32) {
	bounds := k.units.bounds
	k.squareRemoved(w, channels, rows)
	k.units.advance(rows.Dy())
	w.eachRow(rows.Intersect(bounds), func(worker, y int) {
		planes := len(k.Axes)
		perChannel, rest := w.rowsOf(worker, len(channels), bounds.Dx(), 2*bounds.Dx()+2*unitReach)
		divisors, rest := rest[:bounds.Dx()], rest[bounds.Dx():]
		units := k.units.row(y)
		squareMeans(units, rest, k.removed.plane(), y, unitReach, bounds)
		kernel.Root(units, units)
		kernel.Ramp(divisors, units, 1, float32(leastUnit*k.Sigma), 0, kernel.Unbounded)

		setRemoved(perChannel, channels, y)
		for i, axis := range k.Axes {
			kernel.Mix(featureRow(i, y), perChannel, axis)
		}
		for c, channel := range channels {
			localMeans(perChannel[c], rest, channel.Estimate, y, bounds)
			kernel.Blend(perChannel[c], channel.Noisy.Row(y), -1, 1)
			if k.Ends != nil {
				k.Ends.nearness(featureRow(2*planes+c, y), rest, channel.Estimate.Row(y), divisors, c)
			}
		}
		for i, axis := range k.Axes {
			kernel.Mix(featureRow(planes+i, y), perChannel, axis)
		}
		for i := range 2 * planes {
			feature := featureRow(i, y)
			kernel.Divide(feature, feature, divisors)
			kernel.Soften(feature, rest, cameraLimit) // the squares are of no use here
		}
		fadeWhereBlinding(units, featureRow(planes, y))
	})
}

// setRemoved sets rows to row y of the noisy channels, less the estimate.
func setRemoved(rows [][]float32, channels []Channel, y int) {
	for c, channel := range channels {
		kernel.Combine(rows[c], channel.Noisy.Row(y), channel.Estimate.Row(y), 1, -1)
	}
}

// fadeWhereBlinding lessens the units where the first plane's detail nears its limit.
func fadeWhereBlinding(units, details []float32) {
	for x, detail := range details {
		if detail*detail > glaring*glaring {
			units[x] *= max(blinding-max(detail, -detail), 0) / (blinding - glaring)
		}
	}
}

// squareRemoved extends the map of what was removed as far as the units of the rows need it.
func (k *Camera) squareRemoved(w *workers, channels []Channel, rows image.Rectangle) {
	ahead := k.removed.advance(rows.Dy())
	if rows.Min.Y == 0 {
		ahead.Min.Y = 0
	}
	w.eachRow(ahead.Intersect(k.removed.bounds), func(worker, y int) {
		removed, plane := w.rowsOf(worker, len(channels), ahead.Dx(), ahead.Dx())
		setRemoved(removed, channels, y)
		squares := k.removed.row(y)
		clear(squares)
		for _, axis := range k.Axes {
			kernel.Mix(plane, removed, axis)
			kernel.Multiply(plane, plane, plane)
			kernel.Blend(squares, plane, 1, 1/float32(len(k.Axes)))
		}
	})
}

// nearness sets dst to how near each sample of channel c is to the ends, in its unit: 2 at
// black, -2 at white, and 0 far from both. Noise is cut off there, and near black the curve
// bends within the noise's range.
func (e *Ends) nearness(dst, scratch, samples, units []float32, c int) {
	black, span := float32(e.Black[c]), float32(e.Span)
	// At a distance d from an end, a sample's nearness to it is unit/(d+unit).
	toEnd := func(near []float32, sign, offset float32) {
		kernel.Ramp(near, samples, sign, offset, 0, span)
		kernel.Blend(near, units, 1, 1)
		kernel.Divide(near, units, near)
	}
	toEnd(dst, 1, -black)
	toEnd(scratch[:len(dst)], -1, black+span)
	kernel.Blend(dst, scratch, 2, -2)
}

// A Lesson is what a Camera's network is given of a whole picture, and what it should answer.
// Planes that the picture lacks are zeros.
type Lesson struct {
	Conditions  []float32
	Planes      int
	Features    [CameraInputs]patches.Plane
	Corrections [colours]patches.Plane // in units
	Units       patches.Plane          // in samples; faded where the correction is
}

// Lesson returns that of a whole picture, whose truth is in the Out of its channels.
func (k *Camera) Lesson(ctx context.Context, channels []Channel) Lesson {
	bounds := channels[0].Out.Rect
	l := Lesson{Conditions: k.told(), Planes: len(k.Axes), Units: patches.NewPlane(bounds)}
	for i := range l.Features {
		l.Features[i] = patches.NewPlane(bounds)
	}
	for i := range l.Corrections {
		l.Corrections[i] = patches.NewPlane(bounds)
	}
	k.startFeatures(bounds.Size(), 0)
	inputs := k.inputs()
	k.describe(&workers{ctx, newScratch(k.Workers)}, channels, bounds, func(i, y int) []float32 { return l.Features[inputs[i]].Row(y) })
	means, scratch := make([]float32, bounds.Dx()), make([]float32, bounds.Dx()+2*unitReach)
	for y := range bounds.Dy() {
		copy(l.Units.Row(y), k.units.row(y))
		squareMeans(means, scratch, k.removed.plane(), y, unitReach, bounds)
		for x, square := range means {
			divisor := math.Sqrt(float64(square)) + leastUnit*k.Sigma
			for i, axis := range k.Axes {
				for c, channel := range channels {
					l.Corrections[i].Row(y)[x] += float32(axis[c]/divisor) * (channel.Out.Row(y)[x] - channel.Estimate.Row(y)[x])
				}
			}
		}
	}
	return l
}

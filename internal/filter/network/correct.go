package network

import (
	"context"
	"image"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/patches"
)

// A Corrector corrects an image a band at a time, from the top down. The result depends
// neither on the bands nor on Workers, of which 0 means all.
type Corrector struct {
	Conditions
	Network *UNet
	Views   int     // how many to average, from 1 to MostViews
	Scale   float32 // takes the planes to the units of the noise that the network is to assume
	Workers int

	slider
	gate gate
}

// Reach returns how far below a band the planes are read to correct it.
func (k *Corrector) Reach() int { return k.Network.reach() + meanReach }

// A Plane is a band of one channel, at the image's full width.
type Plane struct {
	// Out receives the corrected estimate. Its rectangle is the same in every
	// plane, and Noisy and Estimate hold the image as far as Reach below that.
	Out, Noisy, Estimate patches.Plane
	// Share is how much of the correction is applied.
	Share float32
	// Level is the factor by which the noise differs from place to place.
	Level *frame.Map
}

// Correct does the next band of an image with the given height, or the first of another.
// The planes are one of gray, or luma and two of chroma, as the Conditions say.
func (k *Corrector) Correct(ctx context.Context, planes []Plane, height int) error {
	return k.slide(ctx, planes[0].Out.Rect, height, client{
		workers: k.Workers,
		start:   k.start,
		release: func() { k.gate = gate{} },
		feed:    func(w *workers, rows image.Rectangle) { k.describe(w, planes, rows) },
		take:    func(w *workers, rows image.Rectangle) { k.apply(w, planes, rows) },
	})
}

func (k *Corrector) start(size image.Point) (*stream, error) {
	k.gate = newGate(size, k.Network.lag())
	conditions := k.Vector()
	inputs := featuresOf(len(k.Spectra), k.Network.outputs)
	return newStream(k.Network, size, k.Views, inputs, conditions[:])
}

// apply turns the corrections in the rows of r into the corrected estimate.
func (k *Corrector) apply(w *workers, planes []Plane, r image.Rectangle) {
	w.eachRow(r, func(worker, y int) {
		scratch := w.scratchOf(worker, 2*r.Dx()+meansScratch(r))
		shares, rest := scratch[:r.Dx()], scratch[r.Dx():]
		k.gate.shares(shares, rest, len(planes), y)
		for i, p := range planes {
			out := p.Out.Row(y)
			k.stream.collect(out, i, y)
			kernel.Multiply(out, out, shares)
			if p.Level != nil {
				p.Level.Row(rest[:len(out)], y)
				kernel.Multiply(out, out, rest)
			}
			kernel.Blend(out, p.Estimate.Row(y), p.Share/(k.Scale*float32(k.Views)), 1)
		}
	})
}

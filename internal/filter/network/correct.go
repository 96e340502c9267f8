package network

import (
	"context"
	"image"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/patches"
)

// lag is how many rows the correction is behind the input.
const lag = 2*tailLag + mostShift

// Reach is how far below a band the planes are read to correct it.
const Reach = lag + leastRows - 1 + meanReach

// workerPixels is about how many go through a layer at a time, for each worker: enough to
// be worth waking it, and few enough to stay in the last cache. mostPixels bounds the memory.
const workerPixels, mostPixels = 64 << 10, 256 << 10

// A Corrector corrects an image a band at a time, from the top down. The result depends
// neither on the bands nor on Workers, of which 0 means all.
type Corrector struct {
	Conditions
	// Light gives a gray plane with white noise to a narrower network, which takes half the time.
	Light   bool
	Views   int     // how many to average, from 1 to MostViews
	Scale   float32 // takes the planes to the units of the noise that the network is to assume
	Workers int

	description description
	runs        []*run
	scratch     [][]float32
}

// A Plane is a band of one channel, at the image's full width.
type Plane struct {
	// Out receives the corrected estimate. Its rectangle is the same in every
	// plane, and Noisy and Estimate hold the image as far as Reach around that.
	Out, Noisy, Estimate patches.Plane
	// Share is how much of the correction is applied.
	Share float32
	// Level is the factor by which the noise differs from place to place.
	Level *frame.Map
}

// Correct does the next band of an image with the given height, or the first of another.
// The planes are one of gray, or luma and two of chroma, as the Conditions say.
func (k *Corrector) Correct(ctx context.Context, planes []Plane, height int) error {
	return k.correct(ctx, k.network(), planes, height)
}

func (k *Corrector) correct(ctx context.Context, network network, planes []Plane, height int) error {
	band := planes[0].Out.Rect
	if band.Min.Y == 0 {
		if err := k.start(network, image.Pt(band.Dx(), height)); err != nil {
			return err
		}
	}
	c := &crew{ctx, k.scratch}
	most := leastRows * max(1, min(workerPixels*len(c.scratch), mostPixels)/(leastRows*band.Dx()))
	for {
		ready := min(k.runs[0].depth-lag, band.Max.Y)
		if ready > band.Min.Y {
			k.apply(c, planes, image.Rect(0, band.Min.Y, band.Dx(), ready))
			band.Min.Y = ready
		}
		if ctx.Err() != nil || band.Empty() {
			break
		}
		rows := min(most, pool.CeilDiv(band.Max.Y-ready, leastRows)*leastRows)
		k.description.advance(c, planes, k.Scale, rows)
		for _, r := range k.runs {
			r.advance(c, k.description.features, rows)
		}
	}
	if band.Max.Y == height {
		k.description, k.runs, k.scratch = description{}, nil, nil
	}
	return ctx.Err()
}

func (k *Corrector) start(network network, size image.Point) error {
	k.description, k.runs, k.scratch = newDescription(size, len(k.Spectra)), nil, make([][]float32, pool.Size(k.Workers))
	for i, v := range views[:k.Views] {
		w, err := network[i]()
		if err != nil {
			return err
		}
		k.runs = append(k.runs, newRun(w, v, k.Conditions, size))
	}
	return nil
}

// apply turns the corrections in the rows of r into the corrected estimate.
func (k *Corrector) apply(c *crew, planes []Plane, r image.Rectangle) {
	c.eachRow(r, func(worker, y int) {
		scratch := c.scratchOf(worker, 2*r.Dx()+meansScratch(r))
		shares, rest := scratch[:r.Dx()], scratch[r.Dx():]
		k.description.gate(shares, rest, len(planes), y)
		for i, p := range planes {
			out := p.Out.Row(y)
			clear(out)
			for _, run := range k.runs {
				run.collect(out, i, y)
			}
			kernel.Multiply(out, out, shares)
			if p.Level != nil {
				p.Level.Row(rest[:len(out)], y)
				kernel.Multiply(out, out, rest)
			}
			kernel.Blend(out, p.Estimate.Row(y), p.Share/(k.Scale*float32(k.Views)), 1)
		}
	})
}

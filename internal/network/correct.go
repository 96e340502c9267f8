package network

import (
	"context"
	"image"

	"github.com/denoise/denoise/internal/kernel"
	"github.com/denoise/denoise/internal/pool"
	"github.com/denoise/denoise/patches"
)

// Reach is how far from a pixel the planes are read to correct it.
const Reach = cell - 1 + inputMargin + meanReach

// widestPiece bounds the columns that are corrected at once, and so the memory.
// The margins that are computed twice then add 7% at most.
const widestPiece = 1024

// A Job is a band of rows to correct.
type Job struct {
	// Planes are one gray plane, or luma and two of chroma, as the Conditions say.
	Planes []Plane
	Conditions
	Bounds image.Rectangle // of the whole image

	// Light gives a gray plane with white noise to a narrower network, which takes half the time.
	Light bool

	Views int     // how many to average, from 1 to MostViews
	Scale float32 // takes the planes to the units of the noise that the network is to assume
}

// A Plane is one channel of a job.
type Plane struct {
	// Out receives the corrected estimate. Its rectangle is the same in every
	// plane, and Noisy and Estimate hold the image as far as Reach around that.
	Out, Noisy, Estimate patches.Plane
	// Share is how much of the correction is applied.
	Share float32
	// Level, if set, is the factor by which the noise differs from place to place.
	Level func(x, y int) float32
}

// A Corrector runs the networks, one job at a time, and keeps its buffers from
// one to the next. The result does not depend on Workers, of which 0 means all.
type Corrector struct {
	Workers int

	description description
	maps        maps
	scratch     [][]float32
}

// Correct does a job.
func (k *Corrector) Correct(ctx context.Context, job Job) error {
	w, err := job.weights()
	if err != nil {
		return err
	}
	return k.correct(ctx, w, job)
}

func (k *Corrector) correct(ctx context.Context, w *weights, job Job) error {
	if k.scratch == nil {
		k.scratch = make([][]float32, pool.Size(k.Workers))
	}
	c, head, band := &crew{ctx, k.scratch}, w.headFor(job.Conditions), job.Planes[0].Out.Rect
	pieces := pool.CeilDiv(band.Dx(), widestPiece)
	for i := range pieces {
		piece := band
		piece.Min.X, piece.Max.X = pool.Part(band.Min.X, band.Max.X, i, pieces)
		described := piece.Inset(meanReach - Reach).Intersect(job.Bounds)
		c.describe(&k.description, job, described)
		c.eachRow(piece, func(_, y int) {
			for _, p := range job.Planes {
				clear(row(p.Out, piece.Min.X, piece.Max.X, y))
			}
		})
		for _, v := range views[:job.Views] {
			c.show(&k.maps.input, &k.description.features, described, v)
			c.collect(job.Planes, c.run(w, head, &k.maps, wholeCells(v.rect(piece)), wholeCells(v.rect(job.Bounds))), piece, v)
		}
		c.apply(job, &k.description, piece)
	}
	return ctx.Err()
}

// show copies r of the features to their place in the view, amid zeros.
func (c *crew) show(dst, features *featureMap, r image.Rectangle, v view) {
	seen, n := v.rect(r), features.channels
	padded := wholeCells(seen)
	dst.reset(padded, n)
	dst.clearAround(seen, withRim(padded))
	step := v.alongX().X*n + v.alongX().Y*dst.stride
	c.eachRow(r, func(_, y int) {
		from, at := features.from(r.Min.X, y)[:r.Dx()*n], dst.offset(v.point(r.Min.X, y))
		if step == n {
			copy(dst.values[at:], from)
			return
		}
		for ; len(from) > 0; from, at = from[n:], at+step {
			for i := 0; i < n; i += 2 {
				*(*[2]float32)(dst.values[at+i:]) = [2]float32(from[i:])
			}
		}
	})
}

// collect adds the correction in the tail's output for a view to r of the planes.
func (c *crew) collect(planes []Plane, tail *featureMap, r image.Rectangle, v view) {
	step := v.alongX().X*tail.channels + v.alongX().Y*tail.stride
	c.eachRow(r, func(_, y int) {
		for i, p := range planes {
			out := row(p.Out, r.Min.X, r.Max.X, y)
			// Every second pixel has the same place within its pixel of the tail.
			for first := range 2 {
				q := v.point(r.Min.X+first, y)
				at := tail.offset(image.Pt(q.X>>1, q.Y>>1)) + (q.Y&1*2+q.X&1)*mostPlanes + i
				for x := first; x < len(out); x, at = x+2, at+step {
					out[x] += tail.values[at]
				}
			}
		}
	})
}

// apply turns the summed corrections in r into the corrected estimate.
func (c *crew) apply(job Job, d *description, r image.Rectangle) {
	c.eachRow(r, func(worker, y int) {
		shares := d.gate(c.scratchOf(worker, 2*meansScratch(r)), job, r, y)
		for _, p := range job.Planes {
			out := row(p.Out, r.Min.X, r.Max.X, y)
			for x, share := range shares {
				out[x] *= share
			}
			if p.Level != nil {
				for x := range out {
					out[x] *= p.Level(r.Min.X+x, y)
				}
			}
			kernel.Blend(out, row(p.Estimate, r.Min.X, r.Max.X, y), p.Share/(job.Scale*float32(job.Views)), 1)
		}
	})
}

// row returns the samples of row y from the column left up to right.
func row(p patches.Plane, left, right, y int) []float32 {
	return p.Row(y)[left-p.Rect.Min.X : right-p.Rect.Min.X]
}

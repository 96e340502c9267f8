// Package inpaint fills in missing pixels, such as dead pixels, dust and
// scratches, while denoising.
//
// Regions around the missing pixels are filled one by one: first smoothly, then
// by proximal iterations, each of which denoises the region and puts the known
// pixels back. The assumed noise falls from round to round, so that strong
// edges cross a hole first and fine texture last. The whole image is then
// denoised once.
package inpaint

import (
	"bytes"
	"context"
	"errors"
	"image"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/noise/estimate"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
)

var errNothingKnown = errors.New("the mask covers the whole picture; it must be zero (black) on the pixels to keep")

// A Report says what was filled in, and how the image was then denoised.
type Report struct {
	pipeline.Report
	Filled, Regions int // the pixels, and the regions that they were filled in
}

// Fill replaces the colour of the pixels of m where mask is neither zero nor
// transparent, and denoises m as pipeline.DenoisePage does, in place. The colours
// that it replaces affect nothing at the full amount. The mask lines up with m as both are stored,
// and is not changed. After an error m is partly done.
func Fill(ctx context.Context, m, mask *raster.Image, o pipeline.Options) (Report, error) {
	return tuned.Fill(ctx, m, mask, o)
}

// Fill is the function Fill with other parameters.
func (t Tuning) Fill(ctx context.Context, m, mask *raster.Image, o pipeline.Options) (Report, error) {
	if err := checkSize(image.Pt(mask.Width, mask.Height), image.Pt(m.Width, m.Height)); err != nil {
		return Report{}, err
	}
	h := findHoles(mask)
	missing := bytes.Count(h.missing, []byte{1})
	if missing == 0 {
		report, err := pipeline.DenoisePage(ctx, m, o)
		return Report{Report: report}, err
	}
	cores, cost := h.cores(h.bounds)
	share := float64(cost*costOfFilling) / float64(cost*costOfFilling+len(h.missing))

	// The filled pixels have no noise, and many would mislead the check.
	o.CheckSigma = o.CheckSigma && missing < len(h.missing)/100

	if told := o.MosaicOf(m, h.mask()); told != nil {
		report, err := t.fillMosaic(ctx, m, *told, h, share, o)
		return Report{report, missing, len(cores)}, err
	}
	report, err := pipeline.DenoisePageWith(ctx, m, h.mask(), o, func(part page.Part) (pipeline.Report, error) {
		return t.fillPart(ctx, part, h, cores, share, o)
	})
	return Report{report, missing, len(cores)}, err
}

// fillPart fills the cores, which is the given share of the work, and then denoises.
func (t Tuning) fillPart(ctx context.Context, part page.Part, h holes, cores []image.Rectangle, share float64, o pipeline.Options) (pipeline.Report, error) {
	start, known := time.Now(), part.Picture(h.mask())
	sigma := o.Sigma.On(known.Scale)
	if o.Sigma.Auto {
		o.Noise = estimate.Noise(known, o.Workers)
		sigma = o.Noise.Sigma()
	}

	f := filler{m: part.Values, data: part.Channels, holes: h, options: o, tuning: t, sigma: sigma * known.Scale.Step() * part.Gain}
	if err := f.fillAll(ctx, cores, partOf(o.Progress, 0, share)); err != nil {
		return pipeline.Report{}, err
	}
	timing := schedule.Timing{Name: "filling in", Time: time.Since(start)}

	// Where filled pixels mingle with the others, a patch holds less noise.
	o.Strength *= 1 - t.Dilution*h.mingling()
	o.Progress = partOf(o.Progress, share, 1)
	report, err := pipeline.Denoise(ctx, part.Picture(nil), o)
	report.Timings = slices.Insert(report.Timings, 0, timing)
	return report, err
}

// costOfFilling is roughly how many times longer a pixel of a region takes than
// one of the final denoising. Only the progress report depends on it.
const costOfFilling = 8

// partOf returns the progress function of a step that takes a task from one
// fraction to another.
func partOf(progress func(float64), from, to float64) func(float64) {
	return func(done float64) {
		if progress != nil {
			progress(from + done*(to-from))
		}
	}
}

// A filler fills the holes of one image.
type filler struct {
	m       *raster.Image
	data    []int // the channels of m to fill
	holes   holes
	options pipeline.Options
	tuning  Tuning
	sigma   float64 // of the noise, in the values of m
}

// fillAll fills the cores in any order. That does not matter, since a region
// reads no missing pixel and writes no other.
func (f filler) fillAll(ctx context.Context, cores []image.Rectangle, progress func(float64)) error {
	overview := sync.OnceValues(func() (*canvas, error) {
		c := load(f.m, f.data, f.holes, f.holes.bounds, overviewHalvings)
		if slices.Max(c.known) == 0 {
			return nil, errNothingKnown
		}
		return c, c.guess(-1, nil)
	})
	var mu sync.Mutex
	done := 0
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(pool.Size(f.options.Workers))
	for _, core := range cores {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			c := load(f.m, f.data, f.holes, f.holes.region(core), 0)
			if err := c.guess(overviewHalvings, overview); err != nil {
				return err
			}
			if err := f.iterate(ctx, c); err != nil {
				return err
			}
			c.store(f.m, f.data, f.holes, core)
			mu.Lock()
			defer mu.Unlock()
			done++
			progress(float64(done) / float64(len(cores)))
			return nil
		})
	}
	return group.Wait()
}

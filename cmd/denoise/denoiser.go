package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"
	"sync"
	"time"

	"github.com/denoise/denoise/internal/cli/batch"
	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/tools/inpaint"
)

// A denoiser takes files through the pipeline, several at once if need be.
type denoiser struct {
	options pipeline.Options
	files   fileOptions
	mask    *raster.Image // nil without -mask
	frames  int           // or framesUnset

	emptyMask sync.Once
}

const emptyMask = "the mask marks no pixel; it must be non-zero (white) on the pixels to fill in"

// loadMask reads the mask for every page of every file, unless path is empty.
func (d *denoiser) loadMask(path string) (err error) {
	if path == "" {
		return nil
	}
	if d.mask, err = readImage(path, d.files.maxPixels); err != nil {
		return fmt.Errorf("-mask: %w", err)
	}
	return nil
}

func (d *denoiser) workers() int { return cmp.Or(d.options.Workers, runtime.GOMAXPROCS(0)) }

// file denoises every page of job.In into job.Out.
func (d *denoiser) file(ctx context.Context, job batch.Job, format imageio.Format, slot *batch.Slot) error {
	var log *fileLog
	var pages *stack
	files := d.files
	files.share = slot.Workers
	files.history = history(d.options)
	err := files.convert(job.In, job.Out, format, func(in *input) (_ pageFunc, err error) {
		if files.depth, err = depthFor(d.options.Output, in, cmp.Or(format, in.Format.Output())); err != nil {
			return nil, err
		}
		if err := slot.Reserve(ctx, in.pageSamples()); err != nil {
			return nil, err
		}
		if log = newFileLog(in); len(in.Pages) > 1 && d.frames > 0 {
			pages, err = d.newStack(ctx, in, log, slot, files.depth)
			return func(page int) (*raster.Image, error) { return pages.page(ctx, page) }, err
		} else if len(in.Pages) > 1 && d.frames == framesUnset {
			stderr.Detailf("%s: each page is denoised by itself; if they show one scene, -frames 3 does better", in.name)
		} else if d.frames > 0 {
			stderr.Warnf("%s: -frames has no effect on one picture; for a burst, give its folder and -out-dir", in.name)
		}
		return in.edited(func(page int, m *raster.Image) error {
			o := d.options
			o.Workers, o.Depth = slot.Workers(), files.depth
			o.Progress = func(done float64) { slot.Advance((float64(page) + done) / float64(len(in.Pages))) }
			start := time.Now()
			say, err := d.page(ctx, m, o)
			if err != nil {
				return fileError{log.pageName(page), err}
			}
			log.add(page, say, time.Since(start))
			return nil
		}), nil
	}, func(in *input, w io.Writer) error { return d.video(ctx, in, w, slot) })
	if pages != nil {
		pages.early.close()
	}
	if err == nil && log != nil {
		log.finish()
	}
	return err
}

func (d *denoiser) page(ctx context.Context, m *raster.Image, o pipeline.Options) (remarks, error) {
	layout := m.Layout // before -depth changes it
	if m.Meta.Orientation.Transposes() {
		o.Destripe = o.Destripe.Transposed()
	}
	if d.mask == nil {
		report, err := pipeline.DenoisePage(ctx, m, o)
		return remarksOn(report, o, layout), err
	}
	report, err := inpaint.Fill(ctx, m, d.mask.Oriented(m.Meta.Orientation), o)
	say := remarksOn(report.Report, o, layout)
	if report.Filled == 0 {
		say.warnings = append(say.warnings, emptyMask)
	} else {
		say.details = append(say.details, fmt.Sprintf("filled in %d pixels, in %d regions", report.Filled, report.Regions))
	}
	return say, err
}

package main

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"sync"

	"github.com/denoise/denoise/internal/engine/pipeline"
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
func (d *denoiser) loadMask(ctx context.Context, path string) (err error) {
	if path == "" {
		return nil
	}
	if d.mask, err = readImage(ctx, path, d.files.maxPixels); err != nil {
		return fmt.Errorf("-mask: %w", err)
	}
	return nil
}

func (d *denoiser) workers() int { return cmp.Or(d.options.Workers, runtime.GOMAXPROCS(0)) }

// denoisePage denoises a page of in, in place, and fills in what the mask marks.
func (d *denoiser) denoisePage(ctx context.Context, in *input, m *raster.Image, given pipeline.Options) (remarks, error) {
	layout := storedLayout(m) // before -depth changes it
	o := in.optionsFor(m, given)
	if m.Meta.Orientation.Transposes() {
		o.Destripe = o.Destripe.Transposed()
	}
	if d.mask == nil {
		report, err := pipeline.DenoisePage(ctx, m, o)
		report.Mosaic = storedPattern(report.Mosaic, m)
		return remarksOn(report, given, layout), err
	}
	report, err := inpaint.Fill(ctx, m, d.mask.Oriented(m.Meta.Orientation), o)
	report.Mosaic = storedPattern(report.Mosaic, m)
	say := remarksOn(report.Report, given, layout)
	if report.Filled == 0 {
		say.warnings = append(say.warnings, emptyMask)
	} else {
		say.details = append(say.details, fmt.Sprintf("filled in %d pixels, in %d regions", report.Filled, report.Regions))
	}
	return say, err
}

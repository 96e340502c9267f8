package main

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/denoise/denoise/internal/batch"
	"github.com/denoise/denoise/internal/imageio"
	"github.com/denoise/denoise/internal/imageio/raster"
	"github.com/denoise/denoise/internal/inpaint"
	"github.com/denoise/denoise/internal/pipeline"
)

// maxPageWarnings keeps a long stack from burying its first warnings.
const maxPageWarnings = 5

// A denoiser takes files through the pipeline, several at once if need be.
type denoiser struct {
	options pipeline.Options
	files   fileOptions
	mask    *raster.Image // nil without -mask
}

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
	var log fileLog
	files := d.files
	files.share = slot.Workers
	err := files.convert(job.In, job.Out, format, func(in *input) (pageFunc, error) {
		if err := slot.Reserve(ctx, in.pageSamples()); err != nil {
			return nil, err
		}
		log = fileLog{in: in, start: time.Now()}
		return func(page int, m *raster.Image) error {
			o := d.options
			o.Workers = slot.Workers()
			o.Progress = func(done float64) { slot.Advance((float64(page) + done) / float64(len(in.Pages))) }
			start := time.Now()
			report, err := d.page(ctx, m, o)
			if err != nil {
				return fileError{log.pageName(page), err}
			}
			log.add(page, report, time.Since(start))
			return nil
		}, nil
	})
	if err == nil {
		log.finish()
	}
	return err
}

func (d *denoiser) page(ctx context.Context, m *raster.Image, o pipeline.Options) (pipeline.Report, error) {
	if d.mask == nil {
		return pipeline.Denoise(ctx, m, o)
	}
	return inpaint.Fill(ctx, m, d.mask.Oriented(m.Meta.Orientation), o)
}

// A fileLog tells the user what the pipeline reports about one file's pages.
type fileLog struct {
	in        *input
	start     time.Time
	denoising time.Duration
	warned    []string
	withheld  int
}

func (l *fileLog) pageName(page int) string {
	if len(l.in.Pages) == 1 {
		return l.in.name
	}
	return fmt.Sprintf("%s: page %d", l.in.name, page+1)
}

func (l *fileLog) add(page int, r pipeline.Report, took time.Duration) {
	l.denoising += took
	name, layout := l.pageName(page), l.in.Pages[page]
	stderr.Detailf("%s: %v, %dx%d, %v, %d bits a sample", name, l.in.Format, layout.Width, layout.Height, layout.Model, 8*layout.Type.Size())
	for _, detail := range r.Details {
		stderr.Detailf("%s: %s", name, detail)
	}
	for _, stage := range r.Stages {
		stderr.Detailf("%s: %s took %.3f s", name, stage.Name, stage.Time.Seconds())
	}
	for _, warning := range r.Warnings {
		if len(l.warned) == maxPageWarnings || slices.Contains(l.warned, warning) {
			stderr.Detailf("%s: %s", name, warning)
			l.withheld++
			continue
		}
		stderr.Warnf("%s: %s", name, warning)
		l.warned = append(l.warned, warning)
	}
}

func (l *fileLog) finish() {
	if l.withheld > 0 {
		stderr.Warnf("%s: later pages gave %d more warnings, which -verbose lists", l.in.name, l.withheld)
	}
	total := time.Since(l.start)
	stderr.Detailf("%s: reading and writing took %.3f s of %.3f s", l.in.name, (total - l.denoising).Seconds(), total.Seconds())
}

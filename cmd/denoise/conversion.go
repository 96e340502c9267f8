package main

import (
	"context"
	"io"
	"time"

	"github.com/denoise/denoise/internal/cli/batch"
	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A conversion is one file on its way through a denoiser.
type conversion struct {
	*denoiser
	in       *input
	out      io.Writer
	encoding imageio.EncodeOptions
	slot     *batch.Slot
	log      *fileLog
}

// file denoises every page of job.In into job.Out.
func (d *denoiser) file(ctx context.Context, job batch.Job, format imageio.Format, slot *batch.Slot) error {
	c := &conversion{denoiser: d, slot: slot}
	err := d.files.convert(ctx, job.In, job.Out, format, func(in *input, out io.Writer, encoding imageio.EncodeOptions) error {
		c.in, c.out, c.encoding = in, out, encoding
		return c.run(ctx)
	})
	if err == nil {
		c.log.finish()
	}
	return err
}

func (c *conversion) run(ctx context.Context) (err error) {
	c.encoding.History = history(c.options)
	c.encoding.Depth, err = depthFor(c.options.Output, c.in, c.encoding.Format)
	if err != nil {
		return err
	}
	if err := c.slot.Reserve(ctx, c.in.pageSamples()); err != nil {
		return err
	}
	c.log = newFileLog(c.in)
	c.in.warnOfIdleMosaic(c.options)
	switch several := len(c.in.Pages) > 1; {
	case c.in.Video != nil:
		return c.video(ctx)
	case several && c.frames > 0:
		return c.stack(ctx)
	case several && c.frames == framesUnset:
		stderr.Detailf("%s: each page is denoised by itself; if they show one scene, -frames 3 does better", c.in.name)
	case c.frames > 0 && c.in.Format.IsRaw():
		stderr.Warnf("%s: -frames has no effect on a raw file, which is denoised by itself", c.in.name)
	case c.frames > 0:
		stderr.Warnf("%s: -frames has no effect on one picture; for a burst, give its folder and -out-dir", c.in.name)
	}
	return imageio.Convert(ctx, c.out, c.in.Reader, c.encodeOptions(), func(page int, m *raster.Image) error {
		return c.pageAlone(ctx, page, m)
	})
}

// pageOptions returns the denoiser's options with the file's depth and its present share of the CPUs.
func (c *conversion) pageOptions() pipeline.Options {
	o := c.options
	o.Depth = c.encoding.Depth
	o.Workers = c.slot.Workers()
	return o
}

// encodeOptions returns those of the output with the file's present share of the CPUs.
func (c *conversion) encodeOptions() imageio.EncodeOptions {
	o := c.encoding
	o.Workers = c.slot.Workers()
	return o
}

// countFrame records that one more frame is done, of a total that is 0 if it is not known.
func (c *conversion) countFrame(total int64) {
	c.log.frames++
	share := 0.0
	if total > 0 {
		share = float64(c.log.frames) / float64(total)
	}
	c.slot.AddFrame(share)
}

// pageAlone denoises a page in place, without its neighbours.
func (c *conversion) pageAlone(ctx context.Context, page int, m *raster.Image) error {
	o := c.pageOptions()
	o.Progress = func(done float64) { c.slot.Advance((float64(page) + done) / float64(len(c.in.Pages))) }
	start := time.Now()
	say, err := c.denoisePage(ctx, c.in, m, o)
	if err != nil {
		return fileError{c.log.pageName(page), err}
	}
	c.log.add(page, say, time.Since(start))
	return nil
}

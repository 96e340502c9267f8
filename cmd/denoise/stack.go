package main

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/file/imageio"
)

// stack denoises the sequences of one file's pages. It takes one sequence at a time, however
// the file interleaves them, so that memory does not grow with the channels and slices.
func (c *conversion) stack(ctx context.Context) error {
	sequences, err := c.in.Sequences()
	if err != nil {
		return err
	}
	if len(sequences) == len(c.in.Pages) {
		stderr.Warnf("%s: -frames has no effect, since no two pages of one size and channel follow each other", c.in.name)
	}
	if err := c.reserve(ctx, c.slot, c.in.pageSamples(), false); err != nil {
		return err
	}
	// In this order the fewest pages wait for their turn.
	slices.SortFunc(sequences, func(a, b []int) int { return cmp.Compare(slices.Min(a), slices.Min(b)) })
	return imageio.Write(ctx, c.out, c.in.Reader, c.encodeOptions(), func(w *imageio.Writer) error {
		shelf := newShelf(w.Page)
		defer shelf.close()
		for _, pages := range sequences {
			if !w.Wants(pages[0]) {
				continue
			}
			s := c.sequence(false)
			s.Options = c.pageOptions()
			if err := drive(ctx, c.stackSource(pages, s.Options, shelf), s); err != nil {
				return err
			}
		}
		return nil
	})
}

// stackSource returns the source of some of the file's pages, which go to the shelf when they are done.
func (c *conversion) stackSource(pages []int, o pipeline.Options, shelf *shelf) source {
	return func(ctx context.Context) (task, error) {
		if len(pages) == 0 {
			return task{}, io.EOF
		}
		number := pages[0]
		pages = pages[1:]
		m, err := c.in.Decode(number)
		if err != nil {
			return task{}, err
		}
		done := func(r pipeline.Result) error {
			c.log.add(number, remarksOn(r.Report, o, c.in.Pages[number]), 0)
			c.countFrame(int64(len(c.in.Pages)))
			return shelf.put(number, r.Image)
		}
		name := c.log.pageName(number)
		page, err := c.sequenceMask(m.Meta.Orientation).Page(ctx, m, o)
		return task{page, name, done}, inFile(name, err)
	}
}

package main

import (
	"context"
	"errors"
	"io"
	"sync/atomic"
	"testing"
	"time"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/picture/raster"
)

// idleSequence changes no pixel, but holds pages back like any other.
func idleSequence() pipeline.Sequence {
	s := pipeline.Sequence{Options: pipeline.Defaults(), Frames: 1}
	s.Sigma = pipeline.Sigma{}
	return s
}

// counter is a source of so many pages, which then returns its last error.
type counter struct {
	t     *testing.T
	pages int64
	last  error

	read, done atomic.Int64
	mostAhead  int64
}

func (c *counter) next(context.Context) (task, error) {
	number := c.read.Load()
	if number == c.pages {
		return task{}, c.last
	}
	c.mostAhead = max(c.mostAhead, c.read.Add(1)-c.done.Load())
	m := raster.New(raster.Layout{Width: 8, Height: 8})
	return task{Page: pipeline.Page{Image: m}, done: func(r pipeline.Result) error {
		if number == 0 {
			time.Sleep(100 * time.Millisecond) // a slow output lets reading run as far ahead as it may
		}
		if turn := c.done.Add(1) - 1; turn != number || r.Image != m {
			c.t.Errorf("page %d came in turn %d, or with another's result", number, turn)
		}
		return nil
	}}, nil
}

func TestDriveKeepsTheOrderInBoundedMemory(t *testing.T) {
	s := idleSequence()
	c := &counter{t: t, pages: 600, last: io.EOF}
	check(t, drive(t.Context(), c.next, s, s, s))
	const inHand = 2 // one page is being read, and one is being given its result
	if most := int64(3*(s.Delay()+sparePages) + inHand); c.done.Load() != c.pages || c.mostAhead > most {
		t.Errorf("%d pages are done, and %d were held at once, want at most %d", c.done.Load(), c.mostAhead, most)
	}
}

func TestDriveGivesUpThePagesThatWaitForABadOne(t *testing.T) {
	c := &counter{t: t, pages: 40, last: errors.New("damaged")}
	err := drive(t.Context(), c.next, idleSequence())
	if done := c.done.Load(); err != c.last || done == 0 || done == c.pages {
		t.Errorf("%d pages are done, with the error %v", done, err)
	}
}

func TestDriveStopsReadingOnceWritingFails(t *testing.T) {
	full := errors.New("disk full")
	endless := func(context.Context) (task, error) {
		m := raster.New(raster.Layout{Width: 8, Height: 8})
		return task{Page: pipeline.Page{Image: m}, done: func(pipeline.Result) error { return full }}, nil
	}
	if err := drive(t.Context(), endless, idleSequence()); err != full {
		t.Errorf("error %v", err)
	}
}

package main

import (
	"context"
	"io"

	"golang.org/x/sync/errgroup"

	"github.com/denoise/denoise/internal/engine/pipeline"
)

// A source returns the next page of a burst, a stack or a video, or io.EOF after the last.
// It must return once the context is done.
type source func(context.Context) (task, error)

// A task is a page to denoise, and what becomes of it.
type task struct {
	pipeline.Page
	name string // what an error in taking the page is blamed on; may be empty
	done func(pipeline.Result) error
}

// A track is a sequence at work.
type track struct {
	pipeline.Sequence
	tasks   chan task // one without an image ends the sequence
	results chan pipeline.Result
}

// sparePages is how far reading may run ahead of what a sequence needs. With none, reading
// and denoising would take turns; with many, a slow reader of the output would cost memory.
const sparePages = 2

// drive deals the pages of a source to the sequences in turn, and calls done for each in the
// source's order. Reading, each sequence and done run side by side, so that neither the CPUs
// nor the programs at the ends of a pipe wait. If the source fails, the pages that still
// needed those after them are given up.
func drive(ctx context.Context, next source, sequences ...pipeline.Sequence) error {
	// The room for pages that are read and not yet done bounds the memory. Each of several tracks
	// has room for all their results, since done may be waiting for a page that another holds back.
	room := sequences[0].Delay() + sparePages
	results := room + 1
	if len(sequences) == 1 {
		results = sparePages
	}
	undone := make(chan task, room*len(sequences))
	var tracks []*track
	for _, s := range sequences {
		tracks = append(tracks, &track{s, make(chan task, 1), make(chan pipeline.Result, results)})
	}

	group, ctx := errgroup.WithContext(ctx)
	var readErr error // it cancels nothing, so what gets done before it does not depend on timing
	group.Go(func() error {
		readErr = guard(func() error { return deal(ctx, next, tracks, undone) })
		close(undone)
		for _, t := range tracks {
			close(t.tasks)
		}
		return nil
	})
	for _, t := range tracks {
		group.Go(func() error {
			defer close(t.results)
			return guard(func() error { return t.run(ctx) })
		})
	}
	group.Go(func() error {
		return guard(func() error { return collect(undone, tracks) })
	})
	if err := group.Wait(); err != nil {
		return err
	}
	return readErr
}

// deal hands each task to undone and to its track, and ends the tracks after the last.
func deal(ctx context.Context, next source, tracks []*track, undone chan<- task) error {
	for turn := 0; ctx.Err() == nil; turn++ {
		t, err := next(ctx)
		if err == io.EOF {
			break
		}
		if err != nil {
			return err
		}
		send(ctx, undone, t)
		send(ctx, tracks[turn%len(tracks)].tasks, t)
	}
	for _, t := range tracks {
		send(ctx, t.tasks, task{})
	}
	return ctx.Err()
}

// send does nothing once the context is done.
func send(ctx context.Context, c chan<- task, t task) {
	if ctx.Err() != nil {
		return
	}
	select {
	case c <- t:
	case <-ctx.Done():
	}
}

func (t *track) run(ctx context.Context) error {
	for task := range t.tasks {
		var err error
		if task.Image == nil {
			err = t.End(ctx)
		} else {
			err = t.Push(ctx, task.Page)
		}
		if err != nil {
			return inFile(task.name, err)
		}
		for _, result := range t.Results() {
			select {
			case t.results <- result:
			case <-ctx.Done():
				return ctx.Err()
			}
		}
	}
	return nil
}

// collect gives each task its result, as long as there are any.
func collect(undone <-chan task, tracks []*track) error {
	turn := 0
	for t := range undone {
		result, ok := <-tracks[turn%len(tracks)].results
		if !ok {
			return nil // the track or the source has failed, and says why
		}
		if err := t.done(result); err != nil {
			return err
		}
		turn++
	}
	return nil
}

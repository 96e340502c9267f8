package network

import (
	"context"
	"image"
)

// A client is what uses a network on an image: it makes the features, and applies the output.
type client struct {
	workers int
	// start prepares for an image of this size, and returns its stream. release drops what it made.
	start   func(size image.Point) (*stream, error)
	release func()
	// These are as for stream.process.
	feed, take func(w *workers, rows image.Rectangle)
}

// A slider keeps a client's stream from the first band of an image to the last.
type slider struct {
	stream  *stream
	scratch [][]float32
}

// slide does the next band of an image with the given height, or the first of another.
func (s *slider) slide(ctx context.Context, band image.Rectangle, height int, c client) (err error) {
	if band.Min.Y == 0 {
		s.scratch = newScratch(c.workers)
		if s.stream, err = c.start(image.Pt(band.Dx(), height)); err != nil {
			return err
		}
	}
	w := &workers{ctx, s.scratch}
	s.stream.process(w, band, func(rows image.Rectangle) { c.feed(w, rows) }, func(rows image.Rectangle) { c.take(w, rows) })
	if band.Max.Y == height {
		*s = slider{}
		c.release()
	}
	return ctx.Err()
}

package schedule

import (
	"context"
	"testing"

	"github.com/denoise/denoise/internal/picture/frame"
)

type blank struct{}

func (blank) Read([]frame.Plane)               {}
func (blank) Write([]frame.Plane, *frame.Mask) {}

// mostRowsHeld returns the most rows for which a run has had room at once.
func mostRowsHeld(t *testing.T, frames, height, timeReach int) (most int) {
	l := frame.Layout{Width: 1, Height: height, Channels: []frame.Channel{{}}}
	list := NewList(l.Channels)
	pointwise := func() { list.Add(Stage{Inputs: List{list.Last()}, Output: l.Channels, Rows: func(Job) {}}) }
	pointwise()
	pointwise()
	noisy, band := list.Last(), func(context.Context, Job) error { return nil }
	list.Add(Stage{Inputs: List{noisy}, Output: l.Channels, Reach: Reach{Y: 16}, Band: band})
	list.Add(Stage{Inputs: List{noisy, list.Last()}, Output: l.Channels, Reach: Reach{Y: 20, Time: timeReach}, Band: band, Adds: true})
	pointwise()
	pointwise()

	s := NewStream(Options{})
	s.Progress = func(float64) {
		held := 0
		for _, pix := range s.spares {
			held += cap(pix)
		}
		for _, r := range s.runs {
			for _, n := range r.nodes[:len(list)] {
				if n.buffer != nil {
					held += cap(n.buffer.Planes[0].Pix)
				}
			}
		}
		most = max(most, held)
	}
	for range frames {
		s.add(&frame.Picture{Layout: l, Store: blank{}}, list)
		if err := s.advance(t.Context()); err != nil {
			t.Fatal(err)
		}
	}
	return most
}

func TestRowsHeldAreBounded(t *testing.T) {
	// Only three of the seven frames need a buffer.
	if got, limit := mostRowsHeld(t, 1, 40*BandRows, 0), 3*BandRows+200; got > limit {
		t.Errorf("a tall picture takes %d rows, want at most %d", got, limit)
	}
	if short, long := mostRowsHeld(t, 10, 600, 2), mostRowsHeld(t, 50, 600, 2); long > short || short > 16*600 { // five frames of each of three stages
		t.Errorf("50 frames take %d rows, and 10 frames %d", long, short)
	}
}

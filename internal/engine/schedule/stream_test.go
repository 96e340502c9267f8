package schedule_test

import (
	"context"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/engine/schedule/scheduletest"
	"github.com/denoise/denoise/internal/picture/frame"
)

// Each picture has a list of its own, whose last stage sums the frames within 1.
func TestStreamJoinsListsAndStopsAtCuts(t *testing.T) {
	s := schedule.NewStream(schedule.Options{})
	var frames []frame.Frame
	var finished []int
	for i, width := range []int{2, 2, 2, 2, 2, 3, 3} {
		f := scheduletest.Paint(frame.Layout{Width: width, Height: 1, Channels: []frame.Channel{{}}}, func(_, _, _ int) float32 { return float32(int(1) << i) })
		list := schedule.NewList(f.Channels)
		for range i % 3 {
			list.Add(schedule.Stage{Inputs: schedule.List{list.Last()}, Output: f.Channels, Rows: func(job schedule.Job) { copy(job.Out.Planes[0].Pix, job.In[0].Planes[0].Pix) }})
		}
		list.Add(schedule.Stage{Inputs: schedule.List{list.Last()}, Output: f.Channels, Reach: schedule.Reach{Time: 1}, Adds: true,
			Band: func(_ context.Context, job schedule.Job) error {
				for _, other := range job.Span {
					other.Out.Planes[0].Pix[0] += job.In[0].Planes[0].Pix[0]
				}
				return nil
			}})
		if i == 4 {
			if err := s.Cut(t.Context()); err != nil {
				t.Fatal(err)
			}
		}
		if err := s.Push(t.Context(), scheduletest.Picture(f), list); err != nil {
			t.Fatal(err)
		}
		frames, finished = append(frames, f), append(finished, len(s.Finished()))
	}
	if err := s.Cut(t.Context()); err != nil {
		t.Fatal(err)
	}
	if finished = append(finished, len(s.Finished())); !slices.Equal(finished, []int{0, 0, 1, 1, 2, 1, 0, 2}) {
		t.Errorf("pictures finished after each push: %v", finished)
	}
	for i, want := range []float32{0b11, 0b111, 0b1110, 0b1100, 0b10000, 0b1100000, 0b1100000} {
		if got := frames[i].Planes[0].Pix[0]; got != want {
			t.Errorf("frame %d has the sum %b, want %b", i, int(got), int(want))
		}
	}
}

package schedule_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/engine/schedule/scheduletest"
	"github.com/denoise/denoise/internal/picture/frame"
)

// The test stages work on small whole numbers, so that sums are exact in any order.
const modulus = 251

func spanOf(job schedule.Job) []schedule.Job {
	if job.Span == nil {
		return []schedule.Job{job}
	}
	return job.Span
}

// probe returns what a job's inputs hold at the far ends of a reach around a pixel.
func probe(job schedule.Job, x, y, reach int) float32 {
	sum := 0
	for i, twin := range spanOf(job) {
		for _, f := range twin.In {
			s := f.Channels[0].Subsampling
			for k, at := range []int{max(y-reach, 0), min(y+reach, f.Height-1)} {
				sum += (1 + i + 3*k) * int(f.Planes[0].Row(at >> s.Y)[x>>s.X])
			}
		}
	}
	return float32(sum % modulus)
}

// randomStage returns a stage of any kind that reads the last and perhaps an earlier one.
func randomStage(rng *rand.Rand, list schedule.List, subsampling frame.Subsampling) schedule.Stage {
	s := schedule.Stage{Inputs: []*schedule.Stage{list.Last()}, Output: []frame.Channel{{Subsampling: subsampling}}}
	if rng.IntN(3) == 0 {
		s.Inputs = append(s.Inputs, list[rng.IntN(len(list))])
	}
	if rng.IntN(2) == 0 {
		s.Reach = schedule.Reach{Y: rng.IntN(70), Time: rng.IntN(5) / 2}
	}
	s.Adds = subsampling == frame.Subsampling{} && rng.IntN(4) == 0
	rows := func(job schedule.Job) {
		out, r := job.Out.Planes[0], job.Out.Rect(0, job.Top, job.Bottom)
		for y := r.Min.Y; y < r.Max.Y; y++ {
			for x := range r.Max.X {
				v := probe(job, x<<subsampling.X, y<<subsampling.Y, s.Reach.Y)
				if s.Adds {
					out.Row(max(y-s.Reach.Y, 0))[x] += v
					spanOf(job)[0].Out.Planes[0].Row(y)[x] += 3 * v
					spanOf(job)[len(spanOf(job))-1].Out.Planes[0].Row(y)[x] += 5 * v
					out.Row(min(y+s.Reach.Y, job.Out.Height-1))[x] += 2 * v
				} else {
					out.Row(y)[x] = v
				}
			}
		}
	}
	if s.Adds || s.Reach.Time > 0 || rng.IntN(4) == 0 {
		s.Band = func(_ context.Context, job schedule.Job) error { rows(job); return nil }
	} else {
		s.Rows = rows
	}
	return s
}

func TestAnyListMatchesItsWholeFrameTwin(t *testing.T) {
	for seed := range uint64(150) {
		rng := rand.New(rand.NewPCG(seed, 1))
		l := frame.Layout{Width: 1 + rng.IntN(6), Height: 1 + rng.IntN(3*schedule.BandRows), Channels: []frame.Channel{{}}}
		if seed%25 == 0 {
			l.Width = 100 // so that a band is several jobs
		}
		list := schedule.NewList(l.Channels)
		for range rng.IntN(6) {
			list.Add(randomStage(rng, list, frame.Subsampling{X: rng.IntN(2), Y: rng.IntN(5) / 2}))
			list.Add(randomStage(rng, list, frame.Subsampling{}))
		}
		var frames, originals []frame.Frame
		var pictures []*frame.Picture
		for range 1 + rng.IntN(7) {
			f := scheduletest.Paint(l, func(_, _, _ int) float32 { return float32(rng.IntN(modulus)) })
			originals = append(originals, f.Clone())
			frames, pictures = append(frames, f), append(pictures, scheduletest.Picture(f))
		}
		if _, err := list.Run(t.Context(), pictures, schedule.Options{Workers: 1 + rng.IntN(3)}); err != nil {
			t.Fatal(err)
		}
		for i, want := range scheduletest.Whole(t, list, originals...) {
			if !slices.Equal(frames[i].Planes[0].Pix, want.Planes[0].Pix) {
				t.Fatalf("seed %d: frame %d differs from the twin's", seed, i)
			}
		}
	}
}

func TestProgressErrorsAndCancelling(t *testing.T) {
	l := frame.Layout{Width: 3, Height: 3 * schedule.BandRows, Channels: []frame.Channel{{}}}
	pictures, list := []*frame.Picture{scheduletest.Picture(frame.New(l))}, schedule.NewList(l.Channels)
	var seen []float64
	if _, err := list.Run(t.Context(), pictures, schedule.Options{Progress: func(done float64) { seen = append(seen, done) }}); err != nil ||
		!slices.Equal(seen, []float64{1.0 / 3, 2.0 / 3, 1}) {
		t.Errorf("progress %v, error %v", seen, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := list.Run(ctx, pictures, schedule.Options{Progress: func(float64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v after cancelling", err)
	}
	broken := errors.New("broken")
	list.Add(schedule.Stage{Inputs: list, Output: l.Channels, Band: func(context.Context, schedule.Job) error { return broken }})
	if _, err := list.Run(t.Context(), pictures, schedule.Options{}); err != broken {
		t.Errorf("error %v from a broken stage", err)
	}
}

// Package scheduletest holds the slow and obvious twin of the scheduler, and
// pictures that live in memory.
package scheduletest

import (
	"context"
	"testing"

	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/picture/frame"
)

// Whole runs each stage once on each whole frame, and returns the output of the last.
func Whole(t testing.TB, list schedule.List, frames ...frame.Frame) []frame.Frame {
	t.Helper()
	outputs := map[*schedule.Stage][]frame.Frame{list[0]: frames}
	for _, s := range list[1:] {
		jobs := make([]schedule.Job, len(frames))
		for i, f := range frames {
			job := &jobs[i]
			job.Bottom, job.Out = f.Height, frame.New(frame.Layout{Width: f.Width, Height: f.Height, Channels: s.Output})
			job.Out.Valid = f.Valid
			for _, input := range s.Inputs {
				job.In = append(job.In, schedule.Input{Frame: outputs[input][i]})
			}
			outputs[s] = append(outputs[s], job.Out)
		}
		for i, job := range jobs {
			if reach := s.Reach.Time; reach > 0 {
				job.Span, job.Now = jobs[max(i-reach, 0):min(i+1+reach, len(jobs))], min(i, reach)
			}
			if s.Band == nil {
				s.Rows(job)
			} else if err := s.Band(context.Background(), job); err != nil {
				t.Fatal(err)
			}
		}
	}
	return outputs[list.Last()]
}

// Paint returns a whole frame whose channel c has the samples f(x, y, c).
func Paint(l frame.Layout, f func(x, y, c int) float32) frame.Frame {
	out := frame.New(l)
	for c, p := range out.Planes {
		for i := range p.Pix {
			p.Pix[i] = f(i%p.Stride, i/p.Stride, c)
		}
	}
	return out
}

// Picture returns a picture whose store is a whole frame, with the samples as
// values on the 0-255 scale.
func Picture(f frame.Frame) *frame.Picture {
	return f.Picture(frame.Scale{Origin: make([]float64, len(f.Planes)), Unit: 1, White: 255})
}

package pipeline

import (
	"context"
	"slices"
	"time"

	"github.com/denoise/denoise/internal/engine/planner"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/noise/compare"
	"github.com/denoise/denoise/internal/noise/estimate"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/page"
)

// comparingName is the name under which frames are compared with each other.
const comparingName = "comparing frames"

// A partSequence takes one part of each page of a Sequence through the scheduler: the
// colours, or the bands beside them. Each has its own cuts and its own noise.
type partSequence struct {
	Options
	frames int // how many neighbours each way a group may take patches from
	stream *schedule.Stream

	waiting []*partFrame // for the frames after them, which have a say in their noise
	running []*partFrame

	settled   *settledNoise
	verdicts  []compare.Verdict // on the last frames that were started
	lastSigma float64           // of the last frame that was started
}

// A partFrame is one part of one page, on its way through a partSequence.
type partFrame struct {
	page      *pendingPage
	part      page.Part
	picture   *frame.Picture
	thumbnail *compare.Thumbnail
	cut       bool    // before it
	roughness float64 // the sigma that its flattest blocks would imply; 0 if sigma is given
	report    Report
	outside   bool // it is not in the stream
	done      bool
}

func newPartSequence(o Options, frames int) *partSequence {
	o.Progress = nil
	return &partSequence{Options: o, frames: frames, stream: schedule.NewStream(schedule.Options{Workers: o.Workers})}
}

// push repairs a frame, compares it with the one before, and starts those that need wait no longer.
func (s *partSequence) push(ctx context.Context, f *partFrame) error {
	o := s.Options
	if f.page.Meta.Orientation.Transposes() {
		o.Destripe = o.Destripe.Transposed()
	}
	if err := o.repair(ctx, f.part, f.page.Known, &f.report); err != nil {
		return err
	}

	f.picture = f.part.Picture(f.page.Known)
	if s.frames == 0 {
		f.cut = true
		s.waiting = append(s.waiting, f)
		return s.startWaiting(ctx, 0)
	}

	start := time.Now()
	f.thumbnail = compare.NewThumbnail(f.picture)
	f.cut = f.thumbnail.Since(s.thumbnailBefore(f)).Cut
	if s.Sigma.Auto {
		f.roughness = estimate.Rough(f.picture)
	}
	f.report.time(comparingName, start)
	s.waiting = append(s.waiting, f)
	return s.startWaiting(ctx, lookahead)
}

// thumbnailBefore returns that of the frame before a new one, or nil if none is like it.
func (s *partSequence) thumbnailBefore(f *partFrame) *compare.Thumbnail {
	if len(s.waiting) == 0 {
		return nil
	}
	last := s.waiting[len(s.waiting)-1]
	if last.page.Layout != f.page.Layout {
		return nil
	}
	return last.thumbnail
}

// end finishes every frame.
func (s *partSequence) end(ctx context.Context) error {
	if err := s.startWaiting(ctx, 0); err != nil {
		return err
	}
	defer s.collect()
	return s.stream.Cut(ctx)
}

// startWaiting hands the waiting frames to the scheduler, but for so many.
func (s *partSequence) startWaiting(ctx context.Context, keep int) error {
	for len(s.waiting) > keep {
		f := s.waiting[0]
		s.waiting = slices.Delete(s.waiting, 0, 1)
		s.running = append(s.running, f)
		if err := s.start(ctx, f); err != nil {
			return err
		}
		s.collect()
	}
	return ctx.Err()
}

// start plans a frame, and hands it to the scheduler. One that no neighbour can help is
// denoised at once, as a picture.
func (s *partSequence) start(ctx context.Context, f *partFrame) error {
	scene := s.scene(f)
	model := s.noiseOf(scene)
	verdict := s.judge(scene, model)
	if s.Sigma.Auto && f.picture.Video {
		model = raised(model, verdict)
		f.report.Noise = model
	}
	if err := f.fill(model); err != nil {
		return err
	}
	request := s.request(f.picture, model)
	request.Dilution = f.page.Dilution
	alone := f.cut && len(scene) == 1 || !planner.NeighboursHelp(f.picture, verdict.Shared)

	// A group takes all its patches to be equally noisy, so a jump parts frames as a cut does.
	jumps := isJump(s.lastSigma, assumedSigma(request))
	s.lastSigma = assumedSigma(request)
	f.outside = alone || f.page.MeasureOnly || isNegligible(request)
	if f.cut || jumps || f.outside {
		if err := s.stream.Cut(ctx); err != nil {
			return err
		}
	}
	switch {
	case f.page.MeasureOnly:
		return nil
	case f.outside:
		return s.denoise(ctx, request, &f.report)
	}

	request.Neighbours = &planner.Neighbours{Frames: s.frames, Odd: s.settled.served%2 == 0, Shared: verdict.Shared, Anchor: s.settled.anchor}
	near := withoutFarPixels(request)
	list, err := f.report.plan(request).List(near, s.Workers)
	if err != nil {
		return err
	}
	return s.stream.Push(ctx, near, list)
}

// fill fills the frame's missing pixels, if it has any and is to be denoised.
func (f *partFrame) fill(model *noise.Model) error {
	if f.page.Fill == nil || f.page.MeasureOnly {
		return nil
	}
	start := time.Now()
	if err := f.page.Fill(f.part, model); err != nil {
		return err
	}
	f.report.time("filling in", start)
	filled := f.part.Picture(nil)
	if len(filled.Channels) == len(model.Spectra) { // or the model does not describe it
		f.picture = filled
	}
	return nil
}

// collect marks the frames that the scheduler has finished.
func (s *partSequence) collect() {
	finished := s.stream.Finished()
	for len(s.running) > 0 && (s.running[0].outside || len(finished) > 0) {
		f := s.running[0]
		s.running = slices.Delete(s.running, 0, 1)
		if !f.outside {
			f.report.Timings = append(f.report.Timings, finished[0]...)
			finished = finished[1:]
		}
		f.done = true
	}
}

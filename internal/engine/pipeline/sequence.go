package pipeline

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/noise/compare"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A Sequence denoises pages that follow each other in time or depth, each with the help
// of its neighbours. It holds a bounded number of them. Set its fields before the first Push.
type Sequence struct {
	Options     // but for Progress
	Frames  int // how many neighbours each way a group may take patches from

	// First is the number of the first page, if the sequence starts earlier; see Context.
	First int
	// Passes, if set, replaces the preset's passes across frames.
	Passes preset.Steps

	stream   *schedule.Stream
	key      *key
	last     *member
	waiting  []*member // for the frames after them, which have a say in their noise
	recent   []compare.Differences
	previous float64 // the sigma of the last frame that was started
	running  []*member
	done     []Result
}

// A Page is one input of a Sequence.
type Page struct {
	*raster.Image

	// Known and Fill are for a page with missing pixels. The repairs and the estimate pass
	// over the holes of Known, and Fill then fills them, given the noise.
	Known *frame.Mask
	Fill  func(*page.Draft, *noise.Model) error
	// Quieter is the share by which the filled pixels lessen the noise of a patch.
	Quieter float64

	// MeasureOnly says that the page is there only for what it tells of the noise. It is not denoised.
	MeasureOnly bool
}

// A Result is a page that is done, as by DenoisePage.
type Result struct {
	*raster.Image
	Report
}

// A member is a page on its way through a Sequence.
type member struct {
	Page
	number      int
	draft       *page.Draft
	picture     *frame.Picture
	thumbnail   *compare.Thumbnail
	cut         bool // before it
	differences compare.Differences
	report      Report
	idle        bool // it is not in the stream
}

// Context returns what a part of a sequence needs to give the same results as the whole.
// For the pages from first up to end, push those from start up to stop that exist, and
// give MeasureOnly to those before work.
func (s *Sequence) Context(first, end int) (start, work, stop int) {
	work = max(first-s.passes(1).Influence(s.Frames), 0)
	return max(max(work-1, 0)/stretch*stretch-levelReach, 0), work, end + s.Delay()
}

// Delay returns the most pages that must follow one before it is done.
func (s *Sequence) Delay() int { return s.passes(1).Influence(s.Frames) + levelReach }

func (s *Sequence) passes(sigma float64) preset.Steps {
	if s.Passes != nil {
		return s.Passes
	}
	return s.Preset.Passes(sigma)
}

// Push takes the next page, which the Sequence changes in place, and does all that the
// pages so far allow. After an error the Sequence is of no use.
func (s *Sequence) Push(ctx context.Context, p Page) (err error) {
	if s.stream == nil {
		if err := s.Check(); err != nil {
			return err
		}
		if s.Frames < 0 || s.Frames > preset.MostFrames || s.Frames > 0 && s.Preset == preset.Paper {
			return errors.New("the preset cannot use so many frames")
		}
		s.stream = schedule.NewStream(schedule.Options{Workers: s.Workers})
	}
	m := &member{Page: p, number: s.First, draft: page.NewDraft(p.Image, s.Output, s.Destripe != "")}
	o := s.Options
	if p.Meta.Orientation.Transposes() {
		o.Destripe = o.Destripe.Transposed()
	}
	if m.report, err = o.repair(ctx, m.draft, p.Known); err != nil {
		return err
	}

	start := time.Now()
	m.picture = m.draft.Picture(p.Known)
	m.thumbnail = compare.NewThumbnail(m.picture)
	var before *compare.Thumbnail
	if s.last != nil {
		if m.number = s.last.number + 1; s.last.picture != nil && s.last.Layout == p.Layout {
			before = s.last.thumbnail
		}
	}
	change := m.thumbnail.Since(before)
	if m.cut = change.Cut; s.Sigma.Auto {
		m.differences = change.Differences()
	}
	m.report.time("comparing frames", start)
	s.last, s.waiting = m, append(s.waiting, m)
	return s.start(ctx, levelReach)
}

// End finishes every page.
func (s *Sequence) End(ctx context.Context) error {
	if s.stream == nil {
		return nil
	}
	if err := s.start(ctx, 0); err != nil {
		return err
	}
	defer s.collect()
	return s.stream.Cut(ctx)
}

// All denoises a whole sequence that is in memory.
func (s *Sequence) All(ctx context.Context, pages []*raster.Image) ([]Result, error) {
	for _, m := range pages {
		if err := s.Push(ctx, Page{Image: m}); err != nil {
			return nil, err
		}
	}
	err := s.End(ctx)
	return s.Results(), err
}

// Results returns the pages that have been done since the last call. They come in order.
func (s *Sequence) Results() (results []Result) {
	results, s.done = s.done, nil
	return results
}

// start hands the waiting frames to the scheduler, but for so many.
func (s *Sequence) start(ctx context.Context, keep int) error {
	for len(s.waiting) > keep {
		m := s.waiting[0]
		s.waiting, s.running = slices.Delete(s.waiting, 0, 1), append(s.running, m)
		if err := s.startFrame(ctx, m); err != nil {
			return err
		}
		s.collect()
	}
	return ctx.Err()
}

func (s *Sequence) startFrame(ctx context.Context, m *member) error {
	model, err := s.follow(ctx, m)
	if err != nil {
		return err
	}
	p, sigma := m.picture, model.Sigma()*s.Strength
	if m.Fill != nil && !m.MeasureOnly {
		start := time.Now()
		if err := m.Fill(m.draft, model); err != nil {
			return err
		}
		m.report.time("filling in", start)
		if p = m.draft.Picture(nil); len(p.Channels) != len(model.Spectra) {
			p = m.picture
		}
	}
	// A group takes all its patches to be equally noisy.
	jumps := sigma > levelJump*s.previous || s.previous > levelJump*sigma
	s.previous = sigma
	m.idle = m.MeasureOnly || sigma*p.Scale.Step()/p.Scale.Unit < leastSigma
	if m.cut || jumps || m.idle {
		if err := s.stream.Cut(ctx); err != nil || m.idle {
			return err
		}
	}

	start := time.Now()
	survey, picture := surveyOf(p), withoutFarPixels(p, sigma)
	m.report.time("survey", start)
	o := s.Options
	o.Strength *= 1 - m.Quieter
	plan := Given{}.plan(picture, model, survey, o, s.key.weakened)
	if alone := m.cut && (len(s.waiting) == 0 || s.waiting[0].cut); s.Frames > 0 && !alone {
		contrast := contrastGain(survey.spread()/p.Scale.Step(), s.Sigma.Auto)
		plan = plan.InSequence(s.passes(sigma*contrast), s.Frames, p.Scale, s.key.anchor)
		if pilot := plan.Steps.Pilot(); s.Stride == 0 && s.Preset != preset.Best { // the passes need little from it
			pilot.Stride = max(pilot.Stride, pilot.Size/2)
			plan.Steps = plan.Steps.WithPilot(pilot)
		}
	}
	m.report.Sigma, m.report.Steps, m.report.Weakened = sigma, plan.Steps, s.key.weakened
	m.report.Patches = len(plan.Spectra) * plan.Steps.Pilot().Patches(p.Width, p.Height)
	list, err := plan.List(picture)
	if err != nil {
		return err
	}
	return s.stream.Push(ctx, picture, list)
}

// collect makes results of the frames that the scheduler has finished.
func (s *Sequence) collect() {
	finished := s.stream.Finished()
	for len(s.running) > 0 && (s.running[0].idle || len(finished) > 0) {
		m := s.running[0]
		if !m.idle {
			m.report.Timings, finished = append(m.report.Timings, finished[0]...), finished[1:]
		}
		m.report.Loss, m.picture = m.draft.Finish(), nil
		s.running, s.done = slices.Delete(s.running, 0, 1), append(s.done, Result{m.Image, m.report})
	}
}

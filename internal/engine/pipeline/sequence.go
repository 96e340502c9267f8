package pipeline

import (
	"context"
	"errors"
	"slices"

	"github.com/denoise/denoise/internal/engine/planner"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A Sequence denoises pages that follow each other in time or depth, each with the help
// of its neighbours. It holds a bounded number of them. Set its fields before the first Push.
type Sequence struct {
	Options     // but for Progress
	Frames  int // how many neighbours each way a group may take patches from; with none, each page is a picture

	// First is the number of the first page, if the sequence starts earlier; see Context.
	First int

	pushed  int
	repeats repeats
	parts   []*partSequence // that of the colours, and that of any bands beside them
	pending []*pendingPage
	done    []Result
}

// A Page is one input of a Sequence.
type Page struct {
	*raster.Image

	// Known and Fill are for a page with missing pixels. The repairs and the estimate pass
	// over the holes of Known, and Fill then fills them, given the noise.
	Known *frame.Mask
	Fill  func(page.Part, *noise.Model) error
	// Dilution is the share by which the filled pixels lessen the noise of a patch.
	Dilution float64

	// MeasureOnly says that the page is there only for what it tells of the noise. It is not denoised.
	MeasureOnly bool
}

// A Result is a page that is done, as by DenoisePage.
type Result struct {
	*raster.Image
	Report
}

// A pendingPage is a page that has been pushed, and is not yet a Result.
type pendingPage struct {
	Page
	number  int
	draft   *page.Draft
	parts   []*partFrame    // the first has the colours
	repeats []*raster.Image // the pages after it that show it again
}

// Context returns what a stretch of a sequence needs to give the same results as the whole.
// For the pages from first up to end, push those from start up to stop that exist, and
// give MeasureOnly to those before work.
func (s *Sequence) Context(first, end int) (start, work, stop int) {
	if s.Frames == 0 {
		return first, first, end
	}
	// A repeat has the result of an earlier page, and may be the first of a stretch.
	work = max(first-mostShowings*(s.influence()+1), 0)
	settled := max(work-mostShowings*verdictFrames, 0) / estimateLife * estimateLife
	return max(settled-2*mostShowings, 0), work, end + s.Delay()
}

// Held returns the most frames that are at work at a time. Repeats of them take no memory.
func (s *Sequence) Held() int {
	if s.Frames == 0 {
		return 1
	}
	return s.influence() + lookahead + 1
}

// Delay returns the most pages that must follow one before it is done. Unless frames are
// repeated, it is less than Held.
func (s *Sequence) Delay() int { return mostShowings * (s.Held() - 1) }

func (s *Sequence) influence() int { return planner.Influence(s.Preset, s.Overrides, s.Frames) }

// Push takes the next page, which the Sequence changes in place, and does all that the
// pages so far allow. After an error the Sequence is of no use.
func (s *Sequence) Push(ctx context.Context, p Page) error {
	if err := s.Check(); err != nil {
		return err
	}
	if s.Frames < 0 || s.Frames > preset.MostFrames || s.Frames > 0 && s.Preset == preset.Paper {
		return errors.New("the preset cannot use so many frames")
	}
	// Only the first page is searched for a mosaic, so that no odd frame can end a long video.
	if s.toldMosaic(p.Image) != nil || s.pushed == 0 && s.MosaicOf(p.Image, p.Known) != nil {
		return errMosaicSequence
	}
	number := s.First + s.pushed
	s.pushed++
	if s.Frames > 0 && s.repeats.isRepeat(p.Image) {
		shown := s.pending[len(s.pending)-1] // it waits for the frames after it
		shown.repeats = append(shown.repeats, p.Image)
		p.Pix = nil
		return nil
	}
	pending := &pendingPage{Page: p, number: number, draft: s.newDraft(p.Image)}
	for _, part := range pending.draft.Parts() {
		pending.parts = append(pending.parts, &partFrame{page: pending, part: part})
	}
	s.pending = append(s.pending, pending)
	for len(s.parts) < len(pending.parts) {
		s.parts = append(s.parts, newPartSequence(s.Options, s.Frames))
	}
	return s.advance(ctx, pending.parts)
}

// End finishes every page.
func (s *Sequence) End(ctx context.Context) error {
	s.repeats.showings = 0
	return s.advance(ctx, nil)
}

// advance gives each part's sequence its next frame, and ends those that get none. The
// colours come last, as they do in a picture.
func (s *Sequence) advance(ctx context.Context, frames []*partFrame) error {
	defer s.collect()
	for i, part := range slices.Backward(s.parts) {
		var err error
		if i < len(frames) {
			err = part.push(ctx, frames[i])
		} else {
			err = part.end(ctx)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// collect makes results of the pages whose parts are all done.
func (s *Sequence) collect() {
	isBusy := func(f *partFrame) bool { return !f.done }
	for len(s.pending) > 0 && !slices.ContainsFunc(s.pending[0].parts, isBusy) {
		p := s.pending[0]
		s.pending = slices.Delete(s.pending, 0, 1)
		report := p.parts[0].report
		report.Loss = p.draft.Finish()
		s.done = append(s.done, Result{p.Image, report})
		report.Patches, report.Timings = 0, nil
		for _, repeat := range p.repeats {
			showAgain(repeat, p.Image)
			s.done = append(s.done, Result{repeat, report})
		}
	}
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
func (s *Sequence) Results() []Result {
	results := s.done
	s.done = nil
	return results
}

package schedule

import (
	"context"
	"slices"
	"time"

	"github.com/denoise/denoise/internal/picture/frame"
)

// A Stream takes a sequence of unknown length through the stages. Each picture
// brings its own list, and so its own scale and noise. The stages that reach in time
// are the twins of those of the picture before, in their order, if they agree in shape
// and reach; if not, there is a cut between the two.
type Stream struct {
	Options // Progress is told the number of pictures done, with a fraction

	runs     []*run // those not finished, in order
	last     *run
	spares   spares
	finished [][]Timing
	count    int // of all that have finished
}

// NewStream returns a stream without pictures.
func NewStream(o Options) *Stream { return &Stream{Options: o} }

// Push adds a picture, and does all that the pictures so far allow. It uses up the
// list. A picture's valid pixels are replaced with the result by the time that
// Finished counts it. After an error the stream is of no use.
func (s *Stream) Push(ctx context.Context, p *frame.Picture, l List) error {
	s.add(p, l).spent = true
	return s.advance(ctx)
}

// Cut finishes every picture. Those that follow are no neighbours of theirs.
func (s *Stream) Cut(ctx context.Context) error {
	if s.last != nil {
		s.last.open, s.last = false, nil
	}
	return s.advance(ctx)
}

// Finished returns the timings of each picture that has finished since the last call.
// Pictures finish in order.
func (s *Stream) Finished() (timings [][]Timing) {
	timings, s.finished = s.finished, nil
	return timings
}

func (s *Stream) add(p *frame.Picture, l List) *run {
	r := newRun(s, l, p)
	if s.last != nil {
		s.last.open = false
		if before, now := s.last.inTime(), r.inTime(); slices.EqualFunc(before, now, areTwins) {
			for i, n := range now {
				n.before, before[i].after = before[i], n
			}
		}
	}
	s.runs, s.last = append(s.runs, r), r
	return r
}

// inTime returns the nodes that reach in time.
func (r *run) inTime() []*node {
	return slices.DeleteFunc(slices.Clone(r.nodes), func(n *node) bool { return n.Reach.Time == 0 })
}

func areTwins(a, b *node) bool {
	sameShape := func(a, b *node) bool {
		return a.layout.Width == b.layout.Width && a.layout.Height == b.layout.Height &&
			slices.EqualFunc(a.Output, b.Output, func(a, b frame.Channel) bool { return a.Subsampling == b.Subsampling })
	}
	return a.Reach.Time == b.Reach.Time && a.Adds == b.Adds && sameShape(a, b) && slices.EqualFunc(a.inputs, b.inputs, sameShape)
}

// advance works until nothing can move. It always takes the oldest picture that can,
// since that frees buffers.
func (s *Stream) advance(ctx context.Context) error {
	for i := 0; i < len(s.runs); i++ {
		moved, err := s.runs[i].round(ctx)
		if err != nil {
			return err
		}
		if !moved {
			continue
		}
		first := s.runs[0]
		if s.Progress != nil {
			s.Progress(float64(s.count) + float64(first.sink().done)/float64(first.picture.Height))
		}
		i = -1
		for len(s.runs) > 0 && s.runs[0].isFinished() {
			s.retire()
		}
	}
	return nil
}

// isFinished reports whether the picture is written, and no neighbour needs its frames.
func (r *run) isFinished() bool {
	return r.sink().done == r.picture.Height && !slices.ContainsFunc(r.inTime(), func(n *node) bool { return !n.spanHasRun() })
}

// retire forgets the oldest picture.
func (s *Stream) retire() {
	r := s.runs[0]
	for _, n := range r.nodes {
		n.release()
	}
	for _, n := range r.inTime() {
		if n.after != nil {
			n.after.before = nil
		}
	}
	s.runs, s.finished, s.count = slices.Delete(s.runs, 0, 1), append(s.finished, r.timings), s.count+1
}

// span returns the twins in the node's reach with itself, in order, and whether no
// more can come.
func (n *node) span() (span []*node, complete bool) {
	span = []*node{n}
	for d := 0; d < n.Reach.Time && span[0].before != nil; d++ {
		span = slices.Insert(span, 0, span[0].before)
	}
	for range n.Reach.Time {
		last := span[len(span)-1]
		if last.after == nil {
			return span, !last.run.open
		}
		span = append(span, last.after)
	}
	return span, true
}

// spanHasRun reports whether all that read the node's inputs, or add to it, have done so.
// Twins run in order, so the last tells.
func (n *node) spanHasRun() bool {
	span, complete := n.span()
	return complete && span[len(span)-1].next > 0
}

// advanceInTime runs a node once the inputs of its span are whole. It then hands on the
// result a band at a time, so that later stages need no whole frames.
func (r *run) advanceInTime(ctx context.Context, n *node) error {
	height := r.picture.Height
	if n.next > 0 {
		if !n.Adds || n.spanHasRun() {
			n.done = min(n.done+r.band, height)
		}
		return nil
	}
	span, complete := n.span()
	if !complete || n.before != nil && n.before.next == 0 || slices.ContainsFunc(span, func(twin *node) bool { return twin.ready() < height }) {
		return nil
	}
	defer r.time(n.Name, time.Now())
	jobs, now := make([]Job, len(span)), slices.Index(span, n)
	for i, twin := range span {
		var out frame.Frame
		if n.Adds || twin == n {
			out = twin.extend(height).Frame
		}
		jobs[i] = twin.run.job(twin, 0, 0, height, out)
	}
	job := jobs[now]
	job.Span, job.Now, n.next = jobs, now, height
	return n.Band(ctx, job)
}

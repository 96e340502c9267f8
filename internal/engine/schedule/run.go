package schedule

import (
	"context"
	"slices"
	"time"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/picture/frame"
)

const (
	// The source advances by a band at a time. Its size sets the memory in use, and must
	// not follow the number of workers, since it orders the sums. It has up to BandRows, in
	// multiples of the side of a group pass's tiles, and about bandPixels: enough such tiles
	// for many cores.
	bandUnit   = 96
	BandRows   = 3 * bandUnit
	bandPixels = 384 << 10

	// jobPixels is the size of a job for Stage.Rows: the frames of a few fused
	// stages then fit the second-level cache.
	jobPixels = 8 << 10
)

// The names under which reading and writing a picture are timed. A pointwise
// stage next to either should take the same name, since it is fused to it.
const (
	SourceName = "to planes"
	SinkName   = "from planes"
)

// Options says how to run a list.
type Options struct {
	Workers  int                // 0 means GOMAXPROCS; the result does not depend on it
	Progress func(done float64) // if set, is told the fraction done
}

// A Timing is the wall time that the stages of one name took.
type Timing struct {
	Name string
	Time time.Duration
}

// A run takes one picture through its list.
type run struct {
	stream  *Stream
	picture *frame.Picture
	nodes   []*node
	band    int // rows
	align   int // rows are taken in multiples of this, so that no sample is split
	timings []Timing

	// spent says that the list serves this picture alone, so that a stage which is done
	// may let go of its workspaces.
	spent bool
	// open says that the next picture, which may be a neighbour, has yet to come.
	open bool
}

// Run takes pictures of one layout, a sequence in time, through the list, and
// replaces their valid pixels with the result. After an error they are partly done.
func (l List) Run(ctx context.Context, pictures []*frame.Picture, o Options) ([]Timing, error) {
	s := NewStream(o)
	if o.Progress != nil {
		s.Progress = func(done float64) { o.Progress(done / float64(len(pictures))) }
	}
	for _, p := range pictures {
		s.add(p, l)
		if err := s.advance(ctx); err != nil {
			return nil, err
		}
	}
	if err := s.Cut(ctx); err != nil {
		return nil, err
	}
	var all run
	for _, t := range slices.Concat(s.Finished()...) {
		all.addTime(t)
	}
	return all.timings, nil
}

func newRun(s *Stream, l List, picture *frame.Picture) *run {
	r := &run{stream: s, picture: picture, align: 1, open: true}
	r.band = min(max(bandPixels/max(picture.Width, 1)/bandUnit, 1)*bandUnit, BandRows)
	r.nodes = link(r, l, pool.Size(s.Workers))
	for _, s := range l {
		for _, c := range s.Output {
			r.align = max(r.align, 1<<c.Subsampling.Y)
		}
	}
	for _, n := range r.nodes {
		n.findLag()
	}
	return r
}

func (r *run) sink() *node { return r.nodes[len(r.nodes)-1] }

// isShort reports whether a band and its margins would be most of the picture. That then
// goes through each stage whole, and later stages use the memory of earlier ones.
func (r *run) isShort() bool { return r.picture.Height <= r.band+2*r.sink().lag }

// round advances each node once, and reports whether any has moved.
func (r *run) round(ctx context.Context) (moved bool, err error) {
	for _, n := range r.nodes {
		next, done := n.next, n.done
		if n.Reach.Time > 0 {
			err = r.advanceInTime(ctx, n)
		} else {
			err = r.advance(ctx, n)
		}
		if err != nil {
			return false, err
		}
		moved = moved || n.next != next || n.done != done
		if r.spent && n.next == r.picture.Height {
			n.Band = nil
		}
		for _, input := range n.inputs { // so that the next nodes can take their memory
			input.release()
		}
	}
	for _, n := range r.nodes {
		n.release()
	}
	return moved, nil
}

// advance takes a node as far down the frame as it can go.
func (r *run) advance(ctx context.Context, n *node) error {
	if n.fused && len(n.inputs) > 0 {
		n.done = n.ready()
		return nil
	}
	top, bottom := n.next, min(n.next+r.band, r.picture.Height)
	if r.isShort() {
		bottom = r.picture.Height
	}
	if len(n.inputs) > 0 {
		bottom = min(bottom, r.above(n.ready(), n.Reach.Y+n.Reach.Below))
	}
	if bottom <= top {
		return nil
	}
	n.next, n.done = bottom, bottom
	if n.Adds {
		n.done = r.above(bottom, n.Reach.Y)
	}
	if n.fused {
		return nil
	}
	defer r.time(n.Name, time.Now())
	return r.compute(ctx, n, top, bottom)
}

// above returns the row that lies the given reach above row y, or the end of the
// frame if y is not before that.
func (r *run) above(y, reach int) int {
	if y >= r.picture.Height {
		return r.picture.Height
	}
	return max(y-reach, 0) / r.align * r.align
}

// compute fills rows of the node's buffer.
func (r *run) compute(ctx context.Context, n *node, top, bottom int) error {
	spread := 0
	if n.Adds {
		spread = n.Reach.Y
	}
	out := n.extend(min(bottom+spread, r.picture.Height))
	if n.Band != nil {
		return n.Band(ctx, r.job(n, 0, top, bottom, out.Band(top-spread, bottom+spread)))
	}
	rows := pool.CeilDiv(pool.CeilDiv(jobPixels, n.layout.Width), r.align) * r.align
	return pool.Run(ctx, r.stream.Workers, pool.CeilDiv(bottom-top, rows), func(worker, i int) {
		from, to := top+i*rows, min(top+(i+1)*rows, bottom)
		r.rows(n, worker, from, to, out.Band(from, to))
	})
}

// rows computes a few rows of a node that has no Band.
func (r *run) rows(n *node, worker, top, bottom int, out frame.Frame) {
	job := r.job(n, worker, top, bottom, out)
	switch n {
	case r.nodes[0]:
		r.picture.Store.Read(out.Planes)
	case r.sink():
		r.picture.Store.Write(job.In[0].Planes, r.picture.Valid)
	default:
		n.Rows(job)
	}
}

// job gathers the inputs of a node, and computes those that are fused.
func (r *run) job(n *node, worker, top, bottom int, out frame.Frame) Job {
	job := Job{Top: top, Bottom: bottom, In: make([]Input, len(n.inputs)), Out: out}
	for i, input := range n.inputs {
		if input.fused {
			job.In[i].Frame = r.fusedRows(input, worker, top, bottom)
		} else {
			job.In[i].Frame = input.buffer.Band(top-n.Reach.Y, bottom+n.Reach.Y+n.Reach.Below)
		}
	}
	return job
}

func (r *run) fusedRows(n *node, worker, top, bottom int) frame.Frame {
	if n.scratch[worker] == nil {
		n.scratch[worker] = new(spares).newBuffer(n.layout, bottom-top)
	}
	b := n.scratch[worker]
	b.Valid = r.picture.Valid
	b.restart(top)
	b.extend(bottom, false)
	r.rows(n, worker, top, bottom, b.Frame)
	return b.Frame
}

func (r *run) time(name string, start time.Time) { r.addTime(Timing{name, time.Since(start)}) }

func (r *run) addTime(more Timing) {
	i := slices.IndexFunc(r.timings, func(t Timing) bool { return t.Name == more.Name })
	if i < 0 {
		i, r.timings = len(r.timings), append(r.timings, Timing{Name: more.Name})
	}
	r.timings[i].Time += more.Time
}

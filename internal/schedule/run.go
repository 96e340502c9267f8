package schedule

import (
	"context"
	"slices"
	"time"

	"github.com/denoise/denoise/internal/frame"
	"github.com/denoise/denoise/internal/pool"
)

const (
	// BandRows is how far the source advances at a time. It sets the memory in use,
	// and must not follow the number of workers, since it orders the sums.
	BandRows = 256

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

// A run takes one sequence of pictures through a list.
type run struct {
	Options
	pictures []*frame.Picture
	height   int
	nodes    []*node
	align    int // rows are taken in multiples of this, so that no sample is split
	room     int // the rows that a buffer needs
	timings  []Timing
}

// Run takes pictures of one layout, a sequence in time, through the list, and
// replaces their valid pixels with the result. After an error they are partly done.
func (l List) Run(ctx context.Context, pictures []*frame.Picture, o Options) ([]Timing, error) {
	r := newRun(l, pictures, o)
	err := r.finish(ctx)
	return r.timings, err
}

func newRun(l List, pictures []*frame.Picture, o Options) *run {
	layout := pictures[0].Layout
	r := &run{Options: o, pictures: pictures, height: layout.Height, nodes: link(l, layout, pool.Size(o.Workers)), align: 1, room: BandRows}
	for _, s := range l {
		for _, c := range s.Output {
			r.align = max(r.align, 1<<c.Subsampling.Y)
		}
	}
	for _, s := range l {
		if s.Reach.Y > 0 {
			r.room += 2 * (s.Reach.Y + r.align)
		}
	}
	return r
}

func (r *run) finish(ctx context.Context) error {
	sink, rows := r.nodes[len(r.nodes)-1], len(r.pictures)*r.height
	for sink.done < rows {
		for _, n := range r.nodes {
			if err := r.advance(ctx, n); err != nil {
				return err
			}
		}
		for _, n := range r.nodes {
			n.release()
		}
		if r.Progress != nil {
			r.Progress(float64(sink.done) / float64(rows))
		}
	}
	return nil
}

// advance takes a node as far down its present frame as it can go.
func (r *run) advance(ctx context.Context, n *node) error {
	if n.fused && len(n.inputs) > 0 {
		n.done = n.ready()
		return nil
	}
	t, top := n.next/r.height, n.next%r.height
	if t == len(r.pictures) {
		return nil
	}
	bottom := min(top+BandRows, r.height)
	if len(n.inputs) > 0 {
		latest := min(t+n.Reach.Time, len(r.pictures)-1)
		bottom = r.above(n.ready()-latest*r.height, n.Reach.Y)
	}
	if bottom <= top {
		return nil
	}
	n.next, n.done = t*r.height+bottom, t*r.height+bottom
	if n.Adds {
		n.done = t*r.height + r.above(bottom, n.Reach.Y)
	}
	if n.fused {
		return nil
	}
	defer r.time(n.Name, time.Now())
	return r.compute(ctx, n, t, top, bottom)
}

// above returns the row of a frame that lies the given reach above row y, or the
// end of the frame if y is not before that.
func (r *run) above(y, reach int) int {
	if y >= r.height {
		return r.height
	}
	return max(y-reach, 0) / r.align * r.align
}

// compute fills rows of frame t in the node's buffer.
func (r *run) compute(ctx context.Context, n *node, t, top, bottom int) error {
	if n.buffers[t] == nil {
		n.buffers[t] = newBuffer(n.layout, r.room)
		n.buffers[t].Valid = r.pictures[t].Valid
	}
	out, spread := n.buffers[t], 0
	if n.Adds {
		spread = n.Reach.Y
	}
	out.extend(min(bottom+spread, r.height), n.Adds)
	if n.Band != nil {
		return n.Band(ctx, r.job(n, 0, t, top, bottom, out.Band(top-spread, bottom+spread)))
	}
	rows := pool.CeilDiv(pool.CeilDiv(jobPixels, n.layout.Width), r.align) * r.align
	return pool.Run(ctx, r.Workers, pool.CeilDiv(bottom-top, rows), func(worker, i int) {
		from, to := top+i*rows, min(top+(i+1)*rows, bottom)
		r.rows(n, worker, t, from, to, out.Band(from, to))
	})
}

// rows computes a few rows of a node that has no Band.
func (r *run) rows(n *node, worker, t, top, bottom int, out frame.Frame) {
	job, picture := r.job(n, worker, t, top, bottom, out), r.pictures[t]
	switch n {
	case r.nodes[0]:
		picture.Store.Read(out.Planes)
	case r.nodes[len(r.nodes)-1]:
		picture.Store.Write(job.In[0].Planes, picture.Valid)
	default:
		n.Rows(job)
	}
}

// job gathers the inputs of a node, and computes those that are fused.
func (r *run) job(n *node, worker, t, top, bottom int, out frame.Frame) Job {
	job := Job{Top: top, Bottom: bottom, In: make([]Input, len(n.inputs)), Out: out}
	for i, input := range n.inputs {
		in := &job.In[i]
		if input.fused {
			in.Frame = r.fusedRows(input, worker, t, top, bottom)
			continue
		}
		band := func(t int) frame.Frame { return input.buffers[t].Band(top-n.Reach.Y, bottom+n.Reach.Y) }
		in.Frame = band(t)
		for d := 1; d <= n.Reach.Time; d++ {
			if t-d >= 0 {
				in.Before = append(in.Before, band(t-d))
			}
			if t+d < len(r.pictures) {
				in.After = append(in.After, band(t+d))
			}
		}
	}
	return job
}

func (r *run) fusedRows(n *node, worker, t, top, bottom int) frame.Frame {
	if n.scratch[worker] == nil {
		n.scratch[worker] = newBuffer(n.layout, bottom-top)
	}
	b := n.scratch[worker]
	b.Valid = r.pictures[t].Valid
	b.restart(top)
	b.extend(bottom, false)
	r.rows(n, worker, t, top, bottom, b.Frame)
	return b.Frame
}

func (r *run) time(name string, start time.Time) {
	i := slices.IndexFunc(r.timings, func(t Timing) bool { return t.Name == name })
	if i < 0 {
		i, r.timings = len(r.timings), append(r.timings, Timing{Name: name})
	}
	r.timings[i].Time += time.Since(start)
}

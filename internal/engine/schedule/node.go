package schedule

import (
	"slices"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/picture/frame"
)

// A node is what the scheduler knows of a stage of one picture.
type node struct {
	*Stage
	run             *run
	layout          frame.Layout
	inputs, readers []*node

	// A fused node has no buffers. Its reader computes the few rows that it needs
	// in a worker's scratch, where they stay in the cache.
	fused   bool
	scratch []*buffer // by worker

	buffer *buffer // nil before the first row, and after the last is read
	whole  bool    // it keeps all rows, for a stage that reaches in time

	// For a stage that reaches in time: its twins in the neighbouring frames, if any.
	before, after *node

	next int // the first row not yet worked on
	done int // the rows before this are final
	lag  int // how far next stays behind the source
}

// link returns the nodes of a list, and after them one for the sink, which
// writes the result.
func link(r *run, list List, workers int) []*node {
	var nodes []*node
	sink := &Stage{Name: SinkName, Inputs: []*Stage{list.Last()}}
	for _, s := range append(slices.Clip(list), sink) {
		n := &node{Stage: s, run: r, layout: r.picture.Layout, scratch: make([]*buffer, workers), whole: s.Reach.Time > 0}
		n.layout.Channels = s.Output
		for _, input := range s.Inputs {
			from := nodes[slices.Index(list, input)]
			n.inputs, from.readers = append(n.inputs, from), append(from.readers, n)
			from.whole = from.whole || s.Reach.Time > 0
		}
		nodes = append(nodes, n)
	}
	for i, n := range nodes {
		// Reading the picture again costs less than keeping its rows. That is safe,
		// since a pointwise reader is never behind the sink.
		cheap := len(n.readers) == 1 || i == 0
		n.fused = cheap && n.isPointwise() && !slices.ContainsFunc(n.readers, func(r *node) bool { return !r.isPointwise() })
	}
	return nodes
}

// ready returns the row before which all of the node's inputs are final.
func (n *node) ready() int {
	ready := n.inputs[0].done
	for _, input := range n.inputs {
		ready = min(ready, input.done)
	}
	return ready
}

// oldestRead returns the first row of its inputs that the node will still read.
func (n *node) oldestRead() int {
	if n.fused {
		return n.oldestNeeded()
	}
	if n.Reach.Time > 0 && !n.spanHasRun() {
		return 0
	}
	if n.next == n.layout.Height {
		return n.next
	}
	return max(n.next-n.Reach.Y, 0)
}

// oldestNeeded returns the first row of the node's output that will still be read.
func (n *node) oldestNeeded() int {
	oldest := n.done
	for _, r := range n.readers {
		oldest = min(oldest, r.oldestRead())
	}
	return oldest
}

// reach returns the node's reach in y, in whole samples of every channel.
func (n *node) reach() int { return n.aligned(n.Reach.Y) }

func (n *node) aligned(rows int) int { return pool.CeilDiv(rows, n.run.align) * n.run.align }

// spread returns how far past a job's rows the node writes.
func (n *node) spread() int {
	if n.Adds {
		return n.reach()
	}
	return 0
}

// findLag sets lag, once the inputs have theirs.
func (n *node) findLag() {
	for _, input := range n.inputs {
		n.lag = max(n.lag, input.lag+input.spread()+n.aligned(n.Reach.Y+n.Reach.Below))
	}
}

// lastRead returns how far behind the source the node's output is still read.
func (n *node) lastRead() int {
	last := n.lag
	for _, r := range n.readers {
		if last = max(last, r.lag+r.reach()); r.fused {
			last = max(last, r.lastRead())
		}
	}
	return last
}

// extend returns the node's buffer, with rows down to bottom.
func (n *node) extend(bottom int) *buffer {
	if n.buffer == nil {
		rows := n.run.band + n.spread() + n.lastRead() - n.lag
		if n.whole || n.run.isShort() {
			rows = n.layout.Height
		}
		n.buffer = n.run.stream.spares.newBuffer(n.layout, rows)
		n.buffer.Valid = n.run.picture.Valid
	}
	n.buffer.extend(bottom, n.Adds)
	return n.buffer
}

// release drops the rows that nothing will read again.
func (n *node) release() {
	switch oldest := n.oldestNeeded(); {
	case oldest == n.layout.Height:
		if clear(n.scratch); n.buffer != nil {
			n.run.stream.spares.give(n.buffer)
			n.buffer = nil
		}
	case n.buffer != nil && !n.whole:
		n.buffer.drop(oldest)
	}
}

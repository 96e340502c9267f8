package schedule

import (
	"slices"

	"github.com/denoise/denoise/internal/frame"
)

// A node is what the scheduler knows of a stage. It counts rows through the whole
// sequence: row y of frame t is t*height + y.
type node struct {
	*Stage
	layout          frame.Layout
	inputs, readers []*node

	// A fused node has no buffers. Its reader computes the few rows that it needs
	// in a worker's scratch, where they stay in the cache.
	fused   bool
	scratch []*buffer       // by worker
	buffers map[int]*buffer // by frame

	next int // the first row not yet worked on
	done int // the rows before this are final
}

// link returns the nodes of a list, and after them one for the sink, which
// writes the result.
func link(list List, l frame.Layout, workers int) []*node {
	var nodes []*node
	sink := &Stage{Name: SinkName, Inputs: []*Stage{list.Last()}}
	for _, s := range append(slices.Clip(list), sink) {
		n := &node{Stage: s, layout: l, scratch: make([]*buffer, workers), buffers: map[int]*buffer{}}
		n.layout.Channels = s.Output
		for _, input := range s.Inputs {
			from := nodes[slices.Index(list, input)]
			n.inputs, from.readers = append(n.inputs, from), append(from.readers, n)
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
	height := n.layout.Height
	t, y := n.next/height, n.next%height
	if t < n.Reach.Time {
		return 0
	}
	return (t-n.Reach.Time)*height + max(y-n.Reach.Y, 0)
}

// oldestNeeded returns the first row of the node's output that will still be read.
func (n *node) oldestNeeded() int {
	oldest := n.done
	for _, r := range n.readers {
		oldest = min(oldest, r.oldestRead())
	}
	return oldest
}

// release drops the rows that nothing will read again.
func (n *node) release() {
	oldest := n.oldestNeeded()
	for t, b := range n.buffers {
		if top := oldest - t*n.layout.Height; top >= n.layout.Height {
			delete(n.buffers, t)
		} else if top > 0 {
			b.drop(top)
		}
	}
}

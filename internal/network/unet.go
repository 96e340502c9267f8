package network

import (
	"image"

	"github.com/denoise/denoise/internal/kernel"
)

// cell is the side, in the image's pixels, of a pixel of the coarsest level.
const cell = 1 << levels

// How far around its output, in the image's pixels, each level must work on the
// way down and on the way up. A block spoils two of its own pixels at the edge of
// its rectangle and the tail one, and each margin is a whole pixel of the level
// that is read. So the output is that of a run over the whole image.
var (
	encodeMargins = [levels]int{44, 40, 32}
	decodeMargins = [levels - 1]int{8, 16}
)

const (
	tailMargin  = 2
	inputMargin = 45 // the head reads a pixel beyond the first encodeMargins
)

// maps are the buffers of a run.
type maps struct {
	input  featureMap
	levels [levels]featureMap
	hidden featureMap // of every block, and at last the tail's output
}

// run takes m.input, which holds inputMargin around r, to the tail's output for
// r. Both r and the image's bounds are made of whole cells.
func (c *crew) run(w *weights, head kernel.Filter, m *maps, r, bounds image.Rectangle) *featureMap {
	// around returns r and a margin, in the pixels of a level.
	around := func(margin, level int) image.Rectangle {
		wide := r.Inset(-margin).Intersect(bounds)
		return image.Rectangle{wide.Min.Div(2 << level), wide.Max.Div(2 << level)}
	}
	for l, margin := range encodeMargins {
		level, part := &m.levels[l], around(margin, l)
		level.reset(part, w.widths[l])
		if l == 0 {
			c.down(level, &m.input, part, head, headSide)
		} else {
			c.down(level, &m.levels[l-1], part, w.down[l-1], 2)
		}
		c.block(level, &m.hidden, part, &w.encode[l])
	}
	for l := levels - 2; l >= 0; l-- {
		c.up(&m.levels[l], &m.levels[l+1], around(decodeMargins[l], l+1), w.up[l])
		c.block(&m.levels[l], &m.hidden, around(decodeMargins[l], l), &w.decode[l])
	}
	part := around(tailMargin, 0)
	m.hidden.reset(part, tailWidth)
	c.convolve(kernel.Store, &m.hidden, &m.levels[0], part, &w.tail)
	return &m.hidden
}

package pipeline

import (
	"hash/maphash"
	"slices"

	"github.com/denoise/denoise/internal/picture/raster"
)

// mostShowings is how often in a row a frame may be shown and count once, as 12 frames a second
// are in a video of 60. Each further showing is a frame of its own, which bounds the delay.
const mostShowings = 5

// repeats finds the pages that show the one before again. They have the same noise, so they
// would help nothing, and keep other frames out of reach.
type repeats struct {
	hash     maphash.Hash
	layout   raster.Layout
	sum      uint64
	showings int // of the last page, in a row
}

// isRepeat takes the next page.
func (r *repeats) isRepeat(m *raster.Image) bool {
	r.hash.Reset()
	_, _ = r.hash.Write(m.Pix) // it cannot fail
	if sum := r.hash.Sum64(); sum != r.sum || m.Layout != r.layout {
		r.sum, r.layout, r.showings = sum, m.Layout, 0
	}
	r.showings++
	return r.showings > 1 && r.showings <= mostShowings
}

// showAgain gives a repeat the result of the page that it repeats, with what describes its values.
func showAgain(repeat, result *raster.Image) {
	repeat.Layout = result.Layout
	repeat.Pix = slices.Clone(result.Pix)
	repeat.Meta.NoData = result.Meta.NoData
	repeat.Meta.Storage = result.Meta.Storage
}

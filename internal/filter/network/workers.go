package network

import (
	"context"
	"image"
	"slices"

	"github.com/denoise/denoise/internal/compute/pool"
)

// workers go through one layer after another. They share each layer, so that memory does
// not grow with their number, and no sum depends on it. Once the context has ended, they
// do nothing.
type workers struct {
	ctx     context.Context
	scratch [][]float32 // one for each
}

// newScratch returns that of so many workers, of which 0 means all.
func newScratch(workers int) [][]float32 { return make([][]float32, pool.Size(workers)) }

func (w *workers) scratchOf(worker, size int) []float32 {
	if size > len(w.scratch[worker]) {
		w.scratch[worker] = make([]float32, size)
	}
	return w.scratch[worker][:size]
}

// rowsOf divides a worker's scratch into rows of a width, and so many more values.
func (w *workers) rowsOf(worker, count, width, more int) (rows [][]float32, rest []float32) {
	scratch := w.scratchOf(worker, count*width+more)
	return slices.Collect(slices.Chunk(scratch[:count*width], width)), scratch[count*width:]
}

func (w *workers) each(jobs int, work func(worker, job int)) {
	_ = pool.Run(w.ctx, len(w.scratch), jobs, work) // the error stays in the context
}

func (w *workers) eachRow(r image.Rectangle, work func(worker, y int)) {
	w.each(r.Dy(), func(worker, job int) { work(worker, r.Min.Y+job) })
}

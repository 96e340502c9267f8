package network

import (
	"image"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/compute/pool"
)

const (
	// batchTiles go through the products together: enough to use each weight
	// many times, and few enough to stay in the second cache.
	batchTiles = 24
	// batchWindows are filtered together, and stay in the first cache.
	batchWindows = 48
)

// eachBatch covers r with batches of n pixels from (x, y) on.
func (w *workers) eachBatch(r image.Rectangle, work func(x, y, n int)) {
	w.eachRow(r, func(_, y int) {
		for x := r.Min.X; x < r.Max.X; x += batchWindows {
			work(x, y, min(batchWindows, r.Max.X-x))
		}
	})
}

// halve fills r of dst by filtering windows of a finer layer.
func (w *workers) halve(dst *featureMap, r image.Rectangle, f kernel.Filter, windows func(x, y, n int) kernel.Windows) {
	w.eachBatch(r.Intersect(dst.bounds), func(x, y, n int) { f.Apply(kernel.Set, dst.from(x, y), windows(x, y, n)) })
	dst.trim(r)
}

// double adds to 2×2 pixels of dst for each pixel in r of src.
func (w *workers) double(dst, src *featureMap, r image.Rectangle, rows []kernel.Filter) {
	w.eachBatch(r.Intersect(src.bounds), func(x, y, n int) {
		for dy, f := range rows {
			f.Apply(kernel.Add, dst.from(2*x, 2*y+dy), src.windows(x, y, n, 1, 1))
		}
	})
}

// convolve takes r of src, which is whole rows of tiles, to dst.
func (w *workers) convolve(finish kernel.Finish, dst, src *featureMap, r image.Rectangle, filters []kernel.Filter) {
	const side = kernel.TileSide
	defer dst.trim(r)
	r.Min.Y += max(-r.Min.Y, 0) / side * side // rows of tiles outside the layer are spared
	r.Max.Y = min(r.Max.Y, dst.bounds.Max.Y)
	across := pool.CeilDiv(r.Dx(), side)
	tiles := across * pool.CeilDiv(max(r.Dy(), 0), side)
	// The extra cache line keeps the points out of one another's cache sets.
	pointStride := batchTiles*max(src.channels, dst.channels) + kernel.Panel
	w.each(pool.CeilDiv(tiles, batchTiles), func(worker, job int) {
		// The products at a point take the place of the inputs at the one before.
		products := w.scratchOf(worker, (kernel.TilePoints+1)*pointStride)
		inputs := products[pointStride:]
		first := job * batchTiles
		count := min(batchTiles, tiles-first)
		eachRowOfBatch := func(do func(x, y, done, n int)) {
			for done := 0; done < count; {
				row, col := (first+done)/across, (first+done)%across
				n := min(count-done, across-col)
				do(r.Min.X+col*side, r.Min.Y+row*side, done, n)
				done += n
			}
		}
		eachRowOfBatch(func(x, y, done, n int) {
			kernel.ToPoints(inputs[done*src.channels:], pointStride, src.tiles(x-1, y-1, n))
		})
		for p := range filters {
			filters[p].Apply(kernel.Set, products[p*pointStride:], kernel.Windows{Values: inputs[p*pointStride:], Count: count, Step: src.channels, Rows: 1})
		}
		eachRowOfBatch(func(x, y, done, n int) {
			kernel.FromPoints(finish, dst.tiles(x, y, n), products[done*dst.channels:], pointStride)
		})
	})
}

package network

import (
	"context"
	"image"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/compute/pool"
)

// A crew works through one layer after another. Its workers share each layer, so
// that memory does not grow with their number, and no sum depends on it. Once the
// context has ended, layers do nothing.
type crew struct {
	ctx     context.Context
	scratch [][]float32 // one for each worker
}

func (c *crew) scratchOf(worker, size int) []float32 {
	if size > len(c.scratch[worker]) {
		c.scratch[worker] = make([]float32, size)
	}
	return c.scratch[worker][:size]
}

const (
	// batchTiles go through the products together: enough to use each weight
	// many times, and few enough to stay in the second cache.
	batchTiles = 24
	// batchWindows are filtered together, and stay in the first cache.
	batchWindows = 48
)

func (c *crew) each(jobs int, work func(worker, job int)) {
	_ = pool.Run(c.ctx, len(c.scratch), jobs, work) // the error stays in the context
}

func (c *crew) eachRow(r image.Rectangle, work func(worker, y int)) {
	c.each(r.Dy(), func(worker, job int) { work(worker, r.Min.Y+job) })
}

// eachRun covers r with short runs of n pixels from (x, y) on.
func (c *crew) eachRun(r image.Rectangle, work func(x, y, n int)) {
	c.eachRow(r, func(_, y int) {
		for x := r.Min.X; x < r.Max.X; x += batchWindows {
			work(x, y, min(batchWindows, r.Max.X-x))
		}
	})
}

// down fills r of dst by filtering windows of a finer layer.
func (c *crew) down(dst *featureMap, r image.Rectangle, f kernel.Filter, windows func(x, y, n int) kernel.Windows) {
	c.eachRun(r.Intersect(dst.bounds), func(x, y, n int) { f.Apply(kernel.Set, dst.from(x, y), windows(x, y, n)) })
	dst.trim(r)
}

// up adds to 2×2 pixels of dst for each pixel in r of src.
func (c *crew) up(dst, src *featureMap, r image.Rectangle, rows [2]kernel.Filter) {
	c.eachRun(r.Intersect(src.bounds), func(x, y, n int) {
		for dy, f := range rows {
			f.Apply(kernel.Add, dst.from(2*x, 2*y+dy), src.windows(x, y, n, 1, 1))
		}
	})
}

// block applies b to r of m. The hidden layer is a row ahead of that.
func (c *crew) block(m, hidden *featureMap, r image.Rectangle, b *block) {
	c.convolve(kernel.Rectify, hidden, m, hidden.advance(r.Dy()), &b[0])
	c.convolve(kernel.Accumulate, m, hidden, r, &b[1])
}

// convolve takes r of src, which is whole rows of tiles, to dst.
func (c *crew) convolve(finish kernel.Finish, dst, src *featureMap, r image.Rectangle, filters *convolution) {
	const side = kernel.TileSide
	defer dst.trim(r)
	r.Min.Y += max(-r.Min.Y, 0) / side * side // rows of tiles outside the layer are spared
	r.Max.Y = min(r.Max.Y, dst.bounds.Max.Y)
	across := pool.CeilDiv(r.Dx(), side)
	tiles := across * pool.CeilDiv(max(r.Dy(), 0), side)
	// The extra cache line keeps the points out of one another's cache sets.
	pointStride := batchTiles*max(src.channels, dst.channels) + kernel.Panel
	c.each(pool.CeilDiv(tiles, batchTiles), func(worker, job int) {
		// The products at a point take the place of the inputs at the one before.
		products := c.scratchOf(worker, (kernel.TilePoints+1)*pointStride)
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

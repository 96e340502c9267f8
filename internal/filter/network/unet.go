package network

import (
	"image"

	"github.com/denoise/denoise/internal/compute/kernel"
)

// cell is the side, in the image's pixels, of a pixel of the coarsest level.
const cell = 1 << levels

// leastRows is the least that a run advances by, in the image's rows: a row of the coarsest
// level's tiles. So every tile has its fixed place, however the image is cut into bands.
const leastRows = cell * kernel.TileSide

// How many of its own rows each level is behind the input: before its block on the way
// down, and on the way up. The head and each 3×3 convolution read one row ahead, and
// halving rounds up.
var (
	encodeLags = [levels]int{1, 2, 2}
	decodeLags = [levels - 1]int{fineDecodeLag, 8}
)

const (
	blockLag      = 2
	fineDecodeLag = 20
	tailLag       = fineDecodeLag + blockLag + 1
)

// A run takes an image through one network from the top down. It computes no row twice,
// and holds few enough to stay in the caches.
type run struct {
	*weights
	head kernel.Filter
	view

	levels          [levels]*featureMap
	encoded         [levels]*featureMap // the hidden layer of each block
	decoded         [levels - 1]*featureMap
	output          *featureMap // of the tail
	features, depth int         // of the input, and the rows of it that have been read
}

func newRun(w *weights, v view, c Conditions, size image.Point) *run {
	r := &run{weights: w, head: w.headFor(c), view: v, features: 2 * len(c.Spectra)}
	// The layers cover whole cells.
	cells := size.Add(image.Pt(v.shift+cell-1, v.shift+cell-1)).Div(cell)
	for l, width := range w.widths {
		bounds, lastRead := image.Rectangle{Max: cells.Mul(cell >> (l + 1))}, encodeLags[l]+blockLag
		if l < len(r.decoded) {
			r.decoded[l], lastRead = newFeatureMap(bounds, width, 2, -decodeLags[l]-1), decodeLags[l]+blockLag+2
		}
		r.levels[l] = newFeatureMap(bounds, width, lastRead-encodeLags[l], -encodeLags[l])
		r.encoded[l] = newFeatureMap(bounds, width, 2, -encodeLags[l]-1)
	}
	r.output = newFeatureMap(r.levels[0].bounds, tailWidth, mostShift, -tailLag)
	return r
}

// advance takes the next rows of the input, a multiple of leastRows, through every layer.
func (r *run) advance(c *crew, input *featureMap, rows int) {
	// behind returns as many rows of a level, that lag so far behind them.
	behind := func(level, lag int) image.Rectangle {
		return r.levels[level].rows(r.depth>>(level+1)-lag, (r.depth+rows)>>(level+1)-lag)
	}
	for l, level := range r.levels {
		part := level.advance(rows >> (l + 1))
		if l == 0 {
			c.down(level, part, r.head, func(x, y, n int) kernel.Windows {
				return input.windows(2*x-1-r.shift, (2*y-1-r.shift)*r.features, n, headSide*r.features, 2)
			})
		} else {
			c.down(level, part, r.down[l-1], func(x, y, n int) kernel.Windows { return r.levels[l-1].windows(2*x, 2*y, n, 2, 2) })
		}
		c.block(level, r.encoded[l], behind(l, encodeLags[l]+blockLag), &r.encode[l])
	}
	for l := levels - 2; l >= 0; l-- {
		c.up(r.levels[l], r.levels[l+1], behind(l+1, decodeLags[l]/2), r.up[l])
		c.block(r.levels[l], r.decoded[l], behind(l, decodeLags[l]+blockLag), &r.decode[l])
	}
	c.convolve(kernel.Store, r.output, r.levels[0], r.output.advance(rows/2), &r.tail)
	r.depth += rows
}

// collect adds the correction of a plane in row y of the image to dst.
func (r *run) collect(dst []float32, plane, y int) {
	y += r.shift
	// Every second pixel has the same place within its pixel of the output.
	for first := range 2 {
		x := first + r.shift
		from := r.output.from(x/2, y/2)[(y%2*2+x%2)*mostPlanes+plane:]
		for x, at := first, 0; x < len(dst); x, at = x+2, at+tailWidth {
			dst[x] += from[at]
		}
	}
}

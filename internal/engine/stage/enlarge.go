package stage

import (
	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/picture/frame"
)

// An enlarger interpolates rows of pixels from a plane that was halved some times. Each block
// of pixels takes the same shares of the samples around it, so a row is a matrix product.
type enlarger struct {
	halvings int
	block    int           // pixels: a whole number of samples, and of vectors
	shares   kernel.Matrix // of each sample around a block, in each of its pixels
	line     []float32     // a row of the plane, with its ends once more
}

// newEnlarger returns one for planes that are so many samples wide.
func newEnlarger(width, halvings int) *enlarger {
	block := max(1<<halvings, kernel.Pivot)
	around := block>>halvings + 2
	shares := make([]float32, around*block)
	for x := range block {
		next, share := between(x, halvings)
		shares[next*block+x], shares[(next+1)*block+x] = 1-share, share
	}
	return &enlarger{halvings, block, kernel.NewMatrix(shares, around, block, block), make([]float32, width+2)}
}

// row sets dst to row y of the pixels.
func (e *enlarger) row(dst []float32, reduced frame.Plane, y int) {
	next, share := between(y, e.halvings)
	above, below := reduced.Row(max(next-1, 0)), reduced.Row(min(next, reduced.Rect.Max.Y-1))
	line := e.line
	kernel.Combine(line[1:len(line)-1], above, below, 1-share, share)
	line[0], line[len(line)-1] = line[1], line[len(line)-2]
	blocks, step := len(dst)/e.block, e.block>>e.halvings
	if blocks > 0 {
		pixels, samples := kernel.NewMatrix(dst, blocks, e.block, e.block), kernel.NewMatrix(line, blocks, step+2, step)
		kernel.Mul(kernel.Set, &pixels, &samples, &e.shares)
	}
	for x := blocks * e.block; x < len(dst); x++ {
		next, share := between(x, e.halvings)
		dst[x] = (1-share)*line[next] + share*line[next+1]
	}
}

// between returns the first reduced sample whose centre lies past that of a pixel,
// and its share in the interpolation with the one before.
func between(pixel, halvings int) (next int, share float32) {
	side := 1 << halvings
	at := pixel + side/2
	return at >> halvings, (float32(at&(side-1)) + 0.5) / float32(side)
}

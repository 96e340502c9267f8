package network

import "slices"

// A view shows the network the image as it is, or turned and moved against its grid. The
// network errs differently in each, so their mean is cleaner than either.
//
// Turning is mirroring in the diagonal that rises to the right. It is done to the weights
// and not to the image, so that both views take the rows in the same order.
type view struct {
	turned bool
	shift  int // of the image, to the right and down
}

const mostShift = 3

var views = [MostViews]view{{}, {true, mostShift}}

// MostViews is the number of views that can be averaged.
const MostViews = 2

// turn does so to a square of side×side blocks of equal size, in place.
func (v view) turn(square []float32, side int) {
	if !v.turned {
		return
	}
	before := slices.Clone(square)
	size := len(square) / (side * side)
	for i := range side * side {
		y, x := i/side, i%side
		copy(square[i*size:][:size], before[((side-1-x)*side+side-1-y)*size:])
	}
}

// turnOutputs does so to a layer whose outputs are 2×2 pixels.
func (v view) turnOutputs(weights, biases []float32) {
	for outputs := range slices.Chunk(weights, len(biases)) {
		v.turn(outputs, 2)
	}
	v.turn(biases, 2)
}

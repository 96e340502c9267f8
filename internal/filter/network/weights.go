package network

import (
	"bytes"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/denoise/denoise/internal/compute/kernel"
)

const (
	levels     = 3
	mostPlanes = 3
	headSide   = 4
	// The tail's channels are 2×2 pixels of mostPlanes, and then unused ones.
	tailWidth = kernel.Panel
)

// weights are a trained network, with all but its head ready for the kernels.
type weights struct {
	widths [levels]int // channels, from the finest level
	// The head's weights for 4×4 pixels of features, and its biases, to which each
	// condition adds its row of told.
	head, biases, told []float32

	encode [levels]block
	down   [levels - 1]kernel.Filter    // from 2×2 pixels of a level to one of the next
	up     [levels - 1][2]kernel.Filter // and back, to their upper and their lower row
	decode [levels - 1]block
	tail   convolution
}

// A convolution is one of 3×3 pixels, at Winograd's points.
type convolution = [kernel.TilePoints]kernel.Filter

// A block adds to a map its second convolution of the rectified first.
type block [2]convolution

// A weights file is the magic and then little-endian 16-bit integers: the widths,
// and the weights and then the biases of each layer, in units of 1/weightUnit.
// Weights are ordered by row, column, input and output.
const (
	magic      = "UNET"
	weightUnit = 4096
)

var errWeights = errors.New("the network's weights are damaged")

// parse returns the weights that see an image in the given view.
func parse(file []byte, v view) (*weights, error) {
	body, ok := bytes.CutPrefix(file, []byte(magic))
	if !ok || len(body) < 2*levels {
		return nil, errWeights
	}
	w := new(weights)
	for i := range w.widths {
		w.widths[i] = int(binary.LittleEndian.Uint16(body[2*i:]))
		if w.widths[i] == 0 || w.widths[i]%kernel.Panel != 0 {
			return nil, errWeights
		}
	}
	r := reader{body[2*levels:], v}
	if int64(len(r.rest)) != 2*valueCount(w.widths) {
		return nil, errWeights
	}
	fine := w.widths[0]
	w.told, w.head, w.biases = r.values(conditionCount*fine), v.turn(r.values(headSide*headSide*2*mostPlanes*fine), headSide), r.values(fine)
	for l, width := range w.widths {
		if l > 0 {
			w.down[l-1] = kernel.NewFilter(v.turn(r.values(4*w.widths[l-1]*width), 2), r.values(width))
		}
		w.encode[l] = block{r.convolution(width, width), r.convolution(width, width)}
	}
	for l := levels - 2; l >= 0; l-- {
		width := w.widths[l]
		both, biases := v.turnOutputs(r.values(w.widths[l+1]*4*width), 4*width, width), v.turn(r.values(4*width), 2)
		for y := range w.up[l] {
			var row []float32
			for input := range slices.Chunk(both, 4*width) {
				row = append(row, input[y*2*width:][:2*width]...)
			}
			w.up[l][y] = kernel.NewFilter(row, biases[y*2*width:][:2*width])
		}
		w.decode[l] = block{r.convolution(width, width), r.convolution(width, width)}
	}
	tail, biases := v.turn(r.values(9*fine*tailWidth), 3), r.values(tailWidth)
	w.tail = kernel.WinogradFilters(v.turnOutputs(tail, tailWidth, mostPlanes), v.turnOutputs(biases, tailWidth, mostPlanes))
	return w, nil
}

// valueCount returns the number of weights and biases in a network.
func valueCount(widths [levels]int) int64 {
	layer := func(inputs, outputs int) int64 { return int64(inputs+1) * int64(outputs) }
	n := layer(conditionCount+headSide*headSide*2*mostPlanes, widths[0]) + layer(9*widths[0], tailWidth)
	for l, width := range widths {
		n += 2 * layer(9*width, width)
		if l < levels-1 {
			n += 2*layer(9*width, width) + layer(4*width, widths[l+1]) + layer(widths[l+1], 4*width)
		}
	}
	return n
}

// A reader holds the rest of a file whose length has been checked.
type reader struct {
	rest []byte
	view
}

func (r *reader) values(n int) []float32 {
	values := make([]float32, n)
	for i := range values {
		values[i] = float32(int16(binary.LittleEndian.Uint16(r.rest[2*i:]))) / weightUnit
	}
	r.rest = r.rest[2*n:]
	return values
}

func (r *reader) convolution(inputs, outputs int) convolution {
	return kernel.WinogradFilters(r.turn(r.values(9*inputs*outputs), 3), r.values(outputs))
}

// headFor returns the head under these conditions, for the rows of a description: without
// the planes that a gray picture lacks, and by row, feature and then column.
func (w *weights) headFor(c Conditions) kernel.Filter {
	width, biases := w.widths[0], slices.Clone(w.biases)
	for i, v := range c.Vector() {
		kernel.Blend(biases, w.told[i*width:], 1, v)
	}
	var kept []float32
	for line := range headSide * 2 * mostPlanes {
		y, feature := line/(2*mostPlanes), line%(2*mostPlanes)
		for x := 0; x < headSide && feature%mostPlanes < len(c.Spectra); x++ {
			kept = append(kept, w.head[((y*headSide+x)*2*mostPlanes+feature)*width:][:width]...)
		}
	}
	return kernel.NewFilter(kept, biases)
}

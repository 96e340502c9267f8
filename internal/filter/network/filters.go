package network

import (
	"errors"
	"slices"

	"github.com/denoise/denoise/internal/compute/kernel"
)

// tensors returns a layer's weights and biases as a view needs them. The file orders the
// weights by the row and column of a window of side×side pixels, by input and by output.
func (n *UNet) tensors(l layer, v view, side, outputs int) (weights, biases []float32, err error) {
	weights, weightsErr := n.file.Tensor(l.name+".weight", side, side, n.buffers[l.from].channels, outputs)
	biases, biasesErr := n.file.Tensor(l.name+".bias", outputs)
	v.turn(weights, side)
	return weights, biases, errors.Join(weightsErr, biasesErr)
}

// prepare returns the filters of each layer but the head, whose filter depends on the image.
func (n *UNet) prepare(v view) ([][]kernel.Filter, error) {
	filters := make([][]kernel.Filter, len(n.layers))
	for i, l := range n.layers {
		var err error
		switch l.kind {
		case halving:
			filters[i], err = n.halvingFilters(l, v)
		case convolution:
			filters[i], err = n.convolutionFilters(l, v)
		case doubling:
			filters[i], err = n.doublingFilters(l, v)
		}
		if err != nil {
			return nil, err
		}
	}
	return filters, nil
}

// halvingFilters returns just one.
func (n *UNet) halvingFilters(l layer, v view) ([]kernel.Filter, error) {
	weights, biases, err := n.tensors(l, v, 2, n.buffers[l.to].channels)
	if err != nil {
		return nil, err
	}
	return []kernel.Filter{kernel.NewFilter(weights, biases)}, nil
}

// convolutionFilters returns one for each of Winograd's points.
func (n *UNet) convolutionFilters(l layer, v view) ([]kernel.Filter, error) {
	channels := n.buffers[l.to].channels
	outputs := channels
	isTail := l.to == len(n.buffers)-1
	if isTail {
		outputs = 4 * n.outputs
	}
	weights, biases, err := n.tensors(l, v, 3, outputs)
	if err != nil {
		return nil, err
	}
	if isTail {
		v.turnOutputs(weights, biases)
		weights = columns(weights, outputs, 0, channels)
		biases = columns(biases, outputs, 0, channels)
	}
	filters := kernel.WinogradFilters(weights, biases)
	return filters[:], nil
}

// doublingFilters returns one for the upper two pixels, and one for the lower two.
func (n *UNet) doublingFilters(l layer, v view) ([]kernel.Filter, error) {
	pair := 2 * n.buffers[l.to].channels
	weights, biases, err := n.tensors(l, v, 1, 2*pair)
	if err != nil {
		return nil, err
	}
	v.turnOutputs(weights, biases)
	upper := kernel.NewFilter(columns(weights, 2*pair, 0, pair), biases[:pair])
	lower := kernel.NewFilter(columns(weights, 2*pair, pair, pair), biases[pair:])
	return []kernel.Filter{upper, lower}, nil
}

// columns returns count columns of a matrix, from the first on. Those beyond its width are zeros.
func columns(matrix []float32, width, first, count int) []float32 {
	part := make([]float32, len(matrix)/width*count)
	for row := range len(matrix) / width {
		copy(part[row*count:][:count], matrix[row*width:][first:width])
	}
	return part
}

// headFilter returns the head for an image that has only these inputs. Its weights are by
// row, input and column, as a stream holds the input. Each condition adds its row of the
// tensor "told" to the biases.
func (n *UNet) headFilter(v view, inputs []int, conditions []float32) (kernel.Filter, error) {
	l := n.layers[0]
	width := n.buffers[l.to].channels
	weights, biases, err := n.tensors(l, v, headSide, width)
	if err != nil {
		return kernel.Filter{}, err
	}
	if _, isTold := n.file.Shape("told"); isTold || len(conditions) > 0 {
		told, err := n.file.Tensor("told", len(conditions), width)
		if err != nil {
			return kernel.Filter{}, err
		}
		for i, condition := range conditions {
			kernel.Blend(biases, told[i*width:], 1, condition)
		}
	}
	var kept []float32
	pixelSize := n.buffers[l.from].channels * width
	for row := range slices.Chunk(weights, headSide*pixelSize) {
		for _, input := range inputs {
			kept = append(kept, columns(row, pixelSize, input*width, width)...)
		}
	}
	return kernel.NewFilter(kept, biases), nil
}

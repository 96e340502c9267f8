package survey

import (
	"cmp"
	"fmt"
	"math"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/compute/weights"
)

// A table has a row of numbers for each cell, or for each slot.
type table struct {
	data                  []float32
	rows, columns, stride int
}

// newTable returns zeros. Its rows are padded as the kernels need them.
func newTable(rows, columns int) table {
	stride := pool.CeilDiv(columns, kernel.Pivot) * kernel.Pivot
	return table{make([]float32, rows*stride), rows, columns, stride}
}

func (t table) row(i int) []float32 { return t.data[i*t.stride:][:t.columns] }

func (t table) matrix() kernel.Matrix { return kernel.NewMatrix(t.data, t.rows, t.columns, t.stride) }

// padded is the matrix with the padding of its rows.
func (t table) padded() kernel.Matrix { return kernel.NewMatrix(t.data, t.rows, t.stride, t.stride) }

// flattened returns all rows of a table without padding as one.
func (t table) flattened() table { return table{t.data, 1, len(t.data), len(t.data)} }

// gathered returns for each column of shares the sum of t's rows, each times its share.
func (t table) gathered(shares table) table {
	sums := newTable(shares.columns, t.columns)
	out, transposed, in := sums.matrix(), shares.matrix().T(), t.matrix()
	kernel.Mul(kernel.Set, &out, &transposed, &in)
	return sums
}

// A linear layer is a matrix with a row for each input, and a bias.
type linear struct {
	weights table
	bias    []float32
}

// A loader reads layers from a file, and keeps the first error.
type loader struct {
	file weights.File
	err  error
}

// linear reads a layer that takes so many inputs. The file says how many outputs it has.
func (l *loader) linear(name string, inputs int) linear {
	shape, _ := l.file.Shape(name + ".bias")
	if l.err != nil || len(shape) != 1 {
		l.err = cmp.Or(l.err, fmt.Errorf("the weights have no layer %s", name))
		return linear{}
	}
	outputs := shape[0]
	bias, _ := l.file.Tensor(name+".bias", outputs)
	byOutput, err := l.file.Tensor(name+".weight", outputs, inputs)
	l.err = err
	layer := linear{newTable(inputs, outputs), bias}
	for i, weight := range byOutput {
		layer.weights.row(i % inputs)[i/inputs] = weight
	}
	return layer
}

func (l linear) outputs() int { return len(l.bias) }

// of returns the layer's outputs for each row of a table.
func (l linear) of(in table) table {
	out := newTable(in.rows, l.outputs())
	l.addTo(out, in)
	return out
}

func (l linear) addTo(out, in table) {
	for i := range out.rows {
		kernel.Blend(out.row(i), l.bias, 1, 1)
	}
	to, from, weights := out.padded(), in.matrix(), l.weights.padded()
	kernel.Mul(kernel.Add, &to, &from, &weights)
}

// rectified sets what is negative to 0, and returns t.
func (t table) rectified() table {
	kernel.Ramp(t.data, t.data, 1, 0, 0, kernel.Unbounded)
	return t
}

// normalised returns a copy in which each row has a mean of 0 and a variance of 1.
func (t table) normalised() table {
	const leastVariance = 1e-5 // as in PyTorch
	out := newTable(t.rows, t.columns)
	for i := range t.rows {
		var sum, squares float32
		for _, v := range t.row(i) {
			sum += v
			squares += v * v
		}
		mean := sum / float32(t.columns)
		scale := float32(1 / math.Sqrt(float64(max(squares/float32(t.columns)-mean*mean, 0)+leastVariance)))
		kernel.Ramp(out.row(i), t.row(i), scale, -mean*scale, -kernel.Unbounded, kernel.Unbounded)
	}
	return out
}

// softmax turns so many scores, a step apart, into shares that sum to 1.
func softmax(scores []float32, count, step int) {
	const negligible = -30 // smaller shares would be slow denormal numbers before long
	most := scores[0]
	for i := range count {
		if scores[i*step] > most {
			most = scores[i*step]
		}
	}
	var sum float32
	for i := range count {
		scores[i*step] = float32(math.Exp(float64(max(scores[i*step]-most, negligible))))
		sum += scores[i*step]
	}
	for i := range count {
		scores[i*step] /= sum
	}
}

// overRows turns each column of scores into shares, and returns t.
func (t table) overRows() table {
	for k := range t.columns {
		softmax(t.data[k:], t.rows, t.stride)
	}
	return t
}

// overColumns turns each row of scores into shares, and returns t.
func (t table) overColumns() table {
	for i := range t.rows {
		softmax(t.row(i), t.columns, 1)
	}
	return t
}

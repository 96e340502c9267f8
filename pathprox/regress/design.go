package regress

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// design holds a matrix by columns, so that a sparse product reads only those
// it needs and a subset of them costs no copy.
type design [][]float64

var errNoMatrix = errors.New("regress: no matrix X")

// checkShape returns the number of columns of x, if it has a row for each of y.
func checkShape(x mat.Matrix, y []float64) (int, error) {
	if x == nil {
		return 0, errNoMatrix
	}
	n, p := x.Dims()
	if n == 0 || p == 0 || n != len(y) {
		return 0, fmt.Errorf("regress: X is %d×%d and y has %d values", n, p, len(y))
	}
	return p, checkFinite("y", y)
}

func checkFinite(name string, values []float64) error {
	for i, v := range values {
		if !finite(v) {
			return fmt.Errorf("regress: value %d of %s is %g", i, name, v)
		}
	}
	return nil
}

func checkWeights(w []float64, p int) error {
	if len(w) != p {
		return fmt.Errorf("regress: %d weights for %d columns", len(w), p)
	}
	return checkFinite("the weights", w)
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// newDesign takes some columns of x. It shares their memory if x is the
// transpose of a dense matrix, and copies them otherwise.
func newDesign(x mat.Matrix, columns []int) (design, error) {
	d := make(design, len(columns))
	transposed, contiguous := x.T().(*mat.Dense)
	for i, j := range columns {
		if contiguous {
			d[i] = transposed.RawRowView(j)
		} else {
			d[i] = mat.Col(nil, j, x)
		}
		if finite(floats.Dot(d[i], d[i])) {
			continue
		}
		if err := checkFinite(fmt.Sprint("column ", j), d[i]); err != nil {
			return nil, err
		}
		return nil, fmt.Errorf("regress: the norm of column %d overflows", j)
	}
	return d, nil
}

// mul sets dst to X·w.
func (d design) mul(dst, w []float64) {
	clear(dst)
	for j, weight := range w {
		if weight != 0 {
			floats.AddScaled(dst, weight, d[j])
		}
	}
}

// mulTransposed sets dst to Xᵀ·r.
func (d design) mulTransposed(dst, r []float64) {
	for j, column := range d {
		dst[j] = floats.Dot(column, r)
	}
}

// rows returns a copy of some rows.
func (d design) rows(rows []int) design {
	part := make(design, len(d))
	for j, column := range d {
		part[j] = pick(column, rows)
	}
	return part
}

func pick[T any](values []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, j := range indices {
		picked[i] = values[j]
	}
	return picked
}

func support(w []float64) (indices []int) {
	for j, x := range w {
		if x != 0 {
			indices = append(indices, j)
		}
	}
	return indices
}

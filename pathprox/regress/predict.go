package regress

import (
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Predict returns x·W + Intercept, a value for each row of x. For the logistic loss its sign
// is the class, and it is the log odds of +1 were both classes equally common.
func (f Fit) Predict(x mat.Matrix) ([]float64, error) {
	if x == nil {
		return nil, errNoMatrix
	}
	n, p := x.Dims()
	if err := checkWeights(f.W, p); err != nil {
		return nil, err
	}
	if !finite(f.Intercept) {
		return nil, fmt.Errorf("regress: the intercept is %g", f.Intercept)
	}
	columns := support(f.W)
	d, err := newDesign(x, columns)
	if err != nil {
		return nil, err
	}
	z := make([]float64, n)
	d.mul(z, pick(f.W, columns))
	floats.AddConst(f.Intercept, z)
	return z, nil
}

// Score returns the error of the model on some data: the mean squared error
// for Square, and for Logistic the balanced error rate, which is the mean of the
// two classes' rates. A prediction of exactly 0 counts as half wrong.
func (f Fit) Score(kind Loss, x mat.Matrix, y []float64) (float64, error) {
	if _, err := checkShape(x, y); err != nil {
		return 0, err
	}
	z, err := f.Predict(x)
	if err != nil {
		return 0, err
	}
	l, err := newLoss(kind, y)
	if err != nil {
		return 0, err
	}
	return l.score(z), nil
}

// Score is [Fit.Score] for the weights w, with no intercept.
func Score(kind Loss, x mat.Matrix, y, w []float64) (float64, error) {
	return Fit{W: w}.Score(kind, x, y)
}

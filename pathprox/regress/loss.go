package regress

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Loss names a measure of how far predictions z = X·w + b are from y.
type Loss int

const (
	// Square is the sum of (y − z)²/2.
	Square Loss = iota
	// Logistic is the sum of log(1 + exp(−y·z))/m, where y is −1 or +1 and m is
	// the number of samples in its class, so that both classes weigh the same.
	Logistic
)

// loss is a Loss with its y, as a function of the predictions z.
type loss interface {
	value(z []float64) float64
	// gradient sets dst to the derivatives with respect to z.
	gradient(dst, z []float64)
	// curvature returns the most that the second derivative for sample i is
	// between two predictions.
	curvature(i int, from, to float64) float64
	// dual returns minus the conjugate of the loss at scale × gradient.
	dual(gradient []float64, scale float64) float64
	score(z []float64) float64
	// bestShift returns the constant whose addition to z gives the least loss.
	bestShift(z []float64) float64
}

func newLoss(kind Loss, y []float64) (loss, error) {
	switch kind {
	case Square:
		return square(y), nil
	case Logistic:
		return newLogistic(y)
	}
	return nil, fmt.Errorf("regress: unknown loss %d", int(kind))
}

type square []float64

func (y square) value(z []float64) (sum float64) {
	for i := range y {
		sum += (z[i] - y[i]) * (z[i] - y[i])
	}
	return sum / 2
}

func (y square) gradient(dst, z []float64) { floats.SubTo(dst, z, y) }

func (square) curvature(int, float64, float64) float64 { return 1 }

func (y square) dual(gradient []float64, scale float64) float64 {
	return -scale * (floats.Dot(gradient, y) + scale*floats.Dot(gradient, gradient)/2)
}

func (y square) score(z []float64) float64 { return 2 * y.value(z) / float64(len(y)) }

type logistic struct{ y, weight []float64 }

func newLogistic(y []float64) (loss, error) {
	size := map[float64]float64{}
	for i, label := range y {
		if label != 1 && label != -1 {
			return nil, fmt.Errorf("regress: label %d is %g; the logistic loss takes -1 and +1", i, label)
		}
		size[label]++
	}
	if len(size) != 2 {
		return nil, fmt.Errorf("regress: every label is %+g; the logistic loss needs both classes", y[0])
	}
	l := logistic{y, make([]float64, len(y))}
	for i, label := range y {
		l.weight[i] = 1 / size[label]
	}
	return l, nil
}

func (l logistic) value(z []float64) (sum float64) {
	for i, y := range l.y {
		sum += l.weight[i] * (max(-y*z[i], 0) + math.Log1p(math.Exp(-math.Abs(z[i]))))
	}
	return sum
}

func (l logistic) gradient(dst, z []float64) {
	for i, y := range l.y {
		dst[i] = -y * l.weight[i] / (1 + math.Exp(y*z[i]))
	}
}

func (l logistic) curvature(i int, from, to float64) float64 {
	nearestZero := max(min(from, to), -max(from, to), 0)
	e := math.Exp(-nearestZero)
	return l.weight[i] * e / ((1 + e) * (1 + e))
}

func (l logistic) dual(gradient []float64, scale float64) (sum float64) {
	for i, g := range gradient {
		if p := scale * math.Abs(g) / l.weight[i]; p > 0 && p < 1 {
			sum -= l.weight[i] * (p*math.Log(p) + (1-p)*math.Log1p(-p))
		}
	}
	return sum
}

func (l logistic) score(z []float64) (sum float64) {
	for i, y := range l.y {
		if z[i] == 0 {
			sum += l.weight[i] / 2
		} else if y*z[i] < 0 {
			sum += l.weight[i]
		}
	}
	return sum / 2
}

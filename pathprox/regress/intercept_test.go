package regress

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/denoise/denoise/pathprox"
)

// offCentre returns the problem with its data far from zero.
func offCentre(p Problem) Problem {
	x := mat.DenseCopyOf(p.X.T())
	x.Apply(func(j, _ int, v float64) float64 { return v + float64(10*j-70) }, x)
	if p.X, p.Y = x.T(), slices.Clone(p.Y); p.Loss == Square {
		floats.AddConst(1000, p.Y)
	}
	return p
}

// withOnes returns the problem with a last column of ones.
func withOnes(p Problem) Problem {
	var x mat.Dense
	x.Augment(p.X, mat.NewDense(len(p.Y), 1, slices.Repeat([]float64{1}, len(p.Y))))
	return Problem{X: &x, Y: p.Y, Loss: p.Loss, Penalty: pathprox.L1}
}

func TestInterceptMeetsOptimalityConditions(t *testing.T) {
	eachProblem(t, slices.Concat(convex, nonConvex), func(t *testing.T, p Problem, lambda float64) {
		p = offCentre(p)
		before := mat.DenseCopyOf(p.X)
		fit := fitWith(t, p, Options{Intercept: true, Tolerance: 1e-10, MaxIterations: 3000, ActiveSet: p.Penalty == pathprox.Psi && p.Loss == Logistic}, lambda)
		// Separable classes have no best weights unless the penalty shrinks them.
		endless := p.Loss == Logistic && slices.Contains(nonConvex, p.Penalty)
		if !fit.Converged && !endless || len(support(fit.W)) == 0 || !mat.Equal(before, p.X) {
			t.Fatalf("X changed, or %+v", fit)
		}
		whole, prox := append(slices.Clone(fit.W), fit.Intercept), pathprox.NewSolver(p.Graph)
		penalty := lambda * get(prox.Value(p.Penalty, fit.W))(t)
		near(t, "objective", fit.Objective, slowLoss(withOnes(p), whole)+penalty, 1e-7*fit.Objective)
		g := gradientAt(get(New(withOnes(p), Options{}))(t), whole)
		near(t, "derivative by the intercept", g[len(fit.W)], 0, 1e-9)
		if g = g[:len(fit.W)]; slices.Contains(nonConvex, p.Penalty) {
			near(t, "gradient on the support", floats.Norm(pick(g, support(fit.W)), 2), 0, map[bool]float64{false: 1e-5, true: 1e-2}[endless])
			return
		}
		near(t, "dual norm of the gradient", get(get(New(p, Options{}))(t).dualNorm(g))(t), lambda, 1e-4*lambda)
		near(t, "−gradient·w", -floats.Dot(g, fit.W), penalty, 1e-4*penalty)
	})
}

func TestConstantColumnsAreLeftToTheIntercept(t *testing.T) {
	x, y := mat.NewDense(3, 2, []float64{0.1, 1, 0.1, 2, 0.1, 3}), []float64{7, 9, 11}
	fit := fitWith(t, Problem{X: x, Y: y, Penalty: pathprox.L0}, Options{Intercept: true}, 1e-300)
	if got := append(fit.W, fit.Intercept); !floats.EqualApprox(got, []float64{0, 2, 5}, 1e-6) || fit.W[0] != 0 {
		t.Errorf("got %v", got)
	}
}

func TestBestShiftOfFarApartPredictions(t *testing.T) {
	l, g := get(newLogistic([]float64{1, -1, -1, 1}))(t), make([]float64, 4)
	for _, z := range [][]float64{{900, -800, 700, 1e5}, {-3, 2, 40, -900}, {5, 5, 5, 5}} {
		floats.AddConst(l.bestShift(z), z)
		l.gradient(g, z)
		near(t, fmt.Sprint("slope at ", z), floats.Sum(g), 0, 1e-12)
	}
}

func TestSolverRefitIsLeastSquaresWithAColumnOfOnes(t *testing.T) {
	p := offCentre(randomProblem(t, 1, 30, 12, 4, Square, pathprox.L1))
	s := get(New(p, Options{Intercept: true}))(t)
	fit := get(s.Fit(t.Context(), 5, nil))(t)
	got, want := get(s.Refit(fit))(t), get(Refit(withOnes(p).X, p.Y, append(fit.W, 1)))(t)
	if !floats.EqualApprox(append(got.W, got.Intercept), want, 1e-5) {
		t.Errorf("got %+v, want %v", got, want)
	}
	if _, err := get(New(randomProblem(t, 1, 30, 12, 4, Logistic, pathprox.L1), Options{}))(t).Refit(fit); err == nil {
		t.Error("a logistic fit was refitted by least squares")
	}
}

func TestPredict(t *testing.T) {
	x, fit := mat.NewDense(2, 3, []float64{1, 9, 2, 3, 9, 4}), Fit{W: []float64{1, 0, -2}, Intercept: 10}
	if z := get(fit.Predict(x))(t); !slices.Equal(z, []float64{7, 5}) {
		t.Errorf("got %v", z)
	}
	near(t, "score", get(fit.Score(Square, x, []float64{7, 7}))(t), 2, 0)
	for i, bad := range []mat.Matrix{nil, x.T(), mat.NewDense(1, 3, []float64{math.NaN(), 0, 0})} {
		if _, err := fit.Predict(bad); err == nil {
			t.Errorf("matrix %d was accepted", i)
		}
	}
}

// Leaving one out needs no folds, so the twin can fit each by itself.
func TestCrossValidationFindsTheInterceptWithoutTheFold(t *testing.T) {
	const n, lambda = 12, 2
	p, o := offCentre(randomProblem(t, 2, n, 5, 2, Square, pathprox.L1)), Options{Intercept: true, Tolerance: 1e-12}
	var want float64
	for out := range n {
		rest, x := p, mat.DenseCopyOf(p.X)
		held := mat.DenseCopyOf(x.Slice(out, out+1, 0, 5))
		x.SetRow(out, x.RawRowView(n-1))
		rest.X, rest.Y = x.Slice(0, n-1, 0, 5), slices.Clone(p.Y)
		rest.Y[out] = p.Y[n-1]
		rest.Y = rest.Y[:n-1]
		want += get(fitWith(t, rest, o, lambda*(n-1.0)/n).Score(Square, held, p.Y[out:out+1]))(t) / n
	}
	near(t, "score", get(get(New(p, o))(t).CrossValidate(t.Context(), []float64{lambda}, n, 1))(t).Scores[0], want, 1e-4*want)
}

func TestSelectFitsTheBestLambdaAndFlagsAnEnd(t *testing.T) {
	for _, penalty := range []pathprox.Penalty{pathprox.Psi, pathprox.Phi} {
		s := get(New(offCentre(randomProblem(t, 3, 60, 25, 5, Square, penalty)), Options{Intercept: true}))(t)
		fit, v, err := s.Select(t.Context(), nil, 4, 1)
		if err != nil || v.AtEnd || fit.Lambda != v.Lambdas[v.Best] || v.Scores[v.Best] > 0.2 || slices.Contains(fit.W[:5], 0) {
			t.Fatalf("%v: %+v, %+v, %v", penalty, fit, v, err)
		}
		for _, short := range [][]float64{v.Lambdas[:2], {v.Lambdas[v.Best], v.Lambdas[v.Best] / 1e4}} {
			if _, v, err := s.Select(t.Context(), short, 4, 1); err != nil || !v.AtEnd {
				t.Errorf("%v: no end was flagged in %+v; %v", penalty, v, err)
			}
		}
	}
}

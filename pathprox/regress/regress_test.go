package regress

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/denoise/denoise/pathprox"
)

var losses = []Loss{Square, Logistic}

func get[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// randomProblem draws n samples of p variables on a chain with shortcuts. The
// true model has weight ±1 on the first k.
func randomProblem(t testing.TB, seed uint64, n, p, k int, loss Loss, penalty pathprox.Penalty) Problem {
	rng := rand.New(rand.NewPCG(seed, 1))
	var edges []pathprox.Edge
	columns, y := mat.NewDense(p, n, nil), make([]float64, n)
	for j := range p {
		if j > 0 {
			edges = append(edges, pathprox.Edge{From: j - 1, To: j}, pathprox.Edge{From: rng.IntN(j), To: j})
		}
		column := columns.RawRowView(j)
		for i := range column {
			column[i] = rng.NormFloat64()
		}
		if j < k {
			floats.AddScaled(y, float64(2*rng.IntN(2)-1), column)
		}
	}
	for i := range y {
		if y[i] += 0.3 * rng.NormFloat64(); loss == Logistic {
			y[i] = math.Copysign(1, y[i]+0.5)
		}
	}
	return Problem{columns.T(), y, loss, penalty, get(pathprox.NewUniform(p, edges, 2))(t)}
}

// slowLoss is the loss as its documentation states it.
func slowLoss(p Problem, w []float64) (sum float64) {
	for i, y := range p.Y {
		z := floats.Dot(mat.Row(nil, i, p.X), w)
		if p.Loss == Square {
			sum += (y - z) * (y - z) / 2
		} else {
			sum += math.Log(1+math.Exp(-y*z)) / float64(floats.Count(func(label float64) bool { return label == y }, p.Y))
		}
	}
	return sum
}

func slowObjective(t *testing.T, p Problem, fit Fit) float64 {
	return slowLoss(p, fit.W) + fit.Lambda*get(pathprox.NewSolver(p.Graph).Value(p.Penalty, fit.W))(t)
}

func gradientAt(s *Solver, w []float64) []float64 {
	g := s.newSlope()
	s.differentiate(g, s.newPoint(w))
	return g.w
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %g, want %g", what, got, want)
	}
}

// eachProblem runs a test for both losses and some penalties, at a lambda that
// selects a fair share of the variables.
func eachProblem(t *testing.T, penalties []pathprox.Penalty, test func(t *testing.T, p Problem, lambda float64)) {
	for _, loss := range losses {
		for _, penalty := range penalties {
			for seed := range uint64(3) {
				t.Run(fmt.Sprint("loss", loss, "/", penalty, "/", seed), func(t *testing.T) {
					p := randomProblem(t, seed, 30, 40, 6, loss, penalty)
					test(t, p, get(get(New(p, Options{}))(t).MaxLambda())(t)/float64(3+5*seed))
				})
			}
		}
	}
}

var (
	convex    = []pathprox.Penalty{pathprox.Psi, pathprox.L1}
	nonConvex = []pathprox.Penalty{pathprox.Phi, pathprox.L0}
)

func fitWith(t *testing.T, p Problem, o Options, lambda float64) Fit {
	t.Helper()
	return get(get(New(p, o))(t).Fit(t.Context(), lambda, nil))(t)
}

func TestGradientMatchesFiniteDifferences(t *testing.T) {
	for _, loss := range losses {
		p := randomProblem(t, 1, 20, 8, 3, loss, pathprox.L1)
		w := []float64{0.5, -1, 0, 0.2, 0, 0.7, -0.3, 0.1}
		for j, got := range gradientAt(get(New(p, Options{}))(t), w) {
			const h = 1e-6
			above, below := slices.Clone(w), slices.Clone(w)
			above[j] += h
			below[j] -= h
			near(t, fmt.Sprint("derivative ", j), got, (slowLoss(p, above)-slowLoss(p, below))/(2*h), 1e-6)
		}
	}
}

func TestFISTAMeetsOptimalityConditions(t *testing.T) {
	eachProblem(t, convex, func(t *testing.T, p Problem, lambda float64) {
		s := get(New(p, Options{Tolerance: 1e-9}))(t)
		fit := get(s.Fit(t.Context(), lambda, nil))(t)
		if !fit.Converged || len(support(fit.W)) == 0 {
			t.Fatalf("%+v", fit)
		}
		g, prox := gradientAt(s, fit.W), pathprox.NewSolver(p.Graph)
		norm, _, err := prox.DualNorm(g)
		if norm = get(norm, err)(t); p.Penalty == pathprox.L1 {
			norm = floats.Norm(g, math.Inf(1))
		}
		near(t, "dual norm of the gradient", norm, lambda, 1e-4*lambda)
		penalty := lambda * get(prox.Value(p.Penalty, fit.W))(t)
		near(t, "−gradient·w", -floats.Dot(g, fit.W), penalty, 1e-4*penalty)
		near(t, "objective", fit.Objective, slowObjective(t, p, fit), 1e-9*fit.Objective)
	})
}

func TestGapBoundsTheError(t *testing.T) {
	eachProblem(t, convex, func(t *testing.T, p Problem, lambda float64) {
		best := fitWith(t, p, Options{Tolerance: 1e-9}, lambda).Objective
		for _, o := range []Options{{MaxIterations: 2}, {Tolerance: 0.05}, {}} {
			fit := fitWith(t, p, o, lambda)
			if fit.Objective-best > (fit.Gap+1e-12)*fit.Objective || fit.Converged != (fit.Gap <= max(o.Tolerance, 1e-4)) {
				t.Errorf("%+v: objective %g, gap %g, converged %v; the minimum is %g", o, fit.Objective, fit.Gap, fit.Converged, best)
			}
		}
	})
}

func TestActiveSetAgreesWithFISTA(t *testing.T) {
	eachProblem(t, convex[:1], func(t *testing.T, p Problem, lambda float64) {
		want := fitWith(t, p, Options{Tolerance: 1e-9}, lambda)
		got := fitWith(t, p, Options{Tolerance: 1e-9, ActiveSet: true}, lambda)
		near(t, "objective", slowObjective(t, p, got), want.Objective, 2e-9*want.Objective)
		near(t, "distance", floats.Distance(got.W, want.W, 2), 0, 1e-3)
		if !got.Converged || got.Gap > 1e-9 {
			t.Errorf("converged %v, gap %g", got.Converged, got.Gap)
		}
	})
}

// A vertex whose path costs nothing is an unpenalised variable, like an intercept.
func TestFreePath(t *testing.T) {
	p := randomProblem(t, 1, 30, 10, 4, Square, pathprox.Psi)
	sink := slices.Repeat([]float64{1}, 10)
	sink[7] = 0
	p.Graph = get(pathprox.NewGraph(make([]float64, 10), sink, nil))(t)
	for _, active := range []bool{false, true} {
		s := get(New(p, Options{ActiveSet: active}))(t)
		fit := get(s.Fit(t.Context(), 5, nil))(t)
		g := gradientAt(s, fit.W)
		near(t, "derivative at the free vertex", g[7], 0, 1e-8)
		near(t, "largest derivative", floats.Norm(g, math.Inf(1)), 5, 1e-8)
		if _, err := s.Lambdas(3, 0.5); err == nil || !fit.Converged {
			t.Errorf("Lambdas gives error %v; converged %v", err, fit.Converged)
		}
	}
}

func TestISTANeverRaisesTheObjective(t *testing.T) {
	eachProblem(t, nonConvex, func(t *testing.T, p Problem, lambda float64) {
		zero := slowLoss(p, make([]float64, 40))
		last := zero
		for iterations := 1; iterations <= 25; iterations++ {
			fit := fitWith(t, p, Options{MaxIterations: iterations}, lambda)
			now := slowObjective(t, p, fit)
			near(t, "objective", fit.Objective, now, 1e-12*now)
			if now > last*(1+1e-12) {
				t.Fatalf("step %d raises the objective from %g to %g", iterations, last, now)
			}
			last = now
		}
		if last >= zero {
			t.Errorf("the objective stays at %g", zero)
		}
	})
}

func TestMaxLambdaIsWhereTheSolutionBecomesZero(t *testing.T) {
	eachProblem(t, slices.Concat(convex, nonConvex), func(t *testing.T, p Problem, _ float64) {
		top := get(get(New(p, Options{}))(t).MaxLambda())(t)
		if at := fitWith(t, p, Options{}, top); len(support(at.W)) != 0 || !at.Converged {
			t.Errorf("at MaxLambda: %+v", at)
		}
		if p.Penalty == pathprox.Phi {
			top /= 2 // backtracking may shorten the first step
		}
		if below := fitWith(t, p, Options{}, 0.999*top); len(support(below.W)) == 0 {
			t.Error("the solution is zero below MaxLambda")
		}
	})
}

func TestPathWarmStarts(t *testing.T) {
	p := randomProblem(t, 1, 30, 40, 6, Square, pathprox.Psi)
	s := get(New(p, Options{}))(t)
	warm, cold, fits := 0, 0, 0
	for fit, err := range s.Path(t.Context(), get(s.Lambdas(20, 0.84))(t)) {
		alone := fitWith(t, p, Options{}, get(fit, err)(t).Lambda)
		near(t, "objective", fit.Objective, alone.Objective, 1e-4*alone.Objective)
		warm, cold, fits = warm+fit.Iterations, cold+alone.Iterations, fits+1
	}
	if fits != 20 || warm >= cold {
		t.Errorf("%d fits took %d iterations, and %d from zero", fits, warm, cold)
	}
}

func TestScaleOfTheDataDoesNotMatter(t *testing.T) {
	p := randomProblem(t, 2, 30, 40, 6, Square, pathprox.Psi)
	want := fitWith(t, p, Options{Tolerance: 1e-9}, 5)
	for _, scale := range []float64{1e-60, 1e60} {
		var x mat.Dense
		x.Scale(scale, p.X)
		got := fitWith(t, Problem{&x, p.Y, p.Loss, p.Penalty, p.Graph}, Options{Tolerance: 1e-9}, 5*scale)
		floats.Scale(scale, got.W)
		near(t, "distance", floats.Distance(got.W, want.W, 2), 0, 1e-4)
	}
}

func TestContextAndIterationLimit(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		penalty pathprox.Penalty
		active  bool
	}{{pathprox.Phi, false}, {pathprox.Psi, false}, {pathprox.Psi, true}} {
		s := get(New(randomProblem(t, 1, 30, 40, 6, Square, c.penalty), Options{MaxIterations: 3, ActiveSet: c.active}))(t)
		if fit := get(s.Fit(t.Context(), 0.5, nil))(t); fit.Converged || fit.Iterations != 3 {
			t.Errorf("%v: converged %v after %d iterations", c, fit.Converged, fit.Iterations)
		}
		if get(s.CrossValidate(t.Context(), []float64{0.5}, 2, 1))(t).Converged {
			t.Errorf("%v: cross-validation converged", c)
		}
		if _, err := s.Fit(ended, 1, nil); !errors.Is(err, context.Canceled) {
			t.Errorf("%v: Fit gives error %v", c, err)
		}
		if _, err := s.CrossValidate(ended, []float64{1}, 2, 1); !errors.Is(err, context.Canceled) {
			t.Errorf("%v: CrossValidate gives error %v", c, err)
		}
	}
}

func TestRefitSolvesTheNormalEquations(t *testing.T) {
	for name, change := range map[string]func(x *mat.Dense){
		"plain":     func(*mat.Dense) {},
		"zero":      func(x *mat.Dense) { x.SetCol(2, make([]float64, 60)) },
		"dependent": func(x *mat.Dense) { x.SetCol(2, mat.Col(nil, 4, x)) },
		"polynomial": func(x *mat.Dense) {
			x.Apply(func(i, j int, _ float64) float64 { return math.Pow(float64(i)/60, float64(j)/2) }, x)
		},
	} {
		p := randomProblem(t, 1, 60, 20, 5, Square, pathprox.L1)
		x := mat.DenseCopyOf(p.X)
		change(x)
		p.X = x
		w := get(Refit(x, p.Y, slices.Repeat([]float64{3, 0}, 10)))(t)
		for j, g := range gradientAt(get(New(p, Options{}))(t), w) {
			if j%2 == 0 {
				near(t, name+": derivative", g, 0, 1e-6)
			} else {
				near(t, name+": unselected weight", w[j], 0, 0)
			}
		}
		near(t, name+": empty model", floats.Norm(get(Refit(x, p.Y, make([]float64, 20)))(t), 1), 0, 0)
	}
}

func TestScore(t *testing.T) {
	x, y := mat.NewDense(4, 1, []float64{1, -1, 0, -2}), []float64{1, 1, 1, -1}
	near(t, "balanced error", get(Score(Logistic, x, y, []float64{1}))(t), (1.5/3+0)/2, 1e-15)
	near(t, "squared error", get(Score(Square, x, y, []float64{1}))(t), (0+4+1+1)/4.0, 1e-15)
}

// With one sample in each fold, the folds do not depend on the seed.
func TestCrossValidateMatchesLeavingOneOut(t *testing.T) {
	const n = 12
	p, o := randomProblem(t, 1, n, 6, 2, Square, pathprox.Psi), Options{Tolerance: 1e-12}
	lambdas := []float64{100, 0.3, 1e-3}
	want := make([]float64, len(lambdas))
	for out := range n {
		rest := p
		x := mat.DenseCopyOf(p.X)
		x.SetRow(out, make([]float64, 6)) // a sample of zeros has no say
		rest.X = x
		for i, lambda := range lambdas {
			miss := floats.Dot(mat.Row(nil, out, p.X), fitWith(t, rest, o, lambda*(n-1)/n).W) - p.Y[out]
			want[i] += miss * miss / n
		}
	}
	got := get(get(New(p, o))(t).CrossValidate(t.Context(), lambdas, n, 7))(t)
	if !floats.EqualApprox(got.Scores, want, 1e-4) || got.Best != floats.MinIdx(want) {
		t.Errorf("%+v, want scores %v", got, want)
	}
}

func TestFoldsShareEachClass(t *testing.T) {
	y := slices.Concat(slices.Repeat([]float64{-1}, 20), slices.Repeat([]float64{1}, 5))
	s := get(New(Problem{X: mat.NewDense(25, 1, nil), Y: y, Loss: Logistic, Penalty: pathprox.L1}, Options{}))(t)
	for seed := range uint64(5) {
		positive := get(s.assignFolds(5, seed))(t)[20:]
		if slices.Sort(positive); !slices.Equal(positive, []int{0, 1, 2, 3, 4}) {
			t.Errorf("the positive samples are in folds %v", positive)
		}
	}
}

func TestBadInput(t *testing.T) {
	nan := math.NaN()
	for want, spoil := range map[string]func(p *Problem, o *Options){
		"no matrix":           func(p *Problem, _ *Options) { p.X = nil },
		"y has 2 values":      func(p *Problem, _ *Options) { p.Y = p.Y[:2] },
		"value 1 of y is NaN": func(p *Problem, _ *Options) { p.Y[1] = nan },
		"of column 2 is NaN":  func(p *Problem, _ *Options) { p.X.T().(*mat.Dense).Set(2, 1, nan) },
		"column 2 overflows":  func(p *Problem, _ *Options) { p.X.T().(*mat.Dense).Set(2, 1, 1e200) },
		"has 3 vertices":      func(p *Problem, _ *Options) { p.Graph, _ = pathprox.NewUniform(3, nil, 1) },
		"needs a graph":       func(p *Problem, _ *Options) { p.Graph = nil },
		"unknown penalty":     func(p *Problem, _ *Options) { p.Penalty = 9 },
		"unknown loss":        func(p *Problem, _ *Options) { p.Loss = 9 },
		"takes -1 and +1":     func(p *Problem, _ *Options) { p.Loss = Logistic },
		"both classes":        func(p *Problem, _ *Options) { p.Loss, p.Y = Logistic, []float64{1, 1, 1, 1, 1, 1} },
		"tolerance NaN":       func(_ *Problem, o *Options) { o.Tolerance = nan },
		"for psi, not phi":    func(p *Problem, o *Options) { p.Penalty, o.ActiveSet = pathprox.Phi, true },
	} {
		p, o := randomProblem(t, 1, 6, 4, 2, Square, pathprox.Psi), Options{}
		spoil(&p, &o)
		if _, err := New(p, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
	p := randomProblem(t, 1, 6, 4, 2, Square, pathprox.Psi)
	s := get(New(p, Options{}))(t)
	for want, err := range map[string]error{
		"lambda is 0":    second(s.Fit(t.Context(), 0, nil)),
		"1 weights":      second(s.Fit(t.Context(), 1, []float64{1})),
		"weights is NaN": second(Refit(p.X, p.Y, []float64{nan, 0, 0, 0})),
		"overflow":       second(s.Fit(t.Context(), 1, []float64{1e308, 1e308, 0, 0})),
		"with factor 2":  second(s.Lambdas(5, 2)),
		"into 7 folds":   second(s.CrossValidate(t.Context(), []float64{1}, 7, 0)),
		"no lambdas":     second(s.CrossValidate(t.Context(), nil, 2, 0)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want %q", err, want)
		}
	}
}

func second[T any](_ T, err error) error { return err }

// BenchmarkSparseFit fits psi to 200 samples of 100,000 variables, 20 of them in
// the true model, at half the lambda that gives zero.
func BenchmarkSparseFit(b *testing.B) {
	p := randomProblem(b, 1, 200, 100_000, 20, Square, pathprox.Psi)
	for _, method := range []string{"ActiveSet", "FISTA"} {
		b.Run(method, func(b *testing.B) {
			s := get(New(p, Options{ActiveSet: method == "ActiveSet"}))(b)
			lambda := get(s.MaxLambda())(b) / 2
			var fit Fit
			for b.Loop() {
				fit = get(s.Fit(b.Context(), lambda, nil))(b)
			}
			if !fit.Converged {
				b.Fatal("not converged")
			}
			b.ReportMetric(float64(len(support(fit.W))), "nonzeros")
			b.ReportMetric(float64(fit.Iterations), "steps")
		})
	}
}

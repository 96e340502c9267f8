package regress

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Validation is the outcome of cross-validation.
type Validation struct {
	// Scores holds, for each lambda, the [Score] of the held-out predictions.
	Scores []float64
	// Best is the index of the lowest score; of equal ones, the first.
	Best int
	// Converged is false if any fit ran out of iterations.
	Converged bool
	// Lambdas are those that were compared.
	Lambdas []float64
	// AtEnd says that the best lambda is the largest or the smallest of them, so a better
	// one may lie beyond. If it is MaxLambda, no variable helped.
	AtEnd bool
}

// Select cross-validates the lambdas, which go from large to small, and returns the model
// at the best of them, fitted to all the samples. With no lambdas it takes 30 from
// MaxLambda down. Check [Validation.AtEnd].
func (s *Solver) Select(ctx context.Context, lambdas []float64, folds int, seed uint64) (fit Fit, v Validation, err error) {
	if len(lambdas) == 0 {
		// The threshold on a weight falls by the paper's factor at each step, to 1/150 in all.
		// For phi and l0 it is the root of lambda.
		const count = 30
		factor := math.Exp2(-0.25)
		if !s.convex() {
			factor *= factor
		}
		if lambdas, err = s.Lambdas(count, factor); err != nil {
			return Fit{}, Validation{}, err
		}
	}
	if v, err = s.CrossValidate(ctx, lambdas, folds, seed); err != nil {
		return Fit{}, Validation{}, err
	}
	for fit, err = range s.Path(ctx, lambdas[:v.Best+1]) {
		if err != nil {
			return Fit{}, Validation{}, err
		}
	}
	return fit, v, nil
}

// CrossValidate splits the samples into folds at random, as the seed decides,
// and predicts each fold by the Path fitted to the others. For the logistic loss
// the folds have equal shares of each class. The square loss is a sum over the
// samples, so lambda is scaled by the share of them that a fit sees: the best
// lambda is then the one to use on all of them.
func (s *Solver) CrossValidate(ctx context.Context, lambdas []float64, folds int, seed uint64) (Validation, error) {
	if len(lambdas) == 0 {
		return Validation{}, errors.New("regress: no lambdas to compare")
	}
	foldOf, err := s.assignFolds(folds, seed)
	if err != nil {
		return Validation{}, err
	}
	predictions := make([][]float64, len(lambdas))
	for i := range predictions {
		predictions[i] = make([]float64, len(foldOf))
	}
	v, z := Validation{Converged: true, Lambdas: slices.Clone(lambdas)}, make([]float64, len(foldOf))
	for fold := range folds {
		sub, scale, err := s.without(fold, foldOf)
		if err != nil {
			return Validation{}, err
		}
		next := predictions
		for fit, err := range sub.Path(ctx, floats.ScaleTo(make([]float64, len(lambdas)), scale, lambdas)) {
			if err != nil {
				return Validation{}, err
			}
			s.x.mul(z, fit.W)
			for i, f := range foldOf {
				if f == fold {
					next[0][i] = z[i] + fit.Intercept
				}
			}
			next, v.Converged = next[1:], v.Converged && fit.Converged
		}
	}
	for _, z := range predictions {
		v.Scores = append(v.Scores, s.loss.score(z))
	}
	v.Best = floats.MinIdx(v.Scores)
	v.AtEnd = lambdas[v.Best] == floats.Max(lambdas) || lambdas[v.Best] == floats.Min(lambdas)
	return v, nil
}

// assignFolds returns the fold of each sample.
func (s *Solver) assignFolds(folds int, seed uint64) ([]int, error) {
	y := s.problem.Y
	if folds < 2 || folds > len(y) {
		return nil, fmt.Errorf("regress: cannot split %d samples into %d folds", len(y), folds)
	}
	order := rand.New(rand.NewPCG(seed, 0)).Perm(len(y))
	if s.problem.Loss == Logistic {
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(y[i], y[j]) })
		if y[order[1]] > 0 || y[order[len(y)-2]] < 0 {
			return nil, errors.New("regress: cross-validation needs two samples or more of each class")
		}
	}
	foldOf := make([]int, len(y))
	for turn, i := range order {
		foldOf[i] = turn % folds
	}
	return foldOf, nil
}

// without returns a solver for the samples outside a fold, and the factor for its lambdas.
func (s *Solver) without(fold int, foldOf []int) (sub *Solver, scale float64, err error) {
	var rows []int
	for i, f := range foldOf {
		if f != fold {
			rows = append(rows, i)
		}
	}
	problem := s.problem
	problem.Y, scale = pick(problem.Y, rows), 1
	if problem.Loss == Square {
		scale = float64(len(rows)) / float64(len(foldOf))
	}
	sub, err = newCentredSolver(s.x.rows(rows), problem, s.options)
	return sub, scale, err
}

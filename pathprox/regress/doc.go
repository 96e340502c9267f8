// Package regress fits sparse linear models whose variables are the vertices of
// a directed acyclic graph. It minimises
//
//	loss(X·w + b, y) + lambda·penalty(w)
//
// for the square or the logistic loss and the penalties of package pathprox.
//
// For the convex penalties, psi and l1, it runs FISTA with backtracking and
// restarts until a duality gap certifies the answer. For phi and l0 it runs ISTA,
// which never raises the objective but ends at a point that depends on the start:
// follow [Solver.Path] down from a large lambda to get a good one.
//
// The intercept b is 0 unless [Options.Intercept] is set. Give the columns of X equal
// standard deviations, unless some should be easier to select.
//
// [Solver.Select] chooses lambda and fits the model in one call, and [Fit.Predict]
// applies that to new samples.
package regress

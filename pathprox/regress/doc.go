// Package regress fits sparse linear models whose variables are the vertices of
// a directed acyclic graph. It minimises
//
//	loss(X·w, y) + lambda·penalty(w)
//
// for the square or the logistic loss and the penalties of package pathprox.
//
// For the convex penalties, psi and l1, it runs FISTA with backtracking and
// restarts until a duality gap certifies the answer. For phi and l0 it runs ISTA,
// which never raises the objective but ends at a point that depends on the start:
// follow [Solver.Path] down from a large lambda to get a good one.
//
// There is no intercept. Centre the columns of X, and y for the square loss, and
// give the columns equal norms unless some should be easier to select.
package regress

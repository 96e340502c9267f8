// Package pathprox computes the path-coding penalties of Mairal and Yu
// ("Supervised Feature Selection in Graphs with Path Coding Penalties and
// Network Flows", JMLR 14, 2013) and their proximal operators, exactly.
//
// The entries of a vector w are the vertices of a directed acyclic [Graph]. A
// path g costs η(g): the source cost of its first vertex, the costs of its arcs
// and the sink cost of its last vertex. The penalties favour vectors whose
// non-zero entries lie on a few cheap paths:
//
//	phi(w) = min Σ η(g)·x(g) over x(g) ∈ {0, 1}, such that
//	         each vertex j with w[j] ≠ 0 lies on a path with x(g) = 1;
//	psi(w) = min Σ η(g)·x(g) over x(g) ≥ 0, such that
//	         for each vertex j the x(g) of the paths through j add up to |w[j]| or more.
//
// There are exponentially many paths, but x is a flow, so each is a minimum-cost
// flow problem. A [Solver] gives values, proximal operators, the dual norm of
// psi and the paths themselves, on any graph. A Batch solves many frequency grids
// at once, far faster.
package pathprox

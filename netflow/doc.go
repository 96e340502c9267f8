// Package netflow solves minimum-cost flow problems with convex costs.
//
// Given a supply b(v) at each node, it finds the flows x that minimise
//
//	the sum over arcs of  Cost·x + Quadratic·x²/2
//
// subject to Lower ≤ x ≤ Upper on each arc, and to the flow out of each node
// less the flow into it being b(v). A convex piecewise linear or piecewise
// quadratic cost is given as parallel arcs, one for each piece, with the width
// of the piece as its upper bound: the optimum fills them in order.
//
// # Optimality
//
// A feasible flow is optimal exactly when there are node potentials π such that
// the reduced cost of each arc,
//
//	Cost + Quadratic·x + π(To) − π(From),
//
// is at least 0 where x < Upper and at most 0 where x > Lower. Solve returns
// only when that holds to within the rounding error of the terms, which it
// bounds for each node separately, so that a few huge costs do not blur the
// rest. With linear costs and whole numbers for bounds, supplies and starting
// flows, the flows are whole numbers.
//
// # Method
//
// The method is the primal network simplex, extended to curved costs. It keeps
// a feasible flow and a spanning tree, which defines π. Each round visits every
// arc and, where the condition fails, sends the best amount of flow round the
// cycle that the arc closes in the tree. The tree is strongly feasible (every
// node can send more flow to the root), which keeps steps of length zero from
// cycling. A quadratic arc can come to rest between its bounds outside the tree;
// after each round, conjugate gradients move all such arcs together.
//
// A round takes O(arcs × depth of the tree) time at worst, and memory is linear.
// As for any simplex method there is no useful bound on the number of rounds;
// tens are usual. If one node touches most of the others, make it node 0.
package netflow

package pathprox

import "strconv"

// Penalty names a sparsity penalty.
type Penalty int

const (
	// Phi is the least total cost of a set of paths that covers the non-zero
	// entries. It is not convex, yet its proximal operator is found exactly.
	Phi Penalty = iota
	// Psi is the convex relaxation of Phi: the least cost of a flow along
	// paths that sends at least |w[j]| through every vertex j.
	Psi
	// L0 is the number of non-zero entries. It ignores arcs and costs.
	L0
	// L1 is the sum of the absolute values. It ignores arcs and costs.
	L1
)

// String returns "phi", "psi", "l0" or "l1".
func (p Penalty) String() string {
	switch p {
	case Phi:
		return "phi"
	case Psi:
		return "psi"
	case L0:
		return "l0"
	case L1:
		return "l1"
	}
	return "Penalty(" + strconv.Itoa(int(p)) + ")"
}

package preset

import (
	"slices"
)

// Network corrects the estimate with what was learned from pictures.
type Network struct {
	Views int // how many to average
	// Light takes a narrower network for gray. A run costs the same for one plane as for
	// three, so the full one would take longer on gray than all the steps before it.
	Light bool
	// Share is how much of its correction of white noise is applied. Under faint noise the estimate is
	// already so near the truth that the network errs by as much as it mends.
	Share float64
}

// Classic returns the steps without those that were learned from pictures.
func (s Steps) Classic() Steps {
	return slices.DeleteFunc(slices.Clone(s), func(step Step) bool {
		_, learned := step.(Network)
		return learned
	})
}

// Trust says how far the network is trusted on one kind of noise. Real noise is never quite
// the noise that it was trained on.
type Trust struct {
	Strength float64 // multiplies the noise that it assumes
	// The shares of its correction that are applied: in the first plane, at each scale of
	// stage.Temper, and in the others.
	Fine, Medium, Coarse, Chroma float64
}

// FullTrust is for noise that training simulates exactly.
var FullTrust = Trust{1, 1, 1, 1, 1}

func (n Network) towards(other Step, share float64) Step {
	if o, ok := other.(Network); ok {
		n.Share += share * (o.Share - n.Share)
	}
	return n
}

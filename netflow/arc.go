package netflow

import "math"

// arc is an Arc with its flow.
type arc struct {
	from, to     int32
	lower, upper float64
	cost, quad   float64
	flow         float64
}

// free reports whether the flow can move both ways.
func (a *arc) free() bool { return a.lower < a.flow && a.flow < a.upper }

// slope returns the marginal cost and the size of its terms.
func (a *arc) slope() (slope, size float64) {
	if a.quad == 0 {
		return a.cost, math.Abs(a.cost)
	}
	curve := a.quad * a.flow
	return a.cost + curve, math.Abs(a.cost) + math.Abs(curve)
}

// bound returns the bound that the flow meets going forward or backward.
func (a *arc) bound(forward bool) float64 {
	if forward {
		return a.upper
	}
	return a.lower
}

// room returns how far the flow can move forward or backward.
func (a *arc) room(forward bool) float64 {
	if forward {
		return a.upper - a.flow
	}
	return a.flow - a.lower
}

// move changes the flow by a step; one that blocks lands exactly on the bound.
func (a *arc) move(step float64, forward, blocks bool) {
	switch {
	case blocks:
		a.flow = a.bound(forward)
	case forward:
		a.flow += step
	default:
		a.flow -= step
	}
}

package noise

import "sort"

// A Curve says how noise varies with brightness, by knots in rising order of
// brightness. It is linear between them and constant beyond them.
type Curve []Knot

// A Knot is one point of a Curve.
type Knot struct {
	Value    float64 // the brightness
	Variance float64 // relative to the mean variance over the image
	Bias     float64 // what averaging stabilised samples takes from Value
}

// segment returns the index of the last knot at or below v, or 0.
func (c Curve) segment(v float64) int {
	return max(sort.Search(len(c), func(i int) bool { return c[i].Value > v })-1, 0)
}

// At returns the relative variance at brightness v.
func (c Curve) At(v float64) float64 {
	i := c.segment(v)
	if i == len(c)-1 || v <= c[0].Value {
		return c[i].Variance
	}
	a, b := c[i], c[i+1]
	return a.Variance + (b.Variance-a.Variance)*(v-a.Value)/(b.Value-a.Value)
}

// InUnits returns the curve for samples that are black + unit times those of
// the 0-255 scale.
func (c Curve) InUnits(black, unit float64) Curve {
	out := make(Curve, len(c))
	for i, k := range c {
		out[i] = Knot{Value: black + unit*k.Value, Variance: k.Variance, Bias: unit * k.Bias}
	}
	return out
}

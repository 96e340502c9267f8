package noise

import (
	"math"
	"sort"
)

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

// A Stabiliser maps samples to a scale on which their noise no longer depends
// on brightness. The map's slope is one over the root of the Curve, which for
// a straight Curve makes it the generalised Anscombe transform.
type Stabiliser struct {
	pieces []piece
}

// A piece is the map from one knot to the next.
type piece struct {
	from, to        float64 // the knot, and its image
	variance, root  float64 // at the knot
	rise            float64 // of the variance
	bias, biasSlope float64
}

// Stabiliser returns the transform for c. The removed share of the noise, from
// 0 to 1, is how much of the bias the inverse has to make up for.
func (c Curve) Stabiliser(removed float64) *Stabiliser {
	// The first and the last piece are straight lines without end.
	first := piece{from: c[0].Value, variance: c[0].Variance, root: math.Sqrt(c[0].Variance), bias: removed * c[0].Bias}
	s := &Stabiliser{pieces: []piece{first}}
	for i, k := range c {
		p := piece{from: k.Value, variance: k.Variance, root: math.Sqrt(k.Variance), bias: removed * k.Bias}
		p.to = s.pieces[i].forward(k.Value)
		if i+1 < len(c) {
			run := c[i+1].Value - k.Value
			p.rise, p.biasSlope = (c[i+1].Variance-k.Variance)/run, removed*(c[i+1].Bias-k.Bias)/run
		}
		s.pieces = append(s.pieces, p)
	}
	return s
}

func (p *piece) forward(v float64) float64 {
	d := v - p.from
	return p.to + 2*d/(p.root+math.Sqrt(p.variance+p.rise*d))
}

// Forward returns the stabilised value of a finite sample.
func (s *Stabiliser) Forward(v float64) float64 {
	i := sort.Search(len(s.pieces)-1, func(i int) bool { return s.pieces[i+1].from > v })
	return s.pieces[i].forward(v)
}

// Inverse returns the brightness at which noisy samples have the stabilised
// mean t. It differs from the inverse function of Forward by the Bias.
func (s *Stabiliser) Inverse(t float64) float64 {
	p := &s.pieces[sort.Search(len(s.pieces)-1, func(i int) bool { return s.pieces[i+1].to > t })]
	d := t - p.to
	d *= p.root + p.rise*d/4
	return p.from + d + p.bias + p.biasSlope*d
}

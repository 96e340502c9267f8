package noise

import (
	"math"

	"github.com/denoise/denoise/internal/compute/kernel"
)

// A Stabiliser maps samples to a scale on which their noise no longer depends
// on brightness. The map's slope is one over the root of the Curve, which for
// a straight Curve makes it the generalised Anscombe transform.
type Stabiliser struct {
	pieces           []piece
	byValue, byImage index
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
	var values, images []float64
	for _, p := range s.pieces[1:] {
		values, images = append(values, p.from), append(images, p.to)
	}
	s.byValue, s.byImage = newIndex(values), newIndex(images)
	return s
}

func (p *piece) forward(v float64) float64 {
	d := v - p.from
	return p.to + 2*d/(p.root+math.Sqrt(p.variance+p.rise*d))
}

// Forward returns the stabilised value of a finite sample.
func (s *Stabiliser) Forward(v float64) float64 { return s.pieces[s.byValue.find(v)].forward(v) }

// Deviation returns the relative standard deviation of the noise at brightness v.
func (s *Stabiliser) Deviation(v float64) float64 {
	p := &s.pieces[s.byValue.find(v)]
	return math.Sqrt(p.variance + p.rise*(v-p.from))
}

// Inverse returns the brightness at which noisy samples have the stabilised
// mean t. It differs from the inverse function of Forward by the Bias.
func (s *Stabiliser) Inverse(t float64) float64 { return s.pieces[s.byImage.find(t)].inverse(t) }

func (p *piece) inverse(t float64) float64 {
	d := t - p.to
	d *= p.root + p.rise*d/4
	return p.from + d + p.bias + p.biasSlope*d
}

// ForwardRow sets dst to the stabilised values of src, less that of 0.
func (s *Stabiliser) ForwardRow(dst, src []float32) {
	zero := s.Forward(0)
	for i, sample := range src[:len(dst)] {
		v := float64(sample)
		dst[i] = float32(s.pieces[s.byValue.find(v)].forward(v) - zero)
	}
}

// InverseRow takes means of what ForwardRow gives back to brightnesses.
func (s *Stabiliser) InverseRow(dst, src []float32) {
	zero := s.Forward(0)
	for i, sample := range src[:len(dst)] {
		t := float64(sample) + zero
		dst[i] = float32(s.pieces[s.byImage.find(t)].inverse(t))
	}
}

// MapChannels sets a run of samples of each channel by a function such as ForwardRow. It takes
// a stabiliser for each channel, or one for the mean of red, green and blue.
func MapChannels(to, from [][]float32, stabilisers []*Stabiliser, f func(s *Stabiliser, dst, src []float32)) {
	if len(stabilisers) == len(from) {
		for c, s := range stabilisers {
			f(s, to[c], from[c])
		}
		return
	}
	// Moving red, green and blue alike leaves chroma as it is.
	mean, shift := to[0], to[len(to)-1]
	kernel.Mix(mean, from, []float64{1.0 / 3, 1.0 / 3, 1.0 / 3})
	f(stabilisers[0], shift, mean)
	kernel.Blend(shift, mean, 1, -1)
	for c := range to {
		kernel.Combine(to[c], from[c], shift, 1, 1)
	}
}

// An index counts the edges at or below a value. It runs for every sample, so
// it starts from a table where a binary search would branch unpredictably.
type index struct {
	edges   []float64 // rising
	perCell float64
	below   [1024]uint8 // the edges that lie in earlier cells
}

func newIndex(edges []float64) index {
	x := index{edges: edges}
	if span := edges[len(edges)-1] - edges[0]; span > 0 {
		x.perCell = float64(len(x.below)-1) / span
	}
	n := 0
	for cell := range x.below {
		for n < len(edges) && x.cell(edges[n]) < cell {
			n++
		}
		x.below[cell] = uint8(n)
	}
	return x
}

// cell may be too early where v is too large for an integer; find then only takes longer.
func (x *index) cell(v float64) int {
	return min(max(int((v-x.edges[0])*x.perCell), 0), len(x.below)-1)
}

func (x *index) find(v float64) int {
	n := int(x.below[x.cell(v)])
	for n < len(x.edges) && x.edges[n] <= v {
		n++
	}
	return n
}

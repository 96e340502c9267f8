package main

import "math"

// colour is red, green and blue on the 0-255 scale.
type colour [3]float64

// mix returns c moved towards d by t, which is clamped to [0, 1].
func (c colour) mix(d colour, t float64) colour {
	t = clamp(t)
	for i := range c {
		c[i] += t * (d[i] - c[i])
	}
	return c
}

func (c colour) times(k float64) colour { return colour{k * c[0], k * c[1], k * c[2]} }

func clamp(t float64) float64 { return min(max(t, 0), 1) }

// ease rises smoothly from 0 at t = a to 1 at t = b.
func ease(a, b, t float64) float64 {
	t = clamp((t - a) / (b - a))
	return t * t * (3 - 2*t)
}

// cover returns how much of a sample a shape covers, given how many pixels
// inside its edge the sample lies.
func cover(inside float64) float64 { return ease(-0.4, 0.4, inside) }

// bands returns the colour at position t of stripes of unit width that cycle
// through the palette and blend over the given part of a stripe.
func bands(palette []colour, t, blend float64) colour {
	n, edge := len(palette), math.Round(t)
	i := int(edge)%n + n
	return palette[(i-1+n)%n].mix(palette[i%n], ease(-blend/2, blend/2, t-edge))
}

// hash returns a fixed number in [0, 1) that looks unrelated to its neighbours'.
func hash(i, j int) float64 {
	h := uint32(i)*0x9e3779b1 + uint32(j)*0x85ebca6b + 0x1234567
	h = (h ^ h>>15) * 0x2c1b3c6d
	h = (h ^ h>>12) * 0x297a2d39
	return float64(h^h>>15) / (1 << 32)
}

// mottle is smooth random texture around 0, with features of unit size and
// the given number of ever finer and fainter layers.
func mottle(x, y float64, layers int) float64 {
	if layers == 0 {
		return 0
	}
	fx, fy := math.Floor(x), math.Floor(y)
	i, j, s, t := int(fx), int(fy), ease(0, 1, x-fx), ease(0, 1, y-fy)
	top := hash(i, j)*(1-s) + hash(i+1, j)*s
	bottom := hash(i, j+1)*(1-s) + hash(i+1, j+1)*s
	return top*(1-t) + bottom*t - 0.5 + mottle(2*x+17.3, 2*y+5.7, layers-1)/2
}

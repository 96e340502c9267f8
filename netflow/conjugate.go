package netflow

import "math"

// minimiseBlock runs conjugate gradients, preconditioned by the chords' own
// curvatures, until the gradient has shrunk by a factor or is as good as zero. It
// stops and reports true if an arc meets a bound first.
func (d *descent) minimiseBlock(shrink float64) (blocked bool) {
	// Gradients are kept in units of the largest, so that their squares are safe.
	unit := 0.0
	for i := range d.block {
		unit = max(unit, math.Abs(d.block[i].gradient))
	}
	for i := range d.block {
		c := &d.block[i]
		c.gradient, c.enough = c.gradient/unit, max(c.enough/unit, shrink)
	}
	previous := math.Inf(1)
	for range 10 + 2*len(d.block) {
		norm, optimal := 0.0, true
		for i := range d.block {
			c := &d.block[i]
			norm += c.gradient * c.gradient / c.quad
			optimal = optimal && math.Abs(c.gradient) <= c.enough
		}
		if optimal {
			break
		}
		length := norm / d.aim(norm/previous)
		if !(length > 0 && finite(length*unit)) {
			break
		}
		step := length * unit
		for i := range d.block {
			step = d.block[i].limit(step)
		}
		for i := 1; i < len(d.branch); i++ {
			step = d.branch[i].limit(step)
		}
		for i := range d.block {
			c := &d.block[i]
			c.moved += step * c.rate
			c.gradient += length * c.bend
		}
		for i := range d.branch {
			d.branch[i].moved += step * d.branch[i].rate
			d.branch[i].rate = 0
		}
		if step < length*unit {
			return true
		}
		previous = norm
	}
	return false
}

// aim turns the search direction downhill, keeping a share of the last one,
// sets every rate and bend, and returns the curvature along it.
func (d *descent) aim(keep float64) (curvature float64) {
	branch := d.branch
	for i := range d.block {
		c := &d.block[i]
		c.rate = keep*c.rate - c.gradient/c.quad
		branch[c.from].rate -= c.rate
		branch[c.to].rate += c.rate
	}
	for i := len(branch) - 1; i > 0; i-- {
		branch[branch[i].parent].rate += branch[i].rate
	}
	for i := 1; i < len(branch); i++ {
		b := &branch[i]
		b.bend = branch[b.parent].bend + b.quad*b.rate
	}
	for i := range d.block {
		c := &d.block[i]
		c.bend = c.quad*c.rate + branch[c.to].bend - branch[c.from].bend
		curvature += c.rate * c.bend
	}
	return curvature
}

// limit shortens a step so that the arc stays within its bounds.
func (m *mover) limit(step float64) float64 {
	switch to := m.moved + step*m.rate; {
	case to > m.max:
		return (m.max - m.moved) / m.rate
	case to < m.min:
		return (m.min - m.moved) / m.rate
	}
	return step
}

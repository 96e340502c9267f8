package kernel

// Step raises the multiplier of each lane's entering constraint, keeping the active ones
// tight, until it is met and becomes active too. If another multiplier reaches 0 first, that
// constraint leaves instead, and the entering one waits for the next step. A lane in which neither
// happens, through rounding, gets values that are not finite.
func (p *Projection) Step() {
	require(p.isActive(), "kernel: bad arguments to Projection.Step")
	if p.slots > 0 {
		active.projectionStep(p)
	}
}

func projectionStepGo(p *Projection) {
	if p.entering[0] == 0 {
		return
	}
	curvature := p.aim()
	step, leaving := p.excess[0]/curvature, -1
	for s, d := range p.dir[:p.slots] {
		if rate := d * p.sign[s] * p.side[0]; rate >= projectionZero && p.multiplier[s] <= step*rate {
			step, leaving = p.multiplier[s]/rate, s
		}
	}
	p.move(step * p.side[0])
	p.excess[0] -= step * curvature

	// A change of rank one gives the inverse a row and a column, or takes one of each away.
	pivot := curvature
	if leaving < 0 {
		p.entering[0] = 0
	} else {
		copy(p.dir[:p.slots], p.inverse[leaving*slotRow:])
		pivot, p.sign[leaving], p.multiplier[leaving] = -p.dir[leaving], 0, 0
		p.used[0] &^= p.bit[leaving]
	}
	for s, d := range p.dir[:p.slots] {
		row, factor := p.inverse[s*slotRow:][:p.slots], d/pivot
		for t := range row {
			row[t] += factor * p.dir[t]
		}
	}
}

// aim sets dir and rise for a unit on the entering constraint, and returns the rate at which its excess falls.
func (p *Projection) aim() (curvature float32) {
	for s, bit := range p.bit[:p.slots] {
		var sum float32
		for _, slots := range p.met[:p.depths] {
			sum += float32(slots & bit)
		}
		if p.shared[s], p.dir[s] = sum*p.perBit[s], 0; bit == p.entering[0] {
			p.dir[s], p.sign[s] = -1, p.side[0]
		}
	}
	if curvature = p.spread(); curvature < projectionZero {
		return 0
	}
	return curvature
}

// spread adds the product of the inverse and shared to dir. It sets the rise of each vertex
// to the sum of dir over its slots, and returns the sum of their squares.
func (p *Projection) spread() (squares float32) {
	for s, d := range p.dir[:p.slots] {
		for t, x := range p.inverse[s*slotRow:][:p.slots] {
			d += x * p.shared[t]
		}
		p.dir[s], p.weight[s] = d, d*p.perBit[s]
	}
	for i, slots := range p.through[:p.listed] {
		var rise float32
		for s, bit := range p.bit[:p.slots] {
			rise += float32(slots&bit) * p.weight[s]
		}
		p.rise[i] = rise
		squares += rise * rise
	}
	return squares
}

// move takes multipliers and values some distance along dir and rise.
func (p *Projection) move(distance float32) {
	for s, d := range p.dir[:p.slots] {
		x := p.multiplier[s] - distance*d*p.sign[s]
		p.multiplier[s], p.debt[0] = max(x, 0), p.debt[0]+min(x, 0)
	}
	for i, rise := range p.rise[:p.listed] {
		p.rest[i] += distance * rise
	}
}

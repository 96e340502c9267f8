package kernel

// Measure finds how far rounding has moved each active constraint from being tight. It reports whether
// that is within the slack in every lane, and the last Choose found no constraint violated by more.
func (p *Projection) Measure() bool {
	require(p.isActive(), "kernel: bad arguments to Projection.Measure")
	if p.tight = p.allLanes(); p.slots > 0 {
		active.projectionMeasure(p)
	}
	return p.tight&p.settled == p.allLanes()
}

func projectionMeasureGo(p *Projection) {
	var drift float32
	for s, sign := range p.sign[:p.slots] {
		var over float32
		for i, k := range p.rest[:p.listed] {
			over += (k - 1) * float32(p.through[i]&p.bit[s])
		}
		p.shared[s] = (over*p.perBit[s]*sign + min(sign, 0)) * sign // a pin has no budget
		drift += p.shared[s] * p.shared[s]
	}
	if limit := driftFactor * p.slack[0]; !(drift <= limit*limit) {
		p.tight = 0
	}
}

// Correct, straight after Measure, moves multipliers and values so as to make the active constraints tight again.
func (p *Projection) Correct() {
	require(p.isActive(), "kernel: bad arguments to Projection.Correct")
	if p.slots > 0 {
		active.projectionCorrect(p)
	}
}

func projectionCorrectGo(p *Projection) {
	clear(p.dir[:p.slots])
	p.spread()
	p.move(-1)
}

// Finish replaces the lanes of u that it has solved, and returns their set. Each value moves towards
// 0 by what is left of it, times budget. A lane is solved if the last Choose found no constraint
// violated, the Measure after it found the active ones tight, and its debt and slack are small.
func (p *Projection) Finish(u []float32, budget float32) (solved uint16) {
	require(p.fits(u), "kernel: bad arguments to Projection.Finish")
	p.solved = p.settled & p.tight
	active.projectionFinish(p, u, budget)
	return p.solved
}

func projectionFinishGo(p *Projection, u []float32, budget float32) {
	if !(p.solved != 0 && -p.debt[0] <= p.slack[0] && p.slack[0] <= maxSlack) {
		p.solved = 0
		return
	}
	// The suffixes, which are 0 off the list, become the magnitudes of the answer.
	sizes := p.suffix[projectionRow:]
	for i, v := range p.list[:p.listed] {
		if sizes[v.cell] = 0; p.through[i]&p.used[0] != 0 {
			sizes[v.cell] = max(0, abs32(u[v.value])-max(p.rest[i], 0)*budget)
		}
	}
	for _, v := range p.all[:p.vertices] {
		u[v.value] = max(-sizes[v.cell], min(sizes[v.cell], u[v.value]))
	}
}

package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// project takes the first lanes of u as far as Measure, with a budget of 1.2.
func project(p *Projection, u []float32) {
	p.Start(u, 1/1.2)
	for _, margin := range []float32{100, 1} {
		p.Measure()
		p.Correct()
		for steps := 0; p.Choose(margin) && steps < 200; steps++ {
			p.Step()
		}
	}
	p.Measure()
}

// The paths may break ties differently, so they are compared by their answers.
func TestProjection(t *testing.T) {
	againstTwin(t, 2e-5, func(r *rand.Rand) []float32 {
		e := 2 + r.IntN(MaxProjected-1)
		p, u := NewProjection(e), normal(r, e*e*Lanes)
		for i := range u {
			u[i] *= 0.5 + 6/float32(1+i/Lanes/e+i/Lanes%e)/float32(1+i%Lanes%5)
		}
		for first := 0; first < Lanes; first += FlowWidth() {
			project(p, u[first:])
			if solved := p.Finish(u[first:], 1.2); solved != p.allLanes() {
				t.Fatalf("%s, e=%d: only lanes %b are solved", active.name, e, solved)
			}
		}
		return u
	})
}

// steepBatch returns 4×4 grids in which the first vertex of the list is over its budget.
func steepBatch() []float32 {
	u := normal(rand.New(rand.NewPCG(1, 2)), 16*Lanes)
	copy(u[Lanes:], slices.Repeat([]float32{9}, Lanes))
	return u
}

func TestProjectionWritesOnlyWhatItProves(t *testing.T) {
	for path := range EachPath {
		for name, spoil := range map[string]func(p *Projection, u []float32){
			"violated": func(p *Projection, u []float32) { p.Start(u, 1); p.Choose(1) },
			"slack":    func(p *Projection, _ []float32) { p.rest[0] -= 0.01 },
			"in debt":  func(p *Projection, _ []float32) { p.multiplier[0] = -1; p.Correct() },
			"too wide": func(p *Projection, u []float32) { u[2*Lanes] = 1e5; project(p, u) },
		} {
			p, u := NewProjection(4), steepBatch()
			project(p, u)
			spoil(p, u)
			p.Measure()
			before := slices.Clone(u)
			if p.Finish(u, 1.2)&1 != 0 {
				t.Errorf("%s, %s: counts as solved", path, name)
			}
			for i := 0; i < len(u); i += Lanes {
				if u[i] != before[i] {
					t.Fatalf("%s, %s: value %d changed", path, name, i/Lanes)
				}
			}
		}
	}
}

func TestCorrectMakesConstraintsTight(t *testing.T) {
	for path := range EachPath {
		p := NewProjection(4)
		project(p, steepBatch())
		if p.rest[0] -= 0.01; p.Measure() {
			t.Errorf("%s: the drift is not seen", path)
		}
		if p.Correct(); !p.Measure() {
			t.Errorf("%s: the drift stays", path)
		}
	}
}

func TestChooseLeavesViolationsWithinItsMargin(t *testing.T) {
	for path := range EachPath {
		p, u := NewProjection(4), make([]float32, 16*Lanes)
		u[Lanes] = 1 + 16*slackShare
		if p.Start(u, 1); p.Choose(32) || p.Measure() {
			t.Errorf("%s: the violation is taken up, or forgotten", path)
		}
		if !p.Choose(8) {
			t.Errorf("%s: the violation is not taken up", path)
		}
	}
}

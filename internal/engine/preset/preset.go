// Package preset holds the tuned parameters. A preset is a list of [Steps], tuned at
// several sigmas and interpolated between them. Package planner puts them to use.
package preset

import "github.com/denoise/denoise/pathprox"

// A Name names a preset.
type Name string

// The presets.
const (
	Paper    Name = "paper"
	Fast     Name = "fast"
	Balanced Name = "balanced"
	Best     Name = "best"
)

// Names lists every preset.
var Names = []Name{Paper, Fast, Balanced, Best}

// Penalty names the sparsity penalty of the pilot.
type Penalty string

// The penalties.
const (
	Phi Penalty = "phi"
	Psi Penalty = "psi"
	L0  Penalty = "l0"
	L1  Penalty = "l1"
)

// Penalties lists every penalty.
var Penalties = []Penalty{Phi, Psi, L0, L1}

// Kind returns the penalty as package pathprox names it.
func (p Penalty) Kind() pathprox.Penalty {
	return map[Penalty]pathprox.Penalty{Phi: pathprox.Phi, Psi: pathprox.Psi, L0: pathprox.L0, L1: pathprox.L1}[p]
}

// LambdaUnit returns what lambda is proportional to: the variance of the noise
// for penalties that count coefficients, and sigma for those that sum them.
func (p Penalty) LambdaUnit(sigma float64) float64 {
	if p == Phi || p == L0 {
		return sigma * sigma
	}
	return sigma
}

// Package pathprox computes path-coding penalties and their proximal operators.
package pathprox

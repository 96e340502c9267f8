// Package synth holds the names by which the command knows the simulator.
package synth

import "github.com/denoise/denoise/internal/simulator"

// Recipe is simulator.Recipe.
type Recipe = simulator.Recipe

// AddWhite is simulator.AddWhite.
var AddWhite = simulator.AddWhite

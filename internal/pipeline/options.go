package pipeline

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/pathprox"
)

// Preset names a chain of stages and its tuned parameters.
type Preset string

// The presets.
const (
	Paper    Preset = "paper"
	Fast     Preset = "fast"
	Balanced Preset = "balanced"
	Best     Preset = "best"
)

// Presets lists every preset.
var Presets = []Preset{Paper, Fast, Balanced, Best}

// Penalty names the sparsity penalty of the DCT stage.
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

// Sigma is the standard deviation of white Gaussian noise, or the request to
// estimate the noise.
type Sigma struct {
	Auto  bool
	Value float64 // on the 0-255 scale, unless DN
	DN    bool    // Value is in the file's own sample values
}

// Options selects what Denoise does. Start from Defaults.
type Options struct {
	Preset  Preset
	Penalty Penalty
	Sigma   Sigma

	// Noise, if set, takes the place of the estimate that Sigma.Auto asks for.
	// It is a model of an image with the same colours, perhaps a larger one.
	Noise *noise.Model

	// CheckSigma asks for a warning if a given Sigma is far from the noise.
	CheckSigma bool

	// Strength multiplies the assumed noise level everywhere, and Chroma in
	// the colour channels alone.
	Strength, Chroma float64

	// Patch, Stride and Lambda override the tuned values of the DCT stage.
	// Lambda weighs the penalty against half the squared error on the 0-255
	// scale. Zero (for Lambda, nil) keeps the tuned value.
	Patch, Stride int
	Lambda        *float64

	// Params, if set, takes the place of the tuned parameters.
	Params *Params

	// Correlated, if set, takes the place of TunedCorrelated.
	Correlated *Correlated

	// Workers bounds the goroutines at work; 0 means GOMAXPROCS. The result
	// does not depend on it.
	Workers int

	// Progress, if set, is told the fraction done, from one goroutine at a time.
	Progress func(done float64)
}

// Defaults returns the options of a run without flags.
func Defaults() Options {
	return Options{Preset: Balanced, Penalty: Phi, Sigma: Sigma{Auto: true}, CheckSigma: true, Strength: 1, Chroma: 1}
}

func (o Options) check() error {
	if !slices.Contains(Presets, o.Preset) || !slices.Contains(Penalties, o.Penalty) {
		return fmt.Errorf("no preset %q with penalty %q", o.Preset, o.Penalty)
	}
	for _, x := range []float64{o.Sigma.Value, o.Strength, o.Chroma} {
		if !(x >= 0 && x <= math.MaxFloat64) {
			return errors.New("sigma, strength and chroma must be numbers from 0 up")
		}
	}
	return nil
}

// Report says what a run did.
type Report struct {
	Warnings []string // one line each, for the user
	Details  []string // parameters and CPU path, one line each
	Stages   []Stage
	Sigma    float64 // the noise level assumed, on the 0-255 scale; 0 if nothing was done
	Pilot    Pilot   // the settings of the DCT stage
	Patches  int     // patches that went through the DCT stage, over all channels
}

// Stage is the wall time that one stage took.
type Stage struct {
	Name string
	Time time.Duration
}

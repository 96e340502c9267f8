package pipeline

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/engine/planner"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/frame"
)

// Sigma is the standard deviation of white Gaussian noise, or the request to
// estimate the noise.
type Sigma struct {
	Auto  bool
	Value float64 // on the 0-255 scale, unless DN
	DN    bool    // Value is in the stored values
}

// On returns the Value on the 0-255 scale, for a picture with the given scale.
func (s Sigma) On(scale frame.Scale) float64 {
	if s.DN {
		return s.Value / scale.Step()
	}
	return s.Value
}

// Options is what a user can choose. Start from Defaults.
type Options struct {
	planner.Choices
	Controls
	Sigma Sigma

	// Mosaic is one of Mosaics, or empty for AutoMosaic. It is for pages of one channel.
	Mosaic string

	// CheckSigma asks whether a given Sigma is far from the noise; see Report.Found.
	CheckSigma bool

	// Noise, if set, replaces the estimate that Sigma.Auto asks for. It is that of a
	// picture with the same size and channels.
	Noise *noise.Model
	// Overrides are for tuners.
	Overrides planner.Overrides

	// Workers bounds the goroutines at work; 0 means GOMAXPROCS. The result
	// does not depend on it.
	Workers int

	// Progress, if set, is told the fraction done, from one goroutine at a time.
	Progress func(done float64)
}

// Defaults returns the options of a run without flags.
func Defaults() Options {
	o := Options{Sigma: Sigma{Auto: true}}
	o.Method = preset.Method{Preset: preset.Balanced, Penalty: preset.Phi}
	o.Strength = 1
	o.Chroma = 1
	o.Amount = 1
	return o
}

// Check returns an error if the options make no sense.
func (o Options) Check() error {
	if !slices.Contains(preset.Names, o.Preset) {
		return fmt.Errorf("the preset %q is not one of %v", o.Preset, preset.Names)
	}
	if !slices.Contains(preset.Penalties, o.Penalty) {
		return fmt.Errorf("the penalty %q is not one of %v", o.Penalty, preset.Penalties)
	}
	if o.Mosaic != "" && !slices.Contains(Mosaics, o.Mosaic) {
		return fmt.Errorf("the mosaic %q is not one of %v", o.Mosaic, Mosaics)
	}
	for _, x := range []float64{o.Sigma.Value, o.Strength, o.Chroma} {
		if !(x >= 0 && x <= math.MaxFloat64) {
			return errors.New("sigma, strength and chroma must be numbers from 0 up")
		}
	}
	return o.Controls.check()
}

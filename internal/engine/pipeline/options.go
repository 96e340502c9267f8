package pipeline

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/engine/preset"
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
	preset.Method
	Controls
	Sigma Sigma

	// Classic leaves out the steps that were learned from pictures.
	Classic bool

	// CheckSigma asks whether a given Sigma is far from the noise; see Report.Found.
	CheckSigma bool

	// Strength multiplies the assumed noise level everywhere, and Chroma in
	// the colour channels alone.
	Strength, Chroma float64

	// Patch, Stride and Lambda override the tuned values of the pilot.
	// Lambda weighs the penalty against half the squared error on the 0-255
	// scale. Zero (for Lambda, nil) keeps the tuned value.
	Patch, Stride int
	Lambda        *float64

	// Workers bounds the goroutines at work; 0 means GOMAXPROCS. The result
	// does not depend on it.
	Workers int

	// Progress, if set, is told the fraction done, from one goroutine at a time.
	Progress func(done float64)
}

// Defaults returns the options of a run without flags.
func Defaults() Options {
	o := Options{Method: preset.Method{Preset: preset.Balanced, Penalty: preset.Phi}, Sigma: Sigma{Auto: true}, Strength: 1, Chroma: 1}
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
	for _, x := range []float64{o.Sigma.Value, o.Strength, o.Chroma} {
		if !(x >= 0 && x <= math.MaxFloat64) {
			return errors.New("sigma, strength and chroma must be numbers from 0 up")
		}
	}
	return o.Controls.check()
}

// override returns the pilot with what the user has set. sigma is on the 0-255 scale.
func (o Options) override(p preset.Pilot, sigma float64) preset.Pilot {
	if o.Patch > 0 {
		p.Size, p.Stride = o.Patch, min(p.Stride, o.Patch/2)
	}
	if o.Stride > 0 {
		p.Size, p.Stride = max(p.Size, o.Stride), o.Stride
	}
	if o.Lambda != nil {
		p.Lambda = 0
		if *o.Lambda > 0 {
			p.Lambda = *o.Lambda / o.Penalty.LambdaUnit(sigma)
		}
	}
	return p
}

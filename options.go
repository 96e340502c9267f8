package denoise

import (
	"cmp"
	"context"
	"fmt"

	"github.com/denoise/denoise/internal/frame"
	"github.com/denoise/denoise/internal/pipeline"
	"github.com/denoise/denoise/internal/preset"
)

// Options holds the command's flags of the same names. The zero value of each is
// the flag's default.
type Options struct {
	// Preset is "fast", "balanced", "best", or "paper" for the published method.
	// The default is "balanced", or "paper" if Penalty is set.
	Preset string

	// Penalty is "phi", the default, "psi", "l0" or "l1".
	Penalty string

	// Sigma is the standard deviation of white Gaussian noise: for Image on a
	// 0-255 scale at any depth, and for Planes in the samples' own values. The
	// default is to estimate the noise.
	Sigma float64

	// Strength multiplies the assumed level of the noise, and Chroma that of the
	// colour channels alone. The default is 1.
	Strength, Chroma float64

	// Workers bounds the goroutines at work. The default is GOMAXPROCS. The result
	// does not depend on it.
	Workers int

	// Warn, if set, is told in a sentence of anything that was left undone, such as
	// an image too small to estimate its noise. It is called before the call returns.
	Warn func(message string)
}

// run denoises a picture in place. ownValues says what Sigma is in.
func (o Options) run(ctx context.Context, p *frame.Picture, ownValues bool) error {
	options := pipeline.Defaults()
	if o.Penalty != "" {
		options.Preset, options.Penalty = preset.Paper, preset.Penalty(o.Penalty)
	}
	options.Preset = cmp.Or(preset.Name(o.Preset), options.Preset)
	options.Sigma = pipeline.Sigma{Auto: o.Sigma == 0, Value: o.Sigma, DN: ownValues}
	options.Strength, options.Chroma, options.Workers = cmp.Or(o.Strength, 1), cmp.Or(o.Chroma, 1), o.Workers
	if err := options.Check(); err != nil {
		return fmt.Errorf("denoise: %w", err)
	}
	report, err := pipeline.Denoise(ctx, p, options)
	if err == nil && o.Warn != nil {
		warn(report, o.Warn)
	}
	return err
}

func warn(r pipeline.Report, say func(string)) {
	if r.Noise != nil && r.Noise.Doubt != "" {
		say(r.Noise.Doubt + " to estimate its noise, so it is left as it is; set Sigma to denoise it")
	}
}

package denoise

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"
	"strconv"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/filter/repair"
	"github.com/denoise/denoise/internal/picture/raster"
)

// Options holds the command's flags of the same names. The zero value of each is
// the flag's default.
type Options struct {
	// Preset is "fast", "balanced", "best", or "paper" for the published method.
	// The default is "balanced", or "paper" if Penalty is set.
	Preset string

	// Penalty is "phi", the default, "psi", "l0" or "l1".
	Penalty string

	// Classic lets no network change a pixel. The noise is still measured by one; with
	// Sigma too, none runs.
	Classic bool

	// Sigma is the standard deviation of white Gaussian noise: for Image on a
	// 0-255 scale at any depth, and for Planes in the samples' own values. The
	// default is to estimate the noise.
	Sigma float64

	// Strength multiplies the assumed level of the noise, and Chroma that of the
	// colour channels alone. The default is 1.
	Strength, Chroma float64

	// Amount is the share of the change to apply, up to 1, the default. The rest of
	// the original grain stays.
	Amount float64

	// Despeckle also fills isolated outliers, such as hot pixels.
	Despeckle bool

	// Destripe is "rows", "columns" or "both" to also remove the offsets of such lines.
	Destripe string

	// Depth is 8 or 16 for the bits of a sample in the result of Image. The default is
	// the input's. Planes gives floats, and takes no Depth.
	Depth int

	// Dither makes Image round so that local means are kept and gradients do not band.
	Dither bool

	// Workers bounds the goroutines at work. The default is GOMAXPROCS, and there are
	// never many more than CPUs. The result does not depend on it.
	Workers int

	// Warn, if set, is told in a sentence of anything that was left undone, such as
	// an image too small to estimate its noise. It is called before the call returns.
	Warn func(message string)
}

// forImage returns the pipeline's options for m, or says what is wrong with o.
func (o Options) forImage(m image.Image) (pipeline.Options, error) {
	options, err := o.common()
	switch {
	case o.Depth == 0:
	case o.Depth != 8 && o.Depth != 16:
		return options, o.depthError()
	case o.Depth == 16 && layoutOf(m).Model == raster.CMYK:
		return options, errors.New("denoise: package image has no CMYK of depth 16")
	default:
		options.Depth = raster.Depth(strconv.Itoa(o.Depth))
	}
	return options, err
}

// forPlanes is forImage for planes, in whose values Sigma then is.
func (o Options) forPlanes() (pipeline.Options, error) {
	options, err := o.common()
	if o.Depth != 0 {
		return options, o.depthError()
	}
	options.Sigma.DN = true
	return options, err
}

func (o Options) depthError() error {
	return fmt.Errorf("denoise: the depth is %d, but Image takes 8 or 16, and Planes none", o.Depth)
}

// common translates and checks the options that Image and Planes share.
func (o Options) common() (pipeline.Options, error) {
	options := pipeline.Defaults()
	if o.Penalty != "" {
		options.Preset, options.Penalty = preset.Paper, preset.Penalty(o.Penalty)
	}
	options.Preset = cmp.Or(preset.Name(o.Preset), options.Preset)
	options.Sigma = pipeline.Sigma{Auto: o.Sigma == 0, Value: o.Sigma}
	options.Classic = o.Classic
	options.Mosaic = pipeline.NoMosaic // an image.Gray says that it is gray
	options.Strength, options.Chroma, options.Workers = cmp.Or(o.Strength, 1), cmp.Or(o.Chroma, 1), o.Workers
	options.Amount, options.Dither = cmp.Or(o.Amount, 1), o.Dither
	options.Despeckle, options.Destripe = o.Despeckle, repair.Stripes(o.Destripe)
	if err := options.Check(); err != nil {
		return options, fmt.Errorf("denoise: %w", err)
	}
	return options, nil
}

// run denoises a page in place. say may be nil.
func run(ctx context.Context, m *raster.Image, options pipeline.Options, say func(string)) error {
	if err := ctx.Err(); err != nil { // it may have ended while the page was made
		return err
	}
	report, err := pipeline.DenoisePage(ctx, m, options)
	if err != nil {
		return err
	}
	if say != nil {
		warn(report, say)
	}
	return ctx.Err()
}

func warn(r pipeline.Report, say func(string)) {
	if r.Noise != nil && r.Noise.Doubt != "" {
		say(r.Noise.Doubt + " to estimate its noise, so it is left as it is; set Sigma to denoise it")
	}
	if r.Coarse {
		say("whole numbers are too coarse for the result, and rounding loses faint light or detail; set Depth to 16, or call Planes")
	}
	if r.Noise != nil && r.Noise.Unsure {
		say("the noise cannot be told from the texture, so little was removed; set Sigma to remove more")
	}
}

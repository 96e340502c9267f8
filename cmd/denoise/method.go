package main

import (
	"errors"
	"runtime"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/filter/repair"
	"github.com/denoise/denoise/internal/picture/raster"
)

// The bounds of the method's flags. Those on sigma, lambda and the factors
// only keep their squares and products within float32.
const (
	minPatch, maxPatch = 4, 32
	maxSigma           = 1e15
	maxLambda          = 1e30
	maxFactor          = 100
	maxWorkers         = 4096
)

// method gathers the flags that make up pipeline.Options.
type method struct{ o pipeline.Options }

func newMethod() *method { return &method{o: pipeline.Defaults()} }

// flags returns the method's flags, but for those named in except.
func (m *method) flags(except ...string) []cli.Flag {
	o := &m.o
	sigma := storeFlag(&o.Sigma, "sigma", "the standard deviation `S` of white Gaussian noise. It is on a 0-255 scale at every "+
		"bit depth, or in the file's own sample values if written like 40dn. 0 changes no pixel. auto estimates the noise's "+
		"level, spectrum and dependence on brightness and place", parseSigma)
	lambda := funcFlag("lambda", "the weight `L` of the penalty. It is set against half the squared error on the 0-255 scale",
		func(s string) error {
			x, err := parseFloat(s, 0, maxLambda)
			o.Lambda = &x
			return err
		})
	all := slices.Concat(
		inGroup(groupNoise,
			withChoices(withDefault(sigma, "auto"), "auto"),
			floatFlag(&o.Amount, "amount", 0, 1, "apply the share `X` of the change, from 0 to 1. The rest of the original grain stays"),
			floatFlag(&o.Strength, "strength", 0, maxFactor, "multiply the noise level by `X`, where the estimate is too low or too high"),
			floatFlag(&o.Chroma, "chroma", 0, maxFactor, "multiply the noise level of the colour channels alone by `X`"),
			mosaicFlag(&o.Mosaic),
			choiceFlag(&o.Destripe, "destripe", repair.AllStripes, "also remove the offsets of whole lines `D`: rows, columns or both")),
		inGroup(groupFiles,
			withDefault(choiceFlag(&o.Depth, "depth", raster.Depths, "the output's samples `D`: 8 or 16 bits over the full range, "+
				"float with white at 1.0, or counts for floats in the input's own sample values"), "the input's")),
		[]cli.Flag{
			&cli.BoolFlag{Name: "despeckle", Category: groupNoise, Destination: &o.Despeckle,
				Usage: "also find and fill isolated outliers: hot and dead pixels, salt and pepper, fireflies"},
			&cli.BoolFlag{Name: "dither", Category: groupFiles, Destination: &o.Dither,
				Usage: "round integer output so that local means are kept and gradients do not band"},
		},
		inGroup(groupMethod,
			withDefault(choiceFlag(&o.Preset, "preset", preset.Names,
				"the preset `P`: fast, balanced, best, or paper for the published method"), "balanced, or paper if -penalty is given"),
			choiceFlag(&o.Penalty, "penalty", preset.Penalties, "the penalty `P` on DCT coefficients: phi, psi, l0 or l1"),
			withDefault(intFlag(&o.Patch, "patch", minPatch, maxPatch, "the patch edge `E`, from 4 to 32 pixels"), "tuned"),
			withDefault(intFlag(&o.Stride, "stride", 1, maxPatch, "the step `N` between patches, from 1 to the patch edge"), "tuned"),
			withDefault(lambda, "tuned"),
			withDefault(intFlag(&o.Workers, "workers", 1, maxWorkers,
				"use at most `N` CPUs. The output does not depend on it"), "all that the process may use")),
		[]cli.Flag{&cli.BoolFlag{Name: "classic", Category: groupMethod, Destination: &o.Classic,
			Usage: "let no network change a pixel. The noise is still measured by one; with -sigma too, none runs"}})
	return slices.DeleteFunc(all, func(f cli.Flag) bool { return slices.Contains(except, f.Names()[0]) })
}

// options returns what the parsed flags ask for, and holds the whole process,
// codecs included, to -workers.
func (m *method) options(c *cli.Context) (pipeline.Options, error) {
	o := m.o
	o.CheckSigma = true
	if c.IsSet("penalty") && !c.IsSet("preset") {
		o.Preset = preset.Paper
	}
	if o.Patch > 0 && o.Stride > o.Patch {
		return o, usagef("-stride %d would leave gaps between patches; give at most -patch, which is %d", o.Stride, o.Patch)
	}
	if o.Workers > 0 && o.Workers < runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(o.Workers)
	}
	return o, nil
}

// parseSigma reads "auto", "S" or "Sdn".
func parseSigma(s string) (pipeline.Sigma, error) {
	s = strings.ToLower(s)
	if s == "auto" {
		return pipeline.Sigma{Auto: true}, nil
	}
	number, dn := strings.CutSuffix(s, "dn")
	x, err := parseFloat(number, 0, maxSigma)
	if err != nil {
		return pipeline.Sigma{}, errors.New("want auto, a number from 0 up such as 12.5, or one in sample values such as 40dn")
	}
	return pipeline.Sigma{Value: x, DN: dn}, nil
}

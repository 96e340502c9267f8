package main

import (
	"errors"
	"math"

	"github.com/urfave/cli/v2"

	"github.com/denoise/denoise/internal/imageio/raster"
	"github.com/denoise/denoise/internal/pipeline"
	"github.com/denoise/denoise/internal/synth"
)

// noiser holds the flags of addnoise.
type noiser struct {
	sigma          pipeline.Sigma
	photons, grain float64
	seed           int64
	files          fileOptions
}

func addNoiseCommand() *cli.Command {
	n := &noiser{seed: 1}
	sigma := storeFlag(&n.sigma, "sigma", "add Gaussian noise of standard deviation `S`. It is on a 0-255 scale at every "+
		"bit depth, or in the file's own sample values if written like 40dn", parseLevel)
	return &cli.Command{
		Name:      "addnoise",
		Usage:     "add noise of a known kind to an image",
		ArgsUsage: "IN OUT",
		Description: "Adds independent noise to each colour channel of each page, and leaves alpha alone. " +
			"Integer samples are rounded and clipped; float samples are not.\n\n" +
			"  denoise addnoise -sigma 25 clean.png noisy.png\n" +
			"  denoise addnoise -photons 30 -sigma 2 clean.tif noisy.tif\n" +
			"  denoise addnoise -sigma 8 -grain 0.8 clean.png noisy.png",
		Flags: append(inGroup(groupNoise,
			sigma,
			floatFlag(&n.photons, "photons", 1e-3, 1e12, "add photon (Poisson) noise, as if white were `N` photons"),
			floatFlag(&n.grain, "grain", 0, 16, "make the noise coarse, by a Gaussian blur of `R` pixels that keeps its strength"),
			intFlag(&n.seed, "seed", 0, math.MaxInt64, "the same seed `N` gives the same noise")),
			n.files.flags()...),
		Action: n.run,
	}
}

// parseLevel reads a sigma that is not "auto".
func parseLevel(s string) (pipeline.Sigma, error) {
	sigma, err := parseSigma(s)
	if err != nil || sigma.Auto {
		return sigma, errors.New("want a number from 0 up such as 12.5, or one in sample values such as 40dn")
	}
	return sigma, nil
}

func (n *noiser) run(c *cli.Context) error {
	args, err := operands(c, "IN", "OUT")
	if err != nil {
		return err
	}
	if !c.IsSet("sigma") && !c.IsSet("photons") {
		return usagef("say how much noise to add, with -sigma or -photons")
	}
	format, err := n.files.formatFor(args[0], args[1])
	if err != nil {
		return err
	}
	return n.files.convert(args[0], args[1], format, func(*input) (pageFunc, error) { return n.add, nil })
}

func (n *noiser) add(page int, m *raster.Image) error {
	// Pages get seeds far apart, so that seed 1 on page 2 is not seed 2 on page 1.
	const pageStep = 0x9e3779b97f4a7c15
	r := synth.Recipe{Sigma: n.sigma.Value, Photons: n.photons, Grain: n.grain, Seed: uint64(n.seed) + uint64(page)*pageStep}
	if n.sigma.DN {
		lo, hi := m.Range()
		r.Sigma *= 255 / (hi - lo)
	}
	r.Add(m)
	return nil
}

package main

import (
	"errors"
	"io"
	"math"
	"slices"

	"github.com/urfave/cli/v2"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
)

// noiser holds the flags of addnoise.
type noiser struct {
	sigma  pipeline.Sigma
	recipe simulator.Recipe
	seed   int64
	files  fileOptions
}

func addNoiseCommand() *cli.Command {
	n := &noiser{seed: 1}
	sigma := storeFlag(&n.sigma, "sigma", "add Gaussian noise of standard deviation `S`. It is on a 0-255 scale at every "+
		"bit depth, or in the file's own sample values if written like 40dn", parseLevel)
	return &cli.Command{
		Name:      "addnoise",
		Usage:     "add noise of a known kind to an image",
		ArgsUsage: "IN OUT",
		Description: "Adds noise to the colour channels of each page, or of each frame of a video, and leaves alpha alone. " +
			"Integer samples are rounded and clipped; float samples are not.\n\n" +
			"  denoise addnoise -sigma 25 clean.png noisy.png\n" +
			"  denoise addnoise -photons 30 -sigma 2 clean.tif noisy.tif\n" +
			"  denoise addnoise -sigma 8 -grain 0.8 clean.png noisy.png\n" +
			"  denoise addnoise -looks 16 -shared clean.tif noisy.tif",
		Flags: append(inGroup(groupNoise,
			sigma,
			floatFlag(&n.recipe.Photons, "photons", 1e-3, 1e12, "add photon (Poisson) noise, as if white were `N` photons"),
			floatFlag(&n.recipe.Grain, "grain", 0, 16, "make the noise coarse, by a Gaussian blur of `R` pixels that keeps its strength"),
			floatFlag(&n.recipe.Looks, "looks", 0.1, 1e6, "multiply by speckle, as of a radar image with `N` looks or a render with N paths"),
			floatFlag(&n.recipe.Vignette, "vignette", 0.01, 100, "make the noise `X` times as strong in the corners as at the centre"),
			floatFlag(&n.recipe.Impulses, "impulses", 0, 1, "set a share `P` of the samples to black or white"),
			floatFlag(&n.recipe.Rows, "rows", 0, maxSigma, "add to each row an offset of standard deviation `S`, on the 0-255 scale"),
			floatFlag(&n.recipe.Columns, "columns", 0, maxSigma, "add to each column an offset of standard deviation `S`, on the 0-255 scale"),
			intFlag(&n.seed, "seed", 0, math.MaxInt64, "the same seed `N` gives the same noise")),
			append(n.files.flags(), &cli.BoolFlag{Name: "shared", Category: groupNoise, Destination: &n.recipe.Shared,
				Usage: "give all channels the same Gaussian noise and speckle"})...),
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
	if !slices.ContainsFunc([]string{"sigma", "photons", "looks", "impulses", "rows", "columns"}, c.IsSet) {
		return usagef("say how much noise to add, with -sigma or -photons, or with -looks, -impulses, -rows or -columns")
	}
	format, err := n.files.formatFor(args[0], args[1])
	if err != nil {
		return err
	}
	return n.files.convert(c.Context, args[0], args[1], format, func(in *input, out io.Writer, encoding imageio.EncodeOptions) error {
		return imageio.Convert(c.Context, out, in.Reader, encoding, n.editFor(in))
	})
}

func (n *noiser) add(page int, m *raster.Image) error {
	// Pages get seeds far apart, so that seed 1 on page 2 is not seed 2 on page 1.
	const pageStep = 0x9e3779b97f4a7c15
	r := n.recipe
	r.Sigma, r.Seed = n.sigma.Value, uint64(n.seed)+uint64(page)*pageStep
	if n.sigma.DN {
		lo, hi := m.Range()
		r.Sigma *= fineness(m) * 255 / (hi - lo)
	}
	r.Add(m)
	return nil
}

// editFor returns what adds the noise to each page of in. In video, chroma counts no photons
// and has no speckle.
func (n *noiser) editFor(in *input) func(page int, m *raster.Image) error {
	if in.Video == nil {
		return n.add
	}
	chroma, parts := *n, in.Video.Parts()
	chroma.recipe.Photons, chroma.recipe.Looks = 0, 0
	return func(page int, m *raster.Image) error {
		if parts[page%len(parts)].Plane > 0 {
			return chroma.add(page, m)
		}
		return n.add(page, m)
	}
}

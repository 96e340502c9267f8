package main

import (
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/tools/scorecard"
)

// The bounds of the noise that bench adds.
const minBenchSigma, maxBenchSigma = 0.01, 1000

// benchFlags gathers the lists that span the tables; nil means not given.
type benchFlags struct {
	sigmas    []float64
	presets   []preset.Name
	penalties []preset.Penalty
	method    *method
	frames    int
}

func benchCommand() *cli.Command {
	f := benchFlags{method: newMethod()}
	sigmas := listFlag(&f.sigmas, "sigma", "add noise of each standard deviation in `LIST`",
		func(s string) (float64, error) { return parseFloat(s, minBenchSigma, maxBenchSigma) })
	return &cli.Command{
		Name:      "bench",
		Usage:     "print tables of PSNR and speed over a folder of images",
		ArgsUsage: "DIR",
		Description: `  denoise bench images/classic12                     # the paper's tables
  denoise bench -sigma 15,25 -preset fast,best scans  # presets on your own clean images
  denoise bench -json pairs                           # X_real.png against X_mean.png
  denoise bench -frames 3 -sigma 20 clips             # folders of frames, stacks and video

Adds white noise to each clean image in DIR, denoises it, and prints the mean PSNR and the speed. The paper preset
also gets the error of single patches before averaging. If DIR holds the paper's 12 images, the last 9 are measured
and the published figures stand beside ours.

If DIR holds pairs named X_real and X_mean, no noise is added: X_real is denoised with -sigma auto and compared with X_mean.
Lists are separated by commas.`,
		Flags: slices.Concat(
			inGroup(groupNoise, withDefault(sigmas, "5,10,15,20,25,50,100")),
			inGroup(groupMethod,
				withDefault(choicesFlag(&f.presets, "preset", preset.Names, "measure each preset in `LIST`"),
					"paper, but balanced for pairs without -penalty, and with -frames"),
				withDefault(choicesFlag(&f.penalties, "penalty", preset.Penalties, "measure each penalty in `LIST`"),
					"all four for paper, phi for the other presets")),
			[]cli.Flag{framesFlag(&f.frames, "measure the sequences in DIR, with the `N` frames before and after each one", "single images")},
			f.method.flags("sigma", "preset", "penalty", "depth", "dither", "mosaic"),
			[]cli.Flag{&cli.BoolFlag{Name: "json", Category: groupGeneral, Usage: "print JSON, with the PSNR of every image"}}),
		Action: f.run,
	}
}

func (f *benchFlags) run(c *cli.Context) error {
	args, err := operands(c, "DIR")
	if err != nil {
		return err
	}
	options, err := f.method.options(c)
	if err != nil {
		return err
	}
	for _, name := range f.presets {
		if err := checkFrames(f.frames, name); err != nil {
			return err
		}
	}
	open := scorecard.Open
	if f.frames != framesUnset {
		open = scorecard.OpenClips
	}
	set, err := open(args[0])
	if err != nil {
		return err
	}
	plan := scorecard.Plan{Methods: f.methods(set.Paired()), Sigmas: f.sigmas, Frames: max(f.frames, 0), Options: options}
	switch {
	case f.sigmas == nil:
		plan.Sigmas = scorecard.Sigmas
	case set.Paired():
		return usagef("-sigma is the noise to add, but the pairs in %s have their own; leave it out", args[0])
	}
	bar := stderr.NewBar()
	plan.Options.Progress = func(done float64) { bar.Set(done, "") }
	report, err := scorecard.Run(c.Context, set, plan)
	stderr.ClearBar()
	switch {
	case err != nil:
		return err
	case c.Bool("json"):
		return printJSON(report)
	}
	return printText(report.String())
}

// methods returns the rows of the tables.
func (f *benchFlags) methods(paired bool) (methods []scorecard.Method) {
	presets := f.presets
	switch {
	case presets == nil && (paired && f.penalties == nil || f.frames != framesUnset):
		presets = []preset.Name{preset.Balanced}
	case presets == nil:
		presets = []preset.Name{preset.Paper}
	}
	for _, name := range presets {
		penalties := f.penalties
		switch {
		case penalties == nil && name == preset.Paper:
			penalties = preset.Penalties
		case penalties == nil:
			penalties = []preset.Penalty{preset.Phi}
		}
		for _, penalty := range penalties {
			methods = append(methods, scorecard.Method{Preset: name, Penalty: penalty})
		}
	}
	return methods
}

// listFlag gathers in p the items between commas, each once. It may be repeated.
func listFlag[T comparable](p *[]T, name, usage string, parse func(string) (T, error)) *cli.GenericFlag {
	return funcFlag(name, usage, func(list string) error {
		for text := range strings.SplitSeq(list, ",") {
			item, err := parse(strings.TrimSpace(text))
			if err != nil {
				return err
			}
			if !slices.Contains(*p, item) {
				*p = append(*p, item)
			}
		}
		return nil
	})
}

// choicesFlag takes a list of choices.
func choicesFlag[T ~string](p *[]T, name string, choices []T, usage string) *cli.GenericFlag {
	var one T
	single := choiceFlag(&one, name, choices, usage).Value.(*value)
	return withChoices(listFlag(p, name, usage, func(s string) (T, error) {
		err := single.Set(s)
		return one, err
	}), single.choices...)
}

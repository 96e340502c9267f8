package main

import (
	"errors"
	"math"
	"os"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/denoise/denoise/internal/cli/batch"
	"github.com/denoise/denoise/internal/cli/console"
	"github.com/denoise/denoise/internal/file/outfile"
	"github.com/denoise/denoise/internal/picture/raster"
)

// rootFlags is what the flags of the root command say.
type rootFlags struct {
	method        *method
	files         fileOptions
	mask          string
	frames        int
	outDir        string
	skipExisting  bool
	shard, shards int
}

func rootCommand() *cli.Command {
	f := &rootFlags{method: newMethod(), shard: 1, shards: 1}
	flags := append(f.method.flags(), f.files.flags()...)
	flags = append(flags, framesFlag(&f.frames, "also use the `N` frames, pages or slices before and after each one. With -out-dir, "+
		"the files of a folder are one sequence", "0; for video, the preset's choice"))
	flags = append(flags, inGroup(groupFiles,
		pathFlag(&f.mask, "mask", "fill in the pixels that are not zero in `FILE`, an image of the input's size"))...)
	flags = append(flags, inGroup(groupBatch,
		pathFlag(&f.outDir, "out-dir", "denoise every IN into `DIR`, keeping names and sub-folders"),
		funcFlag("shard", "take one of N disjoint parts of the batch. `I/N` is the I-th, from 1", f.parseShard))...)
	flags = append(flags,
		&cli.BoolFlag{Name: "skip-existing", Category: groupBatch, Destination: &f.skipExisting, Usage: "leave out the inputs whose output exists, to resume"})
	return &cli.Command{
		Name:  "denoise",
		Usage: "remove noise from photographs, micrographs and scans",
		UsageText: `denoise [flags] IN OUT
denoise [flags] -out-dir DIR IN...
denoise COMMAND [flags] ...`,
		Description: `  denoise photo.jpg clean.jpg                    # find the noise and remove it
  denoise -amount 0.7 photo.jpg clean.tif        # keep some of the grain
  denoise shot.dng clean.dng                     # a raw file, before it is developed
  denoise -preset best -out-dir clean shoot      # a folder, at the best quality
  denoise -frames 3 stack.tif clean.tif          # a time-lapse or z-stack
  denoise clip.mp4 clean.mp4                     # a video, with its sound
  denoise -sigma 25 -penalty phi in.png out.png  # the published method
  convert in.psd png:- | denoise - out.png       # from a pipe

"-" is standard input or output. Flags take one or two dashes and go before or
after the file names; "--" ends them. OUT appears whole or not at all, and may
be IN. It keeps the input's depth, channels, pages and metadata, and a warning
names what its format cannot hold. HEIC, AVIF and JPEG XL need the program vips,
and video in MP4, Matroska and other containers needs ffmpeg.`,
		Flags:  flags,
		Action: f.run,
	}
}

func (f *rootFlags) parseShard(s string) error {
	i, n, _ := strings.Cut(s, "/")
	var err error
	if f.shards, err = parseInt(n, 1, math.MaxInt); err == nil {
		f.shard, err = parseInt(i, 1, f.shards)
	}
	if err != nil {
		return errors.New("want I/N with I from 1 to N, such as 2/8")
	}
	return nil
}

func (f *rootFlags) run(c *cli.Context) error {
	options, err := f.method.options(c)
	if err != nil {
		return err
	}
	if err := checkDepth(options.Depth, f.files.format, raster.Layout{}); err != nil {
		return err
	}
	if err := checkFrames(f.frames, options.Preset); err != nil {
		return err
	}
	if err := f.files.checkEncoder(f.files.format); err != nil {
		return err
	}
	d := &denoiser{options: options, files: f.files, frames: f.frames}
	if f.outDir != "" {
		return f.runBatch(c, d)
	}
	return f.runSingle(c, d)
}

// runSingle is the root command with IN and OUT.
func (f *rootFlags) runSingle(c *cli.Context, d *denoiser) error {
	if err := checkSingle(c); err != nil {
		return err
	}
	args, err := operands(c, "IN", "OUT")
	if err != nil {
		return err
	}
	in, out := args[0], args[1]
	format, err := f.files.formatFor(in, out)
	if err != nil {
		return err
	}
	if f.skipExisting && !outfile.IsStream(out) && batch.Done(out) {
		stderr.Detailf("%s: exists already", out)
		return nil
	}
	if f.mask == "-" && in == "-" {
		return usagef("-mask and IN cannot both be standard input")
	}
	if err := d.loadMask(c.Context, f.mask); err != nil {
		return err
	}
	bar, start := stderr.NewBar(), time.Now()
	batch.Run([]batch.Job{{In: in, Out: out}}, d.workers(),
		func(job batch.Job, slot *batch.Slot) {
			err = guard(func() error { return d.file(c.Context, job, format, slot) })
		},
		func(p batch.Progress) {
			switch {
			case p.Frames == 0:
				bar.Set(p.Fraction, "")
			case p.Fraction == 0: // a pipe
				bar.Set(console.Unknown, frameRate(p.Frames, start))
			default:
				bar.Set(p.Fraction, frameRate(p.Frames, start))
			}
		})
	return err
}

// checkSingle explains the usual mistakes in a call without -out-dir.
func checkSingle(c *cli.Context) error {
	first := c.Args().First()
	if !exists(first) {
		var names []string
		for _, cmd := range subcommands() {
			names = append(names, cmd.Name)
		}
		if guess := suggest(first, names); guess != "" && !strings.ContainsAny(first, `./\`) {
			return usagef("%s is neither a file nor a command (did you mean 'denoise %s'?)", first, guess)
		}
	}
	switch {
	case c.IsSet("shard"):
		return usagef("-shard divides a batch, and so needs -out-dir")
	case c.NArg() > 2:
		return usagef("got %d names where IN and OUT are wanted; denoise several files with -out-dir DIR", c.NArg())
	}
	for _, name := range c.Args().Slice() {
		if info, err := os.Stat(name); err == nil && info.IsDir() && name != "-" {
			return usagef("%s: is a folder; for folders, write 'denoise -out-dir DIR IN...'", name)
		}
	}
	return nil
}

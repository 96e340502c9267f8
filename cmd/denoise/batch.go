package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"

	"github.com/urfave/cli/v2"

	"github.com/denoise/denoise/internal/cli/batch"
	"github.com/denoise/denoise/internal/file/imageio"
)

// runBatch is the root command with -out-dir.
func (f *rootFlags) runBatch(c *cli.Context, d *denoiser) error {
	jobs, err := f.plan(c.Context, c.Args().Slice())
	if err != nil {
		return err
	}
	if err := d.loadMask(c.Context, f.mask); err != nil {
		return err
	}
	if err := os.MkdirAll(f.outDir, 0o777); err != nil {
		return fmt.Errorf("-out-dir: %w", err)
	}

	var failed atomic.Int64
	fail := func(job batch.Job, err error) {
		stderr.Errorf("%v", inFile(job.In, err))
		failed.Add(1)
	}
	mine := 0
	if f.frames > 0 {
		if mine, err = f.runBursts(c.Context, d, jobs, fail); err != nil {
			return err
		}
	} else {
		mine = f.runFiles(c.Context, d, jobs, fail)
	}

	switch n := failed.Load(); {
	case n == 0:
		return nil
	case n == 1: // its own line says it all
		return errReported
	default:
		return fmt.Errorf("%d of %d files failed", n, mine)
	}
}

// plan returns the jobs of all shards.
func (f *rootFlags) plan(ctx context.Context, inputs []string) ([]batch.Job, error) {
	switch {
	case len(inputs) == 0:
		return nil, usagef("missing IN: name the files or folders to denoise into %s", f.outDir)
	case slices.Contains(inputs, ""):
		return nil, usagef("an IN is an empty name")
	case slices.Contains(inputs, "-") || f.outDir == "-":
		return nil, usagef("-out-dir works on named files and folders; in a pipe, write 'denoise - -'")
	}
	extension := func(path string, named bool) (string, error) { return f.files.extension(ctx, path, named) }
	plan, err := batch.NewPlan(batch.Request{Inputs: inputs, OutDir: f.outDir, Extension: extension})
	if err != nil {
		return nil, err
	}
	if f.shard == 1 { // once, however many shards there are
		for _, warning := range plan.Warnings {
			stderr.Warnf("%s", warning)
		}
		if len(plan.NotImages) > 0 {
			stderr.Warnf("skipped what is not an image: %s", firstOf(plan.NotImages))
		}
		if len(plan.NotNamed) > 0 {
			stderr.Warnf("skipped compressed video, which takes long: %s; name a clip as an input to include it", firstOf(plan.NotNamed))
		}
	}
	if len(plan.Jobs) == 0 {
		return nil, fmt.Errorf("found no images in %s", firstOf(inputs))
	}
	return f.sparingRaw(plan.Jobs), nil
}

// runFiles does the jobs that fall to this run, each by itself, and returns their number.
func (f *rootFlags) runFiles(ctx context.Context, d *denoiser, jobs []batch.Job, fail func(batch.Job, error)) int {
	jobs = batch.Shard(jobs, f.shard, f.shards)
	if f.skipExisting {
		all := len(jobs)
		jobs = batch.Pending(jobs)
		stderr.Detailf("%d of %d outputs exist already", all-len(jobs), all)
	}
	bar := stderr.NewBar()
	batch.Run(jobs, d.workers(), func(job batch.Job, slot *batch.Slot) {
		if err := guard(func() error { return d.batchFile(ctx, job, slot) }); err != nil {
			fail(job, err)
		}
	}, func(p batch.Progress) { bar.Set(p.Fraction, fmt.Sprintf("%d/%d files", p.Files, len(jobs))) })
	return len(jobs)
}

// firstOf stands for a list of names that may be long.
func firstOf(names []string) string {
	if len(names) == 1 {
		return names[0]
	}
	return fmt.Sprintf("%s and %d more", names[0], len(names)-1)
}

// extension returns the extension of the output of the file at path. A name
// that promises a writable format is believed, so that a damaged file fails
// and planning reads nothing; any other file is judged by its content.
// A clip in a container counts only if it was named.
func (f *fileOptions) extension(ctx context.Context, path string, named bool) (string, error) {
	ext := filepath.Ext(imageio.OutputName(path))
	format, err := imageio.FormatOf(ext)
	switch {
	case !named && (err != nil || format.IsContainer()) && imageio.IsClipFile(path):
		return "", batch.ErrNotNamed
	case !named && format.IsContainer(): // such as the source code in a .ts
		return "", batch.ErrNotImage
	case err != nil:
		in, err := openInput(ctx, path, math.MaxInt64)
		if err != nil && !imageio.LooksLikeImage(path) {
			return "", notImage{err}
		} else if err != nil {
			return "", err
		}
		in.close()
	}
	switch {
	case f.format == "" || f.format == format:
		return ext, nil
	case format != "" && format.IsRaw() != f.format.IsRaw(): // and so a.dng and a.jpg do not clash
		return "", imageio.CheckRaw(format, f.format)
	case format == "": // in scan.001 and scan.002 the ending is part of the name
		return ext + f.format.Extension(), nil
	}
	return f.format.Extension(), nil
}

// notImage marks an error as a batch.ErrNotImage and keeps its text.
type notImage struct{ error }

func (e notImage) Unwrap() []error { return []error{e.error, batch.ErrNotImage} }

func (d *denoiser) batchFile(ctx context.Context, job batch.Job, slot *batch.Slot) error {
	if err := cmp.Or(job.Err, checkTarget(job)); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(job.Out), 0o777); err != nil {
		return err
	}
	format, _ := d.files.namedFormat(job.Out) // failing that, the input's
	return d.file(ctx, job, format, slot)
}

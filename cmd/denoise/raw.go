package main

import (
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/denoise/denoise/internal/cli/batch"
	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/file/outfile"
	"github.com/denoise/denoise/internal/picture/raster"
)

// mosaicFlag returns -mosaic.
func mosaicFlag(p *string) *cli.GenericFlag {
	f := choiceFlag(p, "mosaic", pipeline.Mosaics, "the colour filter `M` over a picture of one channel, as its first two stored rows "+
		"have it: RGGB, GRBG, GBRG or BGGR; none; or auto")
	return withDefault(f, "auto: what the file says, or else what its pixels plainly show")
}

// namesPattern reports whether -mosaic does.
func namesPattern(o pipeline.Options) bool {
	return slices.Contains(raster.Patterns, raster.Pattern(o.Mosaic))
}

// optionsFor returns options that mean for a decoded page what the flags meant for its file.
func (in *input) optionsFor(m *raster.Image, o pipeline.Options) pipeline.Options {
	if o.Sigma.DN {
		o.Sigma.Value *= fineness(m)
	}
	switch {
	case namesPattern(o) && m.Meta.Storage.BottomUp:
		o.Mosaic = string(raster.Pattern(o.Mosaic).Flipped(m.Height))
	case !namesPattern(o) && in.Format.IsRaw() && m.Meta.Mosaic == nil:
		o.Mosaic = pipeline.NoMosaic // a raw file would say so
	}
	return o
}

// fineness returns how many values of a page there are to one of its file.
func fineness(m *raster.Image) float64 { return math.Ldexp(1, m.Meta.Storage.Finer) }

// storedLayout returns the layout of a page with the range that the values of its file have.
func storedLayout(m *raster.Image) raster.Layout {
	l := m.Layout
	if finer := m.Meta.Storage.Finer; finer > 0 {
		l.Max = math.MaxUint16 >> finer
	}
	return l
}

// storedPattern returns the pattern of a page as -mosaic would name it.
func storedPattern(p raster.Pattern, m *raster.Image) raster.Pattern {
	if p != "" && m.Meta.Storage.BottomUp {
		return p.Flipped(m.Height)
	}
	return p
}

// warnOfIdleMosaic tells of a -mosaic that no page of the input can have.
func (in *input) warnOfIdleMosaic(o pipeline.Options) {
	oneChannel := func(l raster.Layout) bool { return l.Channels() == 1 }
	if namesPattern(o) && !slices.ContainsFunc(in.Pages, oneChannel) {
		stderr.Warnf("%s: -mosaic has no effect, since it has more than one channel", in.name)
	}
}

// sparingRaw takes out of a batch, with a warning, the raw files that it would denoise in place.
func (f *rootFlags) sparingRaw(jobs []batch.Job) (others []batch.Job) {
	var spared []string
	for _, job := range jobs {
		if isInPlace(job) && imageio.IsRawFile(job.In) {
			spared = append(spared, job.In)
		} else {
			others = append(others, job)
		}
	}
	if spared != nil && f.shard == 1 { // once, however many shards there are
		stderr.Warnf("left alone what may be the only original of a raw file: %s; denoise a DNG into another -out-dir, or name it as OUT", firstOf(spared))
	}
	return others
}

// isInPlace reports whether a job's output would be its input, but for the extension.
func isInPlace(job batch.Job) bool {
	stem := func(path string) string {
		path = outfile.Resolve(path)
		return strings.TrimSuffix(path, filepath.Ext(path))
	}
	return stem(job.In) == stem(job.Out)
}

// checkTarget refuses a job of a batch that would replace a raw file, unless that is an earlier output.
func checkTarget(job batch.Job) error {
	if imageio.IsOriginal(job.Out) {
		return fileError{job.Out, errors.New("is a raw file that denoise did not write, and is not replaced; choose another -out-dir, or name it as OUT")}
	}
	return nil
}

package main

import (
	"fmt"
	"slices"
	"time"

	"github.com/denoise/denoise/internal/compute/kernel"
	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/filter/network"
	"github.com/denoise/denoise/internal/picture/raster"
)

// maxPageWarnings keeps a long stack from burying its first warnings.
const maxPageWarnings = 5

// remarks is what there is to say about one page, a line each.
type remarks struct{ warnings, details []string }

// remarksOn puts into words what the pipeline reports of a page with the given layout.
func remarksOn(r pipeline.Report, o pipeline.Options, l raster.Layout) (say remarks) {
	path, err := kernel.Path()
	if err != nil {
		say.warnings = append(say.warnings, err.Error())
	}
	if r.Mosaic != "" {
		say.details = append(say.details, "denoised as a Bayer mosaic, "+string(r.Mosaic))
	}
	if r.Noise != nil {
		say.details = append(say.details, "estimated noise: "+r.Noise.Headline())
		if r.Noise.Doubt != "" {
			say.warnings = append(say.warnings, r.Noise.Doubt+" to estimate its noise, so it is left as it is; give -sigma to denoise it")
		}
	}
	if r.Noise != nil && r.Noise.Unsure {
		say.warnings = append(say.warnings, "its noise cannot be told from its texture, so little was removed; give -sigma to remove more")
	}
	if r.Found > 0 {
		say.warnings = append(say.warnings, farSigma(o.Sigma, r.Found, l))
	}
	say.addEffects(r.Effects, o.Controls)
	if r.Steps != nil {
		say.details = append(say.details, fmt.Sprintf("preset %s, sigma %.4g, CPU path %s", o.Preset, r.Sigma, path))
		say.details = append(say.details, describeSteps(r, o.Penalty)...)
	}
	for _, t := range r.Timings {
		say.details = append(say.details, fmt.Sprintf("%s took %.3f s", t.Name, t.Time.Seconds()))
	}
	return say
}

// addEffects says what the controls did, and what the output could not hold.
func (say *remarks) addEffects(e pipeline.Effects, c pipeline.Controls) {
	if c.Destripe != "" {
		say.details = append(say.details, fmt.Sprintf("removed stripes of %.3g on the 0-255 scale", e.Offsets))
	}
	if c.Despeckle {
		say.details = append(say.details, fmt.Sprintf("filled specks in %d pixels", e.Specks))
	}
	if e.Clipped {
		say.warnings = append(say.warnings, fmt.Sprintf("-depth %s cannot hold float values outside 0 to 1: they are clipped; -depth float keeps them", c.Depth))
	} else if e.Coarse {
		say.warnings = append(say.warnings, "whole numbers are too coarse for the result, and rounding loses faint light or detail; write TIFF with -depth counts to keep it")
	}
}

func describeSteps(r pipeline.Report, penalty preset.Penalty) (lines []string) {
	passes := 0
	for _, step := range r.Steps {
		switch s := step.(type) {
		case preset.Pilot:
			lines = append(lines, fmt.Sprintf("penalty %s, patch %d, stride %d, lambda %.4g",
				penalty, s.Size, s.Stride, s.Lambda*penalty.LambdaUnit(r.Sigma)))
		case preset.Groups:
			passes++
			lines = append(lines, fmt.Sprintf("group pass %d: %d patches of %d, every %d pixels, from %dx%d positions",
				passes, s.Group, s.Size, s.Step, s.Width, s.Height))
		case preset.Across:
			passes++
			lines = append(lines, fmt.Sprintf("group pass %d: %d patches of %d, every %d pixels, from %d frames each way",
				passes, s.Group, s.Size, s.Step, s.Frames))
		case preset.Network:
			lines = append(lines, fmt.Sprintf("network: %d of %d views, %.0f%% of its correction", s.Views, network.MostViews, 100*s.Share))
		}
	}
	return lines
}

// history is what a file that records its processing is told.
// It claims nothing if the options remove no noise.
func history(o pipeline.Options) string {
	if o.Amount == 0 || o.Strength == 0 || !o.Sigma.Auto && o.Sigma.Value == 0 {
		return ""
	}
	return "Noise removed by denoise, preset " + string(o.Preset)
}

// farSigma warns of a sigma far from the noise found, which is usually a mistake of units.
func farSigma(given pipeline.Sigma, found float64, l raster.Layout) string {
	lo, hi := l.Range()
	switch dn := (hi - lo) / 255; {
	case dn == 1:
		return fmt.Sprintf("-sigma %.4g is far from the noise found, %.3g; leave -sigma out to use the estimate", given.Value, found)
	case given.DN:
		return fmt.Sprintf("-sigma %.5gdn is far from the noise found, %.5gdn; without dn, sigma is on a 0-255 scale, where that is %.3g",
			given.Value, found*dn, found)
	default:
		return fmt.Sprintf("-sigma %.4g is far from the noise found, %.3g on the 0-255 scale; in the file's own values that is -sigma %.5gdn",
			given.Value, found, found*dn)
	}
}

// A fileLog tells the user the remarks on one file's pages.
type fileLog struct {
	in        *input
	start     time.Time
	denoising time.Duration
	warned    []string
	withheld  int
	frames    int // that were denoised as a sequence
}

func newFileLog(in *input) *fileLog { return &fileLog{in: in, start: time.Now()} }

func (l *fileLog) pageName(page int) string {
	if l.in.Video != nil {
		return fmt.Sprintf("%s: frame %d", l.in.name, page+1)
	}
	if len(l.in.Pages) == 1 {
		return l.in.name
	}
	return fmt.Sprintf("%s: page %d", l.in.name, page+1)
}

func (l *fileLog) add(page int, say remarks, took time.Duration) {
	l.denoising += took
	name, layout := l.pageName(page), l.in.Pages[page]
	stderr.Detailf("%s: %v, %dx%d, %v, %d bits a sample", name, l.in.Format, layout.Width, layout.Height, layout.Model, 8*layout.Type.Size())
	l.tell(page, say)
}

func (l *fileLog) tell(page int, say remarks) {
	name := l.pageName(page)
	for _, detail := range say.details {
		stderr.Detailf("%s: %s", name, detail)
	}
	for _, warning := range say.warnings {
		if len(l.warned) == maxPageWarnings || slices.Contains(l.warned, warning) {
			stderr.Detailf("%s: %s", name, warning)
			l.withheld++
			continue
		}
		stderr.Warnf("%s: %s", name, warning)
		l.warned = append(l.warned, warning)
	}
}

func (l *fileLog) finish() {
	if l.withheld > 0 {
		stderr.Warnf("%s: later pages gave %d more warnings, which -verbose lists", l.in.name, l.withheld)
	}
	if l.frames > 0 {
		stderr.Detailf("%s: %s", l.in.name, frameRate(l.frames, l.start))
		return
	}
	total := time.Since(l.start)
	stderr.Detailf("%s: reading and writing took %.3f s of %.3f s", l.in.name, (total - l.denoising).Seconds(), total.Seconds())
}

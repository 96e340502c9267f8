// Package scorecard runs the paper's denoising experiment on a folder of images,
// and reports quality and speed as the tables of "denoise bench".
package scorecard

import (
	"context"
	"fmt"
	"path/filepath"
	"time"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/tools/quality"
)

// A Method is one row of the tables.
type Method struct {
	Preset  preset.Name    `json:"preset"`
	Penalty preset.Penalty `json:"penalty"`
}

func (m Method) String() string { return string(m.Preset) + " " + string(m.Penalty) }

// A Plan says what to measure.
type Plan struct {
	Methods []Method
	Sigmas  []float64 // of the noise to add; unused for pairs
	Frames  int       // the neighbours each way, for clips
	// Options is passed to the denoiser, with each method and sigma filled in.
	// Its Progress is told about the whole run.
	Options pipeline.Options
}

// Report is the outcome of a run. Its JSON is that of "denoise bench".
type Report struct {
	Classic  bool          `json:"classic"`
	Results  []Result      `json:"results"`
	PerPatch []PatchResult `json:"per_patch,omitempty"`
}

// Result is how one method did at one noise level. Its PSNRs are means over
// the images, and its time is the wall time of denoising them all.
type Result struct {
	Method
	Sigma            float64       `json:"sigma,omitempty"` // 0 for pairs
	NoisyPSNR        quality.DB    `json:"noisy_psnr"`
	PSNR             quality.DB    `json:"psnr"`
	Published        float64       `json:"published,omitempty"`
	Seconds          float64       `json:"seconds"`
	PatchesPerSecond float64       `json:"patches_per_second"`
	FramesPerSecond  float64       `json:"frames_per_second,omitempty"` // for clips
	Images           []ImageResult `json:"images"`

	patches, frames int
}

// ImageResult is one image's part in a Result.
type ImageResult struct {
	Name      string     `json:"name"`
	NoisyPSNR quality.DB `json:"noisy_psnr"`
	PSNR      quality.DB `json:"psnr"`
}

// Run carries out the plan on the set's test images, one image at a time. The
// results are in the order of the methods, and for each in that of the sigmas.
func Run(ctx context.Context, set *Set, plan Plan) (*Report, error) {
	var perPatch []preset.Penalty
	if set.Paired() {
		plan.Sigmas = []float64{0}
	}
	report := &Report{Classic: set.Classic}
	for _, method := range plan.Methods {
		published := method.Preset == preset.Paper
		if published && !set.Paired() && set.Tuning != nil {
			perPatch = append(perPatch, method.Penalty)
		}
		for _, sigma := range plan.Sigmas {
			r := Result{Method: method, Sigma: sigma}
			if published && set.Classic {
				r.Published = publishedPSNR[method.Penalty].at(sigma)
			}
			report.Results = append(report.Results, r)
		}
	}

	done, steps := 0, len(set.Test)*len(report.Results)+len(perPatch)*len(plan.Sigmas)
	step := func() {
		if done++; plan.Options.Progress != nil {
			plan.Options.Progress(float64(done) / float64(steps))
		}
	}
	for i, picture := range set.Test {
		t, err := loadTrial(picture, uint64(i+1))
		if err != nil {
			return nil, err
		}
		for k := range report.Results {
			if err := t.run(ctx, plan, &report.Results[k]); err != nil {
				return nil, fmt.Errorf("%s: %w", t.path, err)
			}
			step()
		}
	}
	var err error
	report.PerPatch, err = patchTable(ctx, set, perPatch, plan.Sigmas, step)
	return report, err
}

// A trial is one picture, ready to be denoised in several ways.
type trial struct {
	path         string
	clean, noisy *raster.Image     // noisy is nil unless the picture is a pair
	clip         [][]*raster.Image // the sequences of a clip, in place of those
	seed         uint64
}

func loadTrial(p Picture, seed uint64) (t trial, err error) {
	t = trial{path: p.Clean, seed: seed}
	if p.Frames != nil {
		t.clip, err = readClip(p.Frames)
		return t, err
	}
	if t.clean, err = imageio.ReadFile(p.Clean); err != nil || p.Noisy == "" {
		return t, err
	}
	t.path = p.Noisy
	if t.noisy, err = imageio.ReadFile(p.Noisy); err == nil {
		t.clean = t.clean.Oriented(t.noisy.Meta.Orientation)
	}
	return t, err
}

// run denoises the picture as r says, and adds the outcome to r. Added noise is
// neither rounded nor clipped, as in the paper.
func (t trial) run(ctx context.Context, plan Plan, r *Result) error {
	if t.clip != nil {
		return t.runClip(ctx, plan, r)
	}
	o := plan.Options
	o.Preset, o.Penalty, o.Progress = r.Preset, r.Penalty, nil
	o.Sigma = pipeline.Sigma{Auto: t.noisy != nil, Value: r.Sigma}
	var m *raster.Image
	if t.noisy != nil {
		m = t.noisy.Clone()
	} else {
		m = toFloat(t.clean)
		simulator.AddWhite(m, r.Sigma, t.seed)
	}
	before, err := quality.MSE(t.clean, m)
	if err != nil {
		return err
	}
	start := time.Now()
	did, err := pipeline.DenoisePage(ctx, m, o)
	if err != nil {
		return err
	}
	elapsed := time.Since(start)
	if !t.clean.Type.IsFloat() {
		Clip(m)
	}
	after, err := quality.MSE(t.clean, m)
	if err != nil {
		return err
	}
	r.add(ImageResult{filepath.Base(t.path), quality.PSNR(before), quality.PSNR(after)}, did.Patches, elapsed)
	return nil
}

func (r *Result) add(image ImageResult, patches int, elapsed time.Duration) {
	r.Images = append(r.Images, image)
	r.NoisyPSNR, r.PSNR = 0, 0
	for _, image := range r.Images {
		r.NoisyPSNR += image.NoisyPSNR / quality.DB(len(r.Images))
		r.PSNR += image.PSNR / quality.DB(len(r.Images))
	}
	r.patches += patches
	r.Seconds += max(elapsed, time.Microsecond).Seconds() // a coarse clock may show 0
	r.PatchesPerSecond = float64(r.patches) / r.Seconds
}

// toFloat returns a copy of the colour channels of m, with white at 1.
func toFloat(m *raster.Image) *raster.Image {
	return m.View().As(raster.Layout{Width: m.Width, Height: m.Height, Model: m.Model, Type: raster.Float32}).Image()
}

// Clip brings the samples of m between black and white.
func Clip(m *raster.Image) {
	lo, hi := m.Range()
	row := make([]float64, m.Width*m.Channels())
	for y := range m.Height {
		m.Read(row, 0, y)
		for i, v := range row {
			row[i] = min(max(v, lo), hi)
		}
		m.Write(row, 0, y)
	}
}

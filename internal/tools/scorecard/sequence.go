package scorecard

import (
	"context"
	"path/filepath"
	"time"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/tools/quality"
)

// runClip is run for sequences. Their PSNR is the mean over the frames.
func (t trial) runClip(ctx context.Context, plan Plan, r *Result) error {
	o := plan.Options
	o.Preset, o.Penalty, o.Sigma = r.Preset, r.Penalty, pipeline.Sigma{Value: r.Sigma}
	var before, after quality.DB
	var frames, patches int
	var elapsed time.Duration
	score := func(sum *quality.DB, clean, m *raster.Image) error {
		mse, err := quality.MSE(clean, m)
		*sum += quality.PSNR(mse)
		return err
	}
	for _, clean := range t.clip {
		noisy := make([]*raster.Image, len(clean))
		for i := range clean {
			noisy[i], frames = toFloat(clean[i]), frames+1
			simulator.AddWhite(noisy[i], r.Sigma, t.seed<<32+uint64(frames))
			if err := score(&before, clean[i], noisy[i]); err != nil {
				return err
			}
		}
		start := time.Now()
		results, err := (&pipeline.Sequence{Options: o, Frames: plan.Frames}).All(ctx, noisy)
		if elapsed += time.Since(start); err != nil {
			return err
		}
		for i, result := range results {
			if patches += result.Patches; !clean[i].Type.IsFloat() {
				Clip(result.Image)
			}
			if err := score(&after, clean[i], result.Image); err != nil {
				return err
			}
		}
	}
	r.add(ImageResult{filepath.Base(t.path), before / quality.DB(frames), after / quality.DB(frames)}, patches, elapsed)
	r.frames += frames
	r.FramesPerSecond = float64(r.frames) / r.Seconds
	return nil
}

package pipeline

import (
	"context"
	"math"
	"time"

	"github.com/denoise/denoise/internal/engine/planner"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/noise/estimate"
	"github.com/denoise/denoise/internal/picture/frame"
)

const (
	// A trial takes about this share of a picture's side, in so many tiles.
	trialShare            = 0.5
	leastTiles, mostTiles = 2, 5

	// A failed trial weakens the noise of luma by a factor between these, and there are
	// so many trials at most.
	weakestStep, mildestStep = 0.5, 0.85
	trials                   = 4

	// Weak is the Report.Weakened below which little was removed.
	Weak = 0.45
)

// try denoises a mosaic of the picture with the quickest preset, and looks at what
// goes. While that resembles the picture, it was not all noise, and the model is
// weakened. It returns the factor on the sigma of luma. Ringing resembles the picture
// by its nature, and is not tried. near is the request's picture without far pixels.
func (o Options) try(ctx context.Context, r planner.Request, near *frame.Picture, report *Report) (float64, error) {
	defer report.time("trial", time.Now())
	if r.Noise.Compression {
		return 1, nil
	}
	r.Choices = Defaults().Choices
	r.Preset = preset.Fast
	r.Overrides = planner.Overrides{Correlated: r.Overrides.Correlated}
	tiles := trialShare * math.Sqrt(float64(near.Width)*float64(near.Height)) / frame.TileSide
	mosaic := frame.NewMosaic(near.Layout, min(max(int(tiles), leastTiles), mostTiles))
	before := mosaic.Frame(near)
	for range trials {
		plan := planner.New(r)
		plan.Levels = mosaic.Maps(plan.Levels)
		// Only what the filters remove is of interest.
		plan.Clipping = nil
		plan.Conserve = false
		after := before.Clone()
		if _, err := plan.Run(ctx, after.Picture(near.Scale), schedule.Options{Workers: o.Workers}); err != nil {
			return 0, err
		}
		alignment := estimate.Alignment(before, after)
		if alignment <= plan.Alignment {
			break
		}
		r.Weakened *= min(max(plan.Alignment/alignment, weakestStep), mildestStep)
	}
	return r.Weakened, nil
}

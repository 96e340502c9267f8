package pipeline

import (
	"context"
	"math"

	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/noise"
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
// goes. While that follows the picture, it was not all noise, and the model is
// weakened. It returns the factor on the sigma of luma. Ringing follows the picture
// by its nature, and is not tried.
func (g Given) try(ctx context.Context, p *frame.Picture, model *noise.Model, s survey, workers int) (factor float64, err error) {
	if model.Compression {
		return 1, nil
	}
	tiles := trialShare * math.Sqrt(float64(p.Width)*float64(p.Height)) / frame.TileSide
	mosaic, o := frame.NewMosaic(p.Layout, min(max(int(tiles), leastTiles), mostTiles)), Defaults()
	o.Preset, o.Workers, g.Steps = preset.Fast, workers, nil
	before, factor := mosaic.Frame(p), 1.0
	for range trials {
		after, plan := before.Clone(), g.plan(p, model, s, o, factor)
		plan.Levels, plan.Clipping, plan.Conserve = mosaic.Maps(plan.Levels), nil, false
		if _, err := plan.Run(ctx, after.Picture(p.Scale), schedule.Options{Workers: workers}); err != nil {
			return 0, err
		}
		alignment := estimate.Alignment(before, after)
		if alignment <= plan.Correlated.Alignment {
			break
		}
		factor *= min(max(plan.Correlated.Alignment/alignment, weakestStep), mildestStep)
	}
	return factor, nil
}

package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/denoise/denoise/internal/engine/planner"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/filter/repair"
	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/noise/estimate"
	"github.com/denoise/denoise/internal/noise/sensor"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/mosaic"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
)

// The values of Options.Mosaic that are no pattern.
const (
	AutoMosaic = "auto" // what the page says, or else what its pixels plainly show
	NoMosaic   = "none"
)

// Mosaics lists every value of Options.Mosaic.
var Mosaics = []string{AutoMosaic, NoMosaic, string(raster.RGGB), string(raster.GRBG), string(raster.GBRG), string(raster.BGGR)}

var errMosaicSequence = errors.New("it is a Bayer mosaic, which cannot be denoised across frames; " +
	"denoise each picture alone, without -frames, or give -mosaic none if it is no mosaic")

// MosaicOf returns the mosaic as which DenoisePage takes m, or nil if it takes it as none.
// Pixels that are holes in known have no say.
func (o Options) MosaicOf(m *raster.Image, known *frame.Mask) *raster.Mosaic {
	told := o.toldMosaic(m)
	if told != nil || o.Mosaic == NoMosaic || m.Channels() != 1 {
		return told
	}
	if pattern := mosaic.Recognise(page.Masked(m, known)); pattern != "" {
		return &raster.Mosaic{Pattern: pattern}
	}
	return nil
}

// toldMosaic is MosaicOf without a look at the pixels. A pattern among the options replaces
// that of the page, and leaves it its levels.
func (o Options) toldMosaic(m *raster.Image) *raster.Mosaic {
	switch {
	case o.Mosaic == NoMosaic || m.Channels() != 1:
		return nil
	case o.Mosaic == "" || o.Mosaic == AutoMosaic:
		return m.Meta.Mosaic
	}
	told := *cmp.Or(m.Meta.Mosaic, &raster.Mosaic{})
	told.Pattern = raster.Pattern(o.Mosaic)
	return &told
}

// EstimatePage returns the noise that DenoisePage would find in the colours of m, and the
// pattern if m is a mosaic. Of the options it heeds Mosaic and Workers.
func EstimatePage(m *raster.Image, o Options) (*noise.Summary, raster.Pattern) {
	p, told := page.New(m), o.MosaicOf(m, nil)
	if told == nil {
		return estimate.Noise(p, o.Workers).Summary(p), ""
	}
	packed := mosaic.Pack(p, *told)
	model := sensor.Noise(packed, mosaic.Saturation(p, *told))
	return model.MosaicSummary(packed.Picture, packed.Told.Pattern), told.Pattern
}

// A Filler fills the holes of a mosaic, given the sigma of its noise on the 0-255 scale.
type Filler func(part page.Part, sigma float64) error

// DenoiseMosaic is DenoisePage for a page that is the given mosaic. The repairs and the
// estimate pass over the holes of known, and fill, if it is set, then fills them.
func DenoiseMosaic(ctx context.Context, m *raster.Image, told raster.Mosaic, known *frame.Mask, o Options, fill Filler) (Report, error) {
	if err := cmp.Or(o.Check(), checkPattern(told.Pattern), ctx.Err()); err != nil {
		return Report{}, err
	}
	draft := o.newDraft(m)
	run := mosaicRun{Options: o, told: told, part: draft.Parts()[0], report: Report{Mosaic: told.Pattern}}
	if err := run.all(ctx, known, fill); err != nil {
		return run.report, err
	}
	run.report.Loss = draft.Finish()
	return run.report, nil
}

func checkPattern(p raster.Pattern) error {
	if !slices.Contains(raster.Patterns, p) {
		return fmt.Errorf("%q is no Bayer pattern", p)
	}
	return nil
}

// A mosaicRun takes one mosaic through the pipeline.
type mosaicRun struct {
	Options
	told       raster.Mosaic
	part       page.Part
	saturation float64
	report     Report
}

func (r *mosaicRun) all(ctx context.Context, known *frame.Mask, fill Filler) error {
	p := r.part.Picture(known)
	if len(mosaic.Lattices(p, r.told)) == 0 {
		return nil
	}
	r.saturation = mosaic.Saturation(p, r.told)
	if err := r.repair(ctx, known); err != nil {
		return err
	}
	model := r.settleNoise(r.part.Picture(known))
	if fill != nil {
		start := time.Now()
		if err := fill(r.part, model.Sigma()); err != nil {
			return err
		}
		r.report.time("filling in", start)
	}

	request := r.request(r.part.Picture(nil), model)
	if isNegligible(request) {
		return ctx.Err()
	}
	request.Picture = mosaic.Pack(withoutFarPixels(request), r.told).Picture
	timings, err := r.plan(request).Run(ctx, request.Picture, schedule.Options{Workers: r.Workers, Progress: r.Progress})
	r.report.Timings = append(r.report.Timings, timings...)
	return err
}

// repair takes the stripes of each site alone. It takes the specks of all together, since
// a star shows in every colour, and a hot pixel in one.
func (r *mosaicRun) repair(ctx context.Context, known *frame.Mask) (err error) {
	if r.Destripe != "" {
		start := time.Now()
		p := r.part.Picture(known)
		for _, lattice := range mosaic.Lattices(p, r.told) {
			offsets, err := repair.Destripe(ctx, lattice.Of(p, r.saturation), r.Destripe, r.Workers)
			if err != nil {
				return err
			}
			r.report.Offsets = math.Hypot(r.report.Offsets, offsets/math.Sqrt(raster.Sites))
		}
		r.report.time("destriping", start)
	}
	if r.Despeckle {
		start := time.Now()
		r.report.Specks, err = repair.Despeckle(ctx, mosaic.Pack(r.part.Picture(known), r.told).Picture, r.Workers)
		r.report.time("despeckling", start)
	}
	return err
}

// settleNoise returns the model of the mosaic's noise: a sensor's, or white as given.
func (r *mosaicRun) settleNoise(p *frame.Picture) *noise.Model {
	defer r.report.time("noise estimate", time.Now())
	packed := mosaic.Pack(p, r.told)
	if r.Sigma.Auto {
		r.report.Noise = sensor.Noise(packed, r.saturation)
		return r.report.Noise
	}
	sigma := r.Sigma.On(p.Scale)
	if r.CheckSigma && sigma > 0 {
		if found := sensor.Noise(packed, r.saturation).Sigma(); sigma > farRatio*found || found > farRatio*sigma {
			r.report.Found = found
		}
	}
	return sensor.White(packed, r.saturation, sigma)
}

// plan has a request planned, and notes what the plan will do.
func (r *mosaicRun) plan(request planner.Request) planner.MosaicPlan {
	defer r.report.time("survey", time.Now())
	plan := planner.NewMosaic(request, r.saturation)
	r.report.Sigma = assumedSigma(request)
	r.report.Steps = plan.Steps
	if plan.Learned {
		r.report.Steps = append(slices.Clip(plan.Steps), preset.Network{Views: len(plan.Packings), Share: 1})
	}
	planes := raster.Sites * len(plan.Packings)
	r.report.Patches = planes * plan.Steps.Pilot().Patches(request.Picture.Width, request.Picture.Height)
	return plan
}

// MosaicExample is DenoisePage up to the network, for its training. m says that it is a
// mosaic, and the truth has its size and values of the same meaning. There is no example
// if no noise is found.
func MosaicExample(ctx context.Context, m, truth *raster.Image, o Options) (*planner.MosaicExample, error) {
	p := page.New(m)
	r := mosaicRun{Options: o, told: *m.Meta.Mosaic}
	r.saturation = mosaic.Saturation(p, r.told)
	request := r.request(mosaic.Pack(p, r.told).Picture, r.settleNoise(p))
	if isNegligible(request) {
		return nil, nil
	}
	example, err := r.plan(request).Example(ctx, request.Picture, mosaic.Pack(page.New(truth), r.told).Picture, o.Workers)
	return &example, err
}

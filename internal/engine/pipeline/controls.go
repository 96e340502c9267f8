package pipeline

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/denoise/denoise/internal/filter/repair"
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
)

// Controls are the options on what happens before and after the noise is removed.
// DenoisePage and a Sequence apply them; Denoise, which has no page, does not.
type Controls struct {
	page.Output
	Despeckle bool
	Destripe  repair.Stripes
}

func (c Controls) check() error {
	switch {
	case !(c.Amount >= 0 && c.Amount <= 1):
		return errors.New("the amount must be from 0 to 1")
	case c.Depth != "" && !slices.Contains(raster.Depths, c.Depth):
		return fmt.Errorf("the depth %q is not one of %v", c.Depth, raster.Depths)
	case c.Destripe != "" && !slices.Contains(repair.AllStripes, c.Destripe):
		return fmt.Errorf("the stripes %q are not one of %v", c.Destripe, repair.AllStripes)
	}
	return nil
}

// Effects says what the Controls did.
type Effects struct {
	page.Loss
	Specks  int     // the pixels in which a value was replaced
	Offsets float64 // the root mean square of the stripes removed, on the 0-255 scale
}

// DenoisePage repairs m, removes its noise, and gives it the depth asked for, in
// place. After an error m is partly done.
func DenoisePage(ctx context.Context, m *raster.Image, o Options) (Report, error) {
	if told := o.MosaicOf(m, nil); told != nil {
		return DenoiseMosaic(ctx, m, *told, nil, o, nil)
	}
	return DenoisePageWith(ctx, m, nil, o, func(part page.Part) (Report, error) { return Denoise(ctx, part.Picture(nil), o) })
}

// DenoisePageWith is DenoisePage for a page that is no mosaic, with another way to denoise
// each repaired part. The repairs pass over the holes of known.
func DenoisePageWith(ctx context.Context, m *raster.Image, known *frame.Mask, o Options, denoise func(page.Part) (Report, error)) (Report, error) {
	if err := o.Check(); err != nil {
		return Report{}, err
	}
	draft := o.newDraft(m)
	var report Report // of the part that is done last, which has the colours
	for _, part := range slices.Backward(draft.Parts()) {
		var repairs Report
		err := o.repair(ctx, part, known, &repairs)
		if err != nil {
			return repairs, err
		}
		report, err = denoise(part)
		if err != nil {
			return report, err
		}
		report.Effects = repairs.Effects
		report.Timings = append(repairs.Timings, report.Timings...)
	}
	report.Loss = draft.Finish()
	return report, nil
}

func (c Controls) newDraft(m *raster.Image) *page.Draft {
	fractions := c.Destripe != "" // stripes are often less than one step
	return page.NewDraft(m, c.Output, fractions)
}

// repair takes the stripes first, since specks hide among them.
func (o Options) repair(ctx context.Context, part page.Part, known *frame.Mask, report *Report) (err error) {
	if len(part.Values.Pix) == 0 {
		return nil
	}
	if o.Destripe != "" {
		start := time.Now()
		report.Offsets, err = repair.Destripe(ctx, part.Picture(known), o.Destripe, o.Workers)
		if err != nil {
			return err
		}
		report.time("destriping", start)
	}
	if o.Despeckle {
		start := time.Now()
		report.Specks, err = repair.Despeckle(ctx, part.Picture(known), o.Workers)
		report.time("despeckling", start)
	}
	return err
}

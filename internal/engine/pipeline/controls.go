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
// DenoisePage and Around follow them; Denoise, which has no page, does not.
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
	return Around(ctx, m, nil, o, func(d *page.Draft) (Report, error) { return Denoise(ctx, d.Picture(nil), o) })
}

// Around is DenoisePage with another way to denoise the repaired draft. The repairs
// pass over the holes of known.
func Around(ctx context.Context, m *raster.Image, known *frame.Mask, o Options, denoise func(*page.Draft) (Report, error)) (Report, error) {
	if err := o.Check(); err != nil {
		return Report{}, err
	}
	draft := page.NewDraft(m, o.Output, o.Destripe != "")
	var report Report // of the last part, which has the colours
	for range draft.Parts() {
		repairs, err := o.repair(ctx, draft, known)
		if err != nil {
			return repairs, err
		}
		if report, err = denoise(draft); err != nil {
			return report, err
		}
		report.Effects, report.Timings = repairs.Effects, append(repairs.Timings, report.Timings...)
	}
	report.Loss = draft.Finish()
	return report, nil
}

// repair takes the stripes first, since specks hide among them.
func (o Options) repair(ctx context.Context, draft *page.Draft, known *frame.Mask) (report Report, err error) {
	if len(draft.Values.Pix) == 0 {
		return report, nil
	}
	if start := time.Now(); o.Destripe != "" {
		if report.Offsets, err = repair.Destripe(ctx, draft.Picture(known), o.Destripe, o.Workers); err != nil {
			return report, err
		}
		report.time("destriping", start)
	}
	if start := time.Now(); o.Despeckle {
		report.Specks, err = repair.Despeckle(ctx, draft.Picture(known), o.Workers)
		report.time("despeckling", start)
	}
	return report, err
}

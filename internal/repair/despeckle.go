package repair

import (
	"context"
	"image"
	"sync/atomic"

	"github.com/denoise/denoise/internal/frame"
	"github.com/denoise/denoise/internal/pool"
	"github.com/denoise/denoise/internal/schedule"
)

const (
	// speckMargin is the height of a speck in units of the roughness around it, which
	// noise all but never reaches. Black and white are suspect from clippedMargin on.
	speckMargin, clippedMargin = 5.5, 3

	// denseShare is the share of lone black or white samples from which chance also
	// joins them into clumps, so that being joined no longer speaks for a sample.
	denseShare = 0.01

	// grainRows is how many rows tell a picture's grain.
	grainRows = 64

	// grainShare of the differences between unequal neighbours are below the grain. In
	// counts of photons that is one photon, however many pixels have none.
	grainShare = 0.25

	// leastUnequal is the share of unequal neighbours below which a picture is flat
	// but for its specks, and has no grain.
	leastUnequal = 0.002
)

// Despeckle replaces the samples that stand far out from all around them, alone or in
// twos, and returns the number of pixels that had one.
func Despeckle(ctx context.Context, p *frame.Picture, workers int) (int, error) {
	d := &despeckler{limits: limitsOf(p)}
	d.grain = grainOf(p, d.limits)
	err := apply(ctx, p, workers, reach, func(job schedule.Job) { d.rows(job, d.lone) })
	dense := int64(denseShare * float64(p.Width*p.Height*len(p.Channels)))
	d.pepper, d.salt = d.blacks.Load() > max(dense, side), d.whites.Load() > max(dense, side)
	if err == nil && (d.pepper || d.salt) {
		err = apply(ctx, p, workers, reach, func(job schedule.Job) { d.rows(job, d.clumped) })
	}
	return int(d.pixels.Load()), err
}

// grainOf returns for each channel the least roughness that any place is taken to have.
func grainOf(p *frame.Picture, limits []limits) []float32 {
	steps, pairs := make([][]float32, len(p.Channels)), 0
	row := frame.New(frame.Layout{Width: p.Width, Height: 1, Channels: p.Channels})
	for y := 0; y < p.Height; y += pool.CeilDiv(p.Height, grainRows) {
		p.ReadAt(row, image.Pt(0, y))
		for from, to := range p.Valid.Runs(y, 0, p.Width) {
			pairs += to - from - 1
			for c, plane := range row.Planes {
				for x := from + 1; x < to; x++ {
					// Black is a count like any other, but only beside the smallest counts,
					// which the low quantile finds.
					if a, b := plane.Pix[x-1], plane.Pix[x]; a != b && max(a, b) < limits[c].white {
						steps[c] = append(steps[c], max(a-b, b-a))
					}
				}
			}
		}
	}
	grain := make([]float32, len(steps))
	for c, list := range steps {
		if float64(len(list)) > max(leastUnequal*float64(pairs), side) {
			grain[c] = quantile(list, grainShare)
		}
		if p.Scale.Integer {
			grain[c] = max(min(grain[c], (limits[c].white-limits[c].black)/coarsestGrain), float32(1/p.Scale.Unit))
		}
	}
	return grain
}

// coarsestGrain is the fewest steps of grain between black and white. Larger steps are
// the edges of a drawing, or pepper on a flat ground.
const coarsestGrain = 32

type despeckler struct {
	limits []limits
	grain  []float32

	pixels, blacks, whites atomic.Int64 // replaced so far
	pepper, salt           bool         // are dense
}

// A mender returns the sample to put in channel c of a pixel, given the windows of all channels.
type mender func(windows []window, c int) float32

func (d *despeckler) rows(job schedule.Job, mend mender) {
	in := job.In[0].Frame
	windows := make([]window, len(in.Planes))
	for y := job.Top; y < job.Bottom; y++ {
		for c, p := range job.Out.Planes {
			copy(p.Row(y), in.Planes[c].Row(y))
		}
		for from, to := range in.Valid.Runs(y, 0, in.Width) {
			for x := from; x < to; x++ {
				if d.isSuspect(in, x, y) {
					for c := range windows {
						windows[c].load(in, c, x, y)
					}
					d.pixel(job.Out, x, y, windows, mend)
				}
			}
		}
	}
}

// isSuspect is the quick test that most pixels fail: that a channel is clipped, or is
// beyond most of its nearest neighbours by more than they differ.
func (d *despeckler) isSuspect(f frame.Frame, x, y int) bool {
	if x == 0 || y == 0 || x == f.Width-1 || y == f.Height-1 || !f.Valid.HasAll(image.Rect(x-1, y-1, x+2, y+2)) {
		return true
	}
	for c, p := range f.Planes {
		i := (y-p.Rect.Min.Y)*p.Stride + x
		v, left, right, up, down := p.Pix[i], p.Pix[i-1], p.Pix[i+1], p.Pix[i-p.Stride], p.Pix[i+p.Stride]
		a, b := max(min(left, right), min(up, down)), min(max(left, right), max(up, down)) // the middle two
		beyond := max(v-max(a, b), min(a, b)-v)
		if d.limits[c].clips(v) {
			if beyond > 0 || d.pepper || d.salt {
				return true
			}
		} else if beyond > max(a-b, b-a, speckMargin*d.grain[c]) {
			return true
		}
	}
	return false
}

func (d *despeckler) pixel(out frame.Frame, x, y int, windows []window, mend mender) {
	changed := false
	for c := range windows {
		before, after := windows[c][centre], mend(windows, c)
		if after == before {
			continue
		}
		out.Planes[c].Row(y)[x], changed = after, true
		if before <= d.limits[c].black {
			d.blacks.Add(1)
		} else if before >= d.limits[c].white {
			d.whites.Add(1)
		}
	}
	if changed {
		d.pixels.Add(1)
	}
}

// lone is the mender of specks. A sample is one if it is a peak in its channel, or in
// the differences to two others, in which the texture that they share is gone.
func (d *despeckler) lone(windows []window, c int) float32 {
	w := &windows[c]
	v, guess := w[centre], w.guess()
	sign, margin := float32(1), float32(speckMargin)
	if v < guess {
		sign = -1
	}
	if d.limits[c].clips(v) {
		margin = clippedMargin
	}
	height := sign * (v - guess)
	if height <= margin*d.grain[c] {
		return v
	}
	witnesses, fill, roughness := 0, guess, w.roughness()
	for k := range min(len(windows)-1, 2) {
		other := (c + 1 + k) % len(windows)
		if detail := windows[other][centre] - windows[other].guess(); max(detail, -detail) > height/2 {
			continue // it may be the faulty one
		}
		difference := w.minus(&windows[other])
		if difference.isPeak(sign, margin, max(d.grain[c], d.grain[other])) {
			witnesses++
		}
		if r := difference.roughness(); r < roughness {
			fill, roughness = windows[other][centre]+difference.guess(), r
		}
	}
	if witnesses == 2 || w.isPeak(sign, margin, d.grain[c]) {
		return min(max(fill, d.limits[c].black), d.limits[c].white)
	}
	return v
}

// clumped is the mender of dense salt and pepper. It spares only what is black or
// white over half of the window, or not far from the rest.
func (d *despeckler) clumped(windows []window, c int) float32 {
	w, l := windows[c], d.limits[c]
	v := w[centre]
	if !(d.pepper && v <= l.black || d.salt && v >= l.white) {
		return v
	}
	alike, all := 0, 0
	for i, sample := range w {
		if isSample(sample) {
			all++
		}
		if sample == v {
			alike++
			w[i] = missing
		}
	}
	w[centre] = v
	if guess := w.guess(); 2*alike < all && max(v-guess, guess-v) > clippedMargin*d.grain[c] {
		return guess
	}
	return v
}

package repair

import (
	"context"
	"image"
	"math"
	"sync/atomic"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/picture/frame"
)

const (
	// speckMargin is the height of a speck in units of the roughness around it, which
	// noise all but never reaches. Black and white are suspect from clippedMargin on.
	speckMargin, clippedMargin = 5.5, 3

	// A black or white speck is salt or pepper if it is saltShare of the range from its
	// neighbours, which clipped noise is not. From leastDensity of those on, the others
	// are sought too: in clumps, and in texture that hides them.
	saltShare, leastDensity = 0.25, 3e-4

	// chanceMargin is how many standard deviations above its mean the number of salt
	// samples in a window may lie, and still be chance. At a density of 1% that is
	// too few for a line.
	chanceMargin = 5

	// likeShare of its height from a sample, another is like it: noise clips only some
	// pixels of a white line.
	likeShare = 0.3

	// sharedShare of a peak's height in another channel makes it a peak of both.
	sharedShare = 0.5

	// grainRows is how many rows tell a picture's grain.
	grainRows = 64

	// grainShare of the differences between unequal neighbours are below the grain. In
	// counts of photons that is one photon, however many pixels have none.
	grainShare = 0.25

	// leastUnequal is the share of unequal neighbours below which a picture is flat
	// but for its specks, and has no grain.
	leastUnequal = 0.002

	// coarsestGrain is the fewest steps of grain between black and white. Larger steps
	// are the edges of a drawing, or pepper on a flat ground.
	coarsestGrain = 12
)

// Despeckle replaces the samples that stand far out from all around them, alone or in
// twos, and returns the number of pixels that had one.
func Despeckle(ctx context.Context, p *frame.Picture, workers int) (int, error) {
	d := &despeckler{limits: limitsOf(p)}
	d.grain = grainOf(p, d.limits)
	err := apply(ctx, p, workers, reach, func(job schedule.Job) { d.rows(job, d.lone) })
	samples := p.Width * p.Height * len(p.Channels)
	d.pepper, d.salt = byChance(d.blacks.Load(), samples), byChance(d.whites.Load(), samples)
	if err == nil && d.pepper+d.salt > 0 {
		err = apply(ctx, p, workers, reach, func(job schedule.Job) { d.rows(job, d.clumped) })
	}
	return int(d.pixels.Load()), err
}

// byChance returns how many samples of a window may be salt, its centre included,
// if so many were found in all. It is 0 for a picture without salt.
func byChance(found int64, samples int) int {
	density := float64(found) / float64(samples)
	if found <= side || density < leastDensity {
		return 0
	}
	mean := density * side * side
	return min(1+int(math.Ceil(mean+chanceMargin*math.Sqrt(mean))), side*side/2)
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
					// Steps to white may be salt. Those to black stay: it is also a count of 0.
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

type despeckler struct {
	limits []limits
	grain  []float32

	pixels, blacks, whites atomic.Int64 // replaced so far
	pepper, salt           int          // byChance, once the lone specks are gone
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
			if beyond > 0 || d.pepper+d.salt > 0 {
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
		l := d.limits[c]
		if far := saltShare * (l.white - l.black); before <= l.black && after-before > far {
			d.blacks.Add(1)
		} else if before >= l.white && before-after > far {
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
	witnesses := 0
	for _, other := range sound(windows, c, height) {
		if w.minus(&windows[other]).isPeak(sign, margin, max(d.grain[c], d.grain[other])) {
			witnesses++
		}
	}
	if witnesses == 2 || w.isPeak(sign, margin, d.grain[c]) {
		return d.fill(*w, windows, c, height)
	}
	return v
}

// sound returns those of the next two channels whose centres depart far less from
// their neighbours than that of channel c, which does by height.
func sound(windows []window, c int, height float32) (channels []int) {
	for k := range min(len(windows)-1, 2) {
		other := (c + 1 + k) % len(windows)
		if detail := windows[other][centre] - windows[other].guess(); max(detail, -detail) <= sharedShare*height {
			channels = append(channels, other)
		}
	}
	return channels
}

// fill returns the sample for the centre of w, which stands for channel c. It takes
// the detail of another channel if their difference is smoother than w.
func (d *despeckler) fill(w window, windows []window, c int, height float32) float32 {
	fill, roughness := w.guess(), w.roughness()
	for _, other := range sound(windows, c, height) {
		difference := w.minus(&windows[other])
		if r := difference.roughness(); r < roughness {
			fill, roughness = windows[other][centre]+difference.guess(), r
		}
	}
	return min(max(fill, d.limits[c].black), d.limits[c].white)
}

// clumped is the mender of salt and pepper. It spares a black or white sample that has
// more like it around than chance explains, is not far from the rest, or shows in
// another channel that is not clipped.
func (d *despeckler) clumped(windows []window, c int) float32 {
	w, l := windows[c], d.limits[c]
	v, room := w[centre], d.salt
	if v <= l.black {
		room = d.pepper
	}
	if !l.clips(v) {
		return v
	}
	for i, sample := range w {
		if sample == v && i != centre {
			w[i] = missing
		}
	}
	guess := w.guess()
	height := max(v-guess, guess-v)
	for _, sample := range windows[c] {
		if max(sample-v, v-sample) <= likeShare*height {
			room--
		}
	}
	if room < 0 || height <= clippedMargin*d.grain[c] {
		return v
	}
	for other := range windows {
		sample := windows[other][centre]
		if !d.limits[other].clips(sample) && (sample-windows[other].guess())/(v-guess) > sharedShare {
			return v
		}
	}
	return d.fill(w, windows, c, height)
}

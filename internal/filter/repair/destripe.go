package repair

import (
	"context"
	"image"
	"math"

	"github.com/denoise/denoise/internal/compute/pool"
	"github.com/denoise/denoise/internal/engine/schedule"
	"github.com/denoise/denoise/internal/picture/frame"
)

// Stripes names the lines of a picture that have offsets of their own.
type Stripes string

// The kinds of stripes.
const (
	Rows    Stripes = "rows"
	Columns Stripes = "columns"
	Both    Stripes = "both"
)

// AllStripes lists the kinds.
var AllStripes = []Stripes{Rows, Columns, Both}

// Transposed returns what the stripes are called once rows and columns are exchanged.
func (s Stripes) Transposed() Stripes {
	switch s {
	case Rows:
		return Columns
	case Columns:
		return Rows
	}
	return s
}

// A line is measured in up to maxSegments, which bounds the memory. One of
// leastSegment pixels averages out noise, and still fits between the things in a scene.
const maxSegments, leastSegment = 64, 8

// Destripe subtracts an offset from each line of each channel, such that the channel's
// sum stays. Clipped samples show no offset, and stay as they are. It returns the root
// mean square of the offsets on the 0-255 scale.
func Destripe(ctx context.Context, p *frame.Picture, s Stripes, workers int) (float64, error) {
	var squares float64
	for _, kind := range []Stripes{Columns, Rows} {
		if s != kind && s != Both {
			continue
		}
		d := destriper{p, limitsOf(p), kind == Rows}
		var offsets [][]float64
		for _, lines := range d.measure(ctx) {
			channel := lines.offsets()
			for _, o := range channel {
				squares += o * o / float64(len(channel)*len(p.Channels))
			}
			offsets = append(offsets, channel)
		}
		if err := apply(ctx, p, workers, 0, func(job schedule.Job) { d.subtract(job, offsets) }); err != nil {
			return 0, err
		}
	}
	return math.Sqrt(squares) * p.Scale.Unit / p.Scale.Step(), nil
}

type destriper struct {
	*frame.Picture
	limits []limits
	rows   bool // are the lines; else the columns
}

// place returns the line of a pixel, and its position along that.
func (d destriper) place(x, y int) (line, along int) {
	if d.rows {
		return y, x
	}
	return x, y
}

// measure returns the lines of each channel. It stops early if ctx ends.
func (d destriper) measure(ctx context.Context) []*lines {
	count, length := d.place(d.Width, d.Height)
	segment := max(pool.CeilDiv(length, maxSegments), leastSegment)
	all := make([]*lines, len(d.Channels))
	for c := range all {
		all[c] = newLines(count, pool.CeilDiv(length, segment))
	}
	layout := frame.Layout{Width: d.Width, Height: 1, Channels: d.Channels}
	row, above := frame.New(layout), frame.New(layout)
	for y := 0; y < d.Height && ctx.Err() == nil; y++ {
		row, above = above, row
		d.ReadAt(row, image.Pt(0, y))
		for c, l := range all {
			samples := row.Planes[c].Pix
			for x, v := range samples {
				if !d.Valid.Has(x, y) || d.limits[c].clips(v) {
					samples[x] = missing
					continue
				}
				line, along := d.place(x, y)
				if l.pixels[line]++; line == 0 {
					continue
				}
				before := above.Planes[c].Pix[x]
				if !d.rows {
					before = samples[x-1]
				}
				if isSample(before) {
					l.add(line-1, along/segment, v-before)
				}
			}
		}
	}
	return all
}

func (d destriper) subtract(job schedule.Job, offsets [][]float64) {
	for c, in := range job.In[0].Planes {
		l := d.limits[c]
		for y := job.Top; y < job.Bottom; y++ {
			out := job.Out.Planes[c].Row(y)
			for x, v := range in.Row(y) {
				if line, _ := d.place(x, y); !l.clips(v) {
					v -= float32(offsets[c][line])
				}
				out[x] = v
			}
		}
	}
}

package page

import (
	"math"
	"slices"

	"github.com/denoise/denoise/internal/imageio/raster"
)

// Loss says what the output's samples could not hold.
type Loss struct {
	Coarse  bool // rounding took much of the result's contrast or light
	Clipped bool // floats of the input lay outside the range, or were no numbers
}

// Finish makes the draft the page's values, and gives the page the layout of the
// output's depth. The draft is of no use afterwards.
func (d *Draft) Finish() Loss {
	m := d.page
	if d.Values == m {
		return Loss{Coarse: d.rounding.isCoarse(false)}
	}
	f := newFinisher(d)
	// The output is never wider than the draft, so it overwrites only rows that are done.
	out := &raster.Image{Layout: f.to, Pix: d.Values.Pix[:f.to.RowBytes()*m.Height], Meta: m.Meta}
	if f.to.Type.Size() == m.Type.Size() {
		out.Pix = m.Pix
	}
	before, after := make([]float64, m.Width*m.Channels()), make([]float64, m.Width*m.Channels())
	for y := range m.Height {
		m.Read(before, 0, y)
		d.Values.Read(after, 0, y)
		f.row(before, after, y)
		out.Write(after, 0, y)
	}
	*m = *out
	return Loss{Coarse: d.rounding.isCoarse(d.output.Dither), Clipped: f.clipped}
}

// A finisher turns rows of a draft into rows of the output.
type finisher struct {
	*Draft
	to           raster.Layout
	black, white float64            // of the output
	final        []raster.Rescaling // from the page to the output, for each channel
	clipped      bool
}

func newFinisher(d *Draft) *finisher {
	from, depth := d.page.Layout, d.output.Depth
	f := &finisher{Draft: d, to: depth.Of(from)}
	f.black, f.white = f.to.Range()
	data := depth.Rescaling(from)
	if storage := &d.page.Meta.Storage; storage.MinIsWhite && from.Type.IsFloat() != f.to.Type.IsFloat() {
		// Such a page holds integers turned round, and floats as the file has them.
		if lo, hi := from.Range(); depth == raster.Float {
			storage.MinIsWhite = false
		} else {
			data = raster.Rescaling{Gain: -data.Gain, Offset: data.Apply(lo + hi)}
		}
	}
	f.final = rescalings(from, data, raster.Between(from, f.to))
	return f
}

// row replaces after, a row of the draft, with that of the output. before is the
// page's, and is overwritten.
func (f *finisher) row(before, after []float64, y int) {
	from, n, colours := f.page.Layout, len(f.final), f.to.Model.Channels()
	gauged := f.rounding.watches(y)
	for x := range from.Width {
		old, pixel := before[x*n:][:n], after[x*n:][:n]
		visible := f.Values.Visible(pixel, colours)
		if from.Type.IsFloat() && !f.to.Type.IsFloat() && !f.clipped {
			f.clipped = slices.ContainsFunc(old, func(v float64) bool { return !(v >= 0 && v <= 1) })
		}
		for c := range pixel {
			pixel[c] = f.blend(f.final[c].Apply(old[c]), f.final[c].Apply(f.held[c].Undo(pixel[c])))
		}
		if f.to.Type.IsFloat() || !visible {
			continue
		}
		threshold, most := 0.5, f.white
		if f.output.Dither {
			threshold = ditherAt(x, y)
		}
		if f.to.Alpha == raster.Premultiplied {
			most = math.Floor(pixel[colours] + 0.5)
		}
		for c, v := range pixel[:colours] {
			input := f.final[c].Apply(old[c])
			v = min(max(v, f.black), f.white)
			pixel[c] = min(math.Floor(v+threshold), max(most, math.Floor(input+0.5)))
			if gauged {
				f.rounding.add(y, c, input, v, pixel[c])
			}
		}
	}
}

// blend returns the value that lies the output's amount of the way from the input
// to the result.
func (f *finisher) blend(input, result float64) float64 {
	amount := f.output.Amount
	if amount == 0 || input == result {
		return input
	}
	if amount == 1 || !(math.Abs(input) <= math.MaxFloat64) { // a filled hole has nothing to blend with
		return result
	}
	if !f.to.Type.IsFloat() { // the result as the output would show it
		result = min(max(result, f.black), f.white)
	}
	return (1-amount)*input + amount*result
}

// ditherAt returns what is added to a pixel's values before they are rounded down. It
// is Roberts's R2 sequence, which covers 0 to 1 evenly in any small neighbourhood. It
// stays clear of both ends, so whole values stay, and is the same for all channels,
// so gray stays gray.
func ditherAt(x, y int) float64 {
	const (
		across, down = 0xc13fa9a9, 0x91e10da5 // 2³² over the plastic number, and over its square
		bits         = 12
	)
	return (float64((uint32(x)*across+uint32(y)*down)>>(32-bits)) + 0.5) / (1 << bits)
}

package page

import (
	"math"
	"slices"

	"github.com/denoise/denoise/internal/picture/raster"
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
	out.Meta.NoData = f.noData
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
	noData       raster.NoData      // of the output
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
	f.noData = d.page.Meta.NoData.Rescaled(data, f.to)
	f.noData.Pixel = f.noData.Pixel.Rescaled(f.final, f.to)
	return f
}

// row replaces after, a row of the draft, with that of the output. before is the
// page's, and is overwritten.
func (f *finisher) row(before, after []float64, y int) {
	n := len(f.final)
	for x := range f.to.Width {
		old, pixel := before[x*n:][:n], after[x*n:][:n]
		wasMarked := f.page.Meta.NoData.Pixel.Marks(old)
		if f.Values.Meta.NoData.Pixel.Marks(pixel) || wasMarked && f.output.Amount == 0 {
			copy(pixel, f.noData.Pixel)
			continue
		}
		for c := 0; wasMarked && c < n; c++ { // a filled hole has nothing to blend with
			old[c] = f.held[c].Undo(pixel[c])
		}
		visible := f.Values.Visible(pixel, f.channels)
		if f.page.Type.IsFloat() && !f.to.Type.IsFloat() && !f.clipped {
			f.clipped = slices.ContainsFunc(old, func(v float64) bool { return !(v >= 0 && v <= 1) && !f.page.Meta.NoData.Marks(v) })
		}
		for c, v := range pixel {
			pixel[c] = f.value(c, old[c], v)
		}
		if visible && !f.to.Type.IsFloat() {
			f.round(old, pixel, x, y)
		}
		f.noData.Pixel.Avoid(pixel, f.channels, f.to)
	}
}

// value returns the output's value in channel c, from the page's and the draft's. It
// is the no-data value only if the sample is missing.
func (f *finisher) value(c int, old, drafted float64) float64 {
	marked := f.noData.Set && !isAlpha(f.to, c)
	missing := f.Values.Meta.NoData.Marks(drafted) || math.IsNaN(drafted) && !f.to.Type.IsFloat()
	if marked && (missing || f.output.Amount == 0 && f.page.Meta.NoData.Marks(old)) {
		return f.noData.Value
	}
	input, result := f.final[c].Apply(old), f.final[c].Apply(f.held[c].Undo(drafted))
	if !marked {
		return f.blend(input, result)
	}
	if !f.page.Meta.NoData.Marks(old) { // a filled hole has nothing to blend with
		result = f.blend(input, result)
	}
	return f.noData.Avoid(result, f.to)
}

// round makes whole numbers of the data channels of the pixel at (x, y).
func (f *finisher) round(old, pixel []float64, x, y int) {
	threshold, colours := 0.5, f.to.Model.Channels()
	if f.output.Dither {
		threshold = ditherAt(x, y)
	}
	for _, c := range f.channels {
		if f.noData.Marks(pixel[c]) {
			continue
		}
		input, v, most := f.final[c].Apply(old[c]), min(max(pixel[c], f.black), f.white), f.white
		if f.to.Alpha == raster.Premultiplied && c < colours {
			most = math.Floor(pixel[colours] + 0.5)
		}
		if pixel[c] = min(math.Floor(v+threshold), max(most, math.Floor(input+0.5))); f.noData.Marks(pixel[c]) {
			pixel[c] = f.noData.Avoid(v, f.to)
		}
		if f.rounding.watches(y) {
			f.rounding.add(y, c, input, v, pixel[c])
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

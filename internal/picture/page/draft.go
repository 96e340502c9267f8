package page

import (
	"github.com/denoise/denoise/internal/picture/frame"
	"github.com/denoise/denoise/internal/picture/raster"
)

// fixedPoint is the gain at which 16 bits hold 8-bit values with a fraction. As a
// power of two, it changes no sample.
const fixedPoint = 256

// An Output says how a result becomes the values of a page.
type Output struct {
	Amount float64 // the share of the change that is applied, from 0 to 1
	Depth  raster.Depth
	Dither bool
}

// A Draft holds the values of a page while they are worked on. If the Output needs
// the original or the unrounded result it is a finer copy, and else the page itself.
type Draft struct {
	// Values holds the page's values times Gain, plus a constant.
	Values *raster.Image
	Gain   float64

	page     *raster.Image
	channels []int // those that hold data
	output   Output
	held     []raster.Rescaling // from the page to Values, for each channel
	rounding *gauge
}

// NewDraft returns a draft of m. fractions asks that values are not rounded before
// Finish even where the output would allow it.
func NewDraft(m *raster.Image, o Output, fractions bool) *Draft {
	to := o.Depth.Of(m.Layout)
	d := &Draft{Values: m, Gain: 1, channels: dataChannels(m), page: m, output: o, rounding: newGauge(to)}
	d.held = rescalings(m.Layout, raster.Unscaled, raster.Unscaled)
	if o.Amount == 1 && to == m.Layout && (m.Type.IsFloat() || !o.Dither && !fractions) {
		return d
	}
	fine := raster.Counts.Of(m.Layout)
	black, _ := m.Range()
	fromBlack := raster.Rescaling{Gain: 1, Offset: -black} // so that transparent stays 0
	d.held = rescalings(m.Layout, raster.Unscaled, fromBlack)
	if m.Type.Size() == 1 && (to.Type.Size() == 1 || to.Type == raster.Uint16 && !o.Dither) {
		fine.Type, d.Gain = raster.Uint16, fixedPoint
		fromBlack = raster.Rescaling{Gain: fixedPoint, Offset: -black * fixedPoint}
		d.held = rescalings(m.Layout, fromBlack, fromBlack)
	}
	d.Values = raster.New(fine)
	d.Values.Meta.NoData = m.Meta.NoData.Rescaled(d.held[0], fine)
	d.Values.Meta.NoData.Pixel = m.Meta.NoData.Pixel.Rescaled(d.held, fine)
	row := make([]float64, m.Width*m.Channels())
	for y := range m.Height {
		m.Read(row, 0, y)
		for c, r := range d.held {
			for i := c; i < len(row); i += len(d.held) {
				row[i] = r.Apply(row[i])
			}
		}
		d.Values.Write(row, 0, y)
	}
	return d
}

// rescalings returns one for each channel of l.
func rescalings(l raster.Layout, data, alpha raster.Rescaling) []raster.Rescaling {
	list := make([]raster.Rescaling, l.Channels())
	for c := range list {
		if list[c] = data; isAlpha(l, c) {
			list[c] = alpha
		}
	}
	return list
}

func isAlpha(l raster.Layout, c int) bool {
	return l.Alpha != raster.NoAlpha && c == l.Model.Channels()
}

// A Part is a set of a draft's channels that are best denoised together.
type Part struct {
	*Draft
	Channels []int
}

// Parts returns the colours, and then any bands beside them. Most pages have one part.
func (d *Draft) Parts() (list []Part) {
	for _, channels := range parts(d.page.Layout, d.channels) {
		list = append(list, Part{d, channels})
	}
	return list
}

// Picture is Masked for the part as it now is. Its Scale is that of the page, so the
// picture tells how the input was rounded and clipped, whatever the output will be.
func (part Part) Picture(known *frame.Mask) *frame.Picture {
	d := part.Draft
	p := pictureOf(d.Values, part.Channels, known)
	if d.Values == d.page {
		d.rounding = newGauge(d.page.Layout) // what was written before is written again
		p.Store.(*store).rounding = d.rounding
		return p
	}
	scale := frame.Scale{Unit: p.Scale.Unit / d.Gain, Integer: !d.page.Type.IsFloat()}
	scale.Black, scale.White = d.page.Range()
	for _, origin := range p.Scale.Origin {
		scale.Origin = append(scale.Origin, d.held[0].Undo(origin))
	}
	p.Scale = scale
	p.Quantisation = quantisation(d.page.Meta.Storage, scale)
	p.Light = lightOf(d.page)
	p.Video = d.page.Meta.Storage.Video
	return p
}

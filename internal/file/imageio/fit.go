package imageio

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/picture/raster"
)

// A fitter adapts the pages of one file to an output format, and says what that loses.
type fitter struct {
	row
	source  row // the zero row if the pages come from no file
	warn    func(string)
	said    map[string]bool
	dropped []string
}

func (f *fitter) warnf(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); f.warn != nil && !f.said[text] {
		f.said[text] = true
		f.warn(text)
	}
}

// drop notes something that the output format has no place for.
func (f *fitter) drop(what string) {
	if !f.said[what] {
		f.said[what], f.dropped = true, append(f.dropped, what)
	}
}

// reportDropped names in one warning all that drop has newly heard of.
func (f *fitter) reportDropped() {
	if len(f.dropped) > 0 {
		f.warnf("dropped what %v cannot hold: %s", f.name, strings.Join(f.dropped, ", "))
	}
	f.dropped = nil
}

// check refuses pages that no adaptation would fit into the format.
func (f *fitter) check(layouts []raster.Layout) error {
	stream := f.has(sequence) && f.source.name.Output().row().has(sequence)
	if len(layouts) > 1 && !f.has(pages) && !stream {
		return fmt.Errorf("it has %d pages or frames and %v holds one; write TIFF or FITS to keep them all", len(layouts), f.name)
	}
	for _, l := range layouts {
		if f.maxSide > 0 && max(l.Width, l.Height) > f.maxSide {
			return fmt.Errorf("it is %dx%d and %v holds at most %d pixels a side; write PNG or TIFF", l.Width, l.Height, f.name, f.maxSide)
		}
	}
	return nil
}

// fit returns m as the format's encoder takes it.
func (f *fitter) fit(m *raster.Image) raster.View {
	v := m.View()
	// PNG and WebP can carry the tag, but too many viewers ignore it there
	// for us to be the ones who put it in.
	if !f.has(orientation) && !(f.has(exifData) && f.source.name == f.name) {
		v = m.OrientedView(raster.Upright)
	}
	v = v.As(f.layout(v.Layout))
	f.reportChannels(m, v.Layout)
	f.reportDepth(m, v.Layout)
	v.Meta.Storage.Bits = f.storedBits(m, v.Layout)
	f.fitNoData(&v, m)
	f.fitMeta(&v, m)
	return v
}

// fitNoData takes the no-data value out of v, which shows m, unless it still marks the same pixels.
func (f *fitter) fitNoData(v *raster.View, m *raster.Image) {
	if n := m.Meta.NoData; n.Set && !(f.has(noData) && v.Model == m.Model && v.Max == m.Max) {
		v.Meta.NoData = raster.NoData{}
		if !math.IsNaN(n.Value) {
			f.drop("the no-data value")
		}
	}
}

func (f *fitter) reportChannels(m *raster.Image, to raster.Layout) {
	switch {
	case m.Model == raster.CMYK && to.Model != raster.CMYK:
		f.warnf("%v cannot hold CMYK: converted to %v without colour management; TIFF and JPEG keep it", f.name, to.Model)
	case m.Model == raster.Gray && to.Model == raster.RGB && f.has(gray):
		f.warnf("%v cannot hold gray in %v samples: written as RGB; TIFF keeps it", f.name, to.Type)
	case m.Model == raster.RGB && to.Model == raster.Gray && anyPixel(m, func(p []float64) bool { return p[0] != p[1] || p[0] != p[2] }):
		f.drop("the colour")
	}
	_, opaque := m.Range()
	lost := m.Extra - to.Extra
	if m.Alpha != raster.NoAlpha && to.Alpha == raster.NoAlpha {
		lost--
		if anyPixel(m, func(p []float64) bool { return p[m.Model.Channels()] != opaque }) {
			f.drop("the alpha channel (transparency)")
		} else {
			f.drop("the fully opaque alpha channel")
		}
	}
	if lost > 0 {
		f.drop(fmt.Sprintf("%d extra channel(s)", lost))
	}
}

func (f *fitter) reportDepth(m *raster.Image, to raster.Layout) {
	switch {
	case m.Type == to.Type && m.Max != to.Max:
		_, white := to.Range()
		f.warnf("%v cannot hold samples that end at %d: scaled to end at %.0f", f.name, m.Max, white)
	case m.Type == to.Type && m.Max != 0 && f.has(anyType) && !(m.Meta.Storage.Packed && f.has(packed)):
		f.warnf("samples that end at %d are written as %v with the same values, and so look dark; -depth %d scales them", m.Max, to.Type, min(8*to.Type.Size(), 16))
	case m.Type == to.Type, to.Type.IsFloat() && m.Type <= raster.Uint16:
	default:
		f.warnf("%v cannot hold %v samples: rescaled to %v; TIFF keeps them", f.name, m.Type, to.Type)
	}
	outside := func(s float64) bool { return !(s >= 0 && s <= 1) }
	if m.Type.IsFloat() && !to.Type.IsFloat() && anyPixel(m, func(p []float64) bool { return slices.ContainsFunc(p, outside) }) {
		f.warnf("%v cannot hold float values outside 0 to 1: they are clipped; TIFF and PFM keep them", f.name)
	}
}

// storedBits returns the Storage.Bits of the output: the input's, if the
// format has that depth and the samples still fit it.
func (f *fitter) storedBits(m *raster.Image, to raster.Layout) int {
	bits := m.Meta.Storage.Bits
	if m.Meta.Storage.Palette && m.Model != raster.Gray {
		f.warnf("the palette is not kept: written as %v %v", to.Type, to.Model)
	}
	switch {
	case bits == 0:
		return 0
	case m.Type.IsFloat():
		if f.has(halves) {
			return bits
		}
		return 0
	case bits > 8: // scaled to 16, which loses nothing
		if f.has(middling) {
			return bits
		}
		return 0
	case f.has(shallow) && to.Channels() == 1:
		step := byte(255 / (1<<bits - 1))
		if !slices.ContainsFunc(m.Pix, func(s byte) bool { return s%step != 0 }) {
			return bits
		}
	}
	f.warnf("the %d-bit samples are written as %v", bits, to.Type)
	return 0
}

// anyPixel reports whether test holds for the samples of some pixel.
func anyPixel(m *raster.Image, test func(pixel []float64) bool) bool {
	row := make([]float64, m.Width*m.Channels())
	for y := range m.Height {
		m.Read(row, 0, y)
		for pixel := range slices.Chunk(row, m.Channels()) {
			if test(pixel) {
				return true
			}
		}
	}
	return false
}

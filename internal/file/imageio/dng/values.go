package dng

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/picture/raster"
)

var le = binary.LittleEndian

// toPage turns stored samples into those that are denoised, in their own memory if it has
// room. Those are linear, have one black level a site, and fill 16 bits unless they are floats.
func (l *levels) toPage(m *raster.Image) *raster.Image {
	if m.Type == raster.Uint8 {
		m = widened(m)
	}
	m.Max = 0
	m.Meta.NoData = l.noData
	if l.asStored {
		return m
	}
	if !m.Type.IsFloat() {
		l.linearise(m)
		m.Meta.Storage.Finer = l.spareBits(m)
		moveUp(m, m.Meta.Storage.Finer)
	}
	if !l.black.isEven(l.side) {
		l.even(m, raise)
	}
	return m
}

// fromPage returns the samples of a page as the output stores them: with their own black levels again.
func (l *levels) fromPage(v raster.View) raster.View {
	if l.asStored || l.black.isEven(l.side) {
		return v
	}
	m := v.Image()
	l.even(m, lower)
	return m.View()
}

// The directions in which even moves samples.
const (
	raise = 1
	lower = -1
)

// even raises each sample by what its black level lacks of the highest at its site, or lowers it
// again. The denoiser then does not smooth away a pattern that the developer is going to subtract.
// Clipped integers stay at their end of the range, and one that is raised past white joins
// them, as it does in a developer.
func (l *levels) even(m *raster.Image, direction float64) {
	gain, channels := gainOf(m.Meta.Storage.Finer), m.Channels()
	var highest [raster.Sites][]float64
	for site := range highest {
		for c := range channels {
			highest[site] = append(highest[site], l.black.highest(site%2, site/2, l.side, c))
		}
	}
	row := make([]float64, l.active.Dx()*channels)
	for y := range l.active.Dy() {
		m.Read(row, l.active.Min.X, l.active.Min.Y+y)
		for i, v := range row {
			x, c := i/channels, i%channels
			lack := gain * (highest[y%2*2+x%2][c] - l.black.at(x, y, c))
			switch white := gain * l.white[c]; {
			case m.Type.IsFloat():
				row[i] = v + direction*lack
			case v > 0 && v < white:
				row[i] = min(max(v+direction*math.Round(lack), 1), white)
			}
		}
		m.Write(row, l.active.Min.X, l.active.Min.Y+y)
	}
}

// widened returns the same values in 16 bits.
func widened(m *raster.Image) *raster.Image {
	l := m.Layout
	l.Type = raster.Uint16
	wide := raster.New(l)
	for i, v := range m.Pix {
		wide.Pix[2*i] = v
	}
	return wide
}

func (l *levels) linearise(m *raster.Image) {
	step := m.PixelBytes()
	for c, curve := range l.curves {
		for i := 2 * c; i < len(m.Pix); i += step {
			le.PutUint16(m.Pix[i:], curve[le.Uint16(m.Pix[i:])])
		}
	}
}

// spareBits returns how many of the 16 neither a level nor a sample needs. Samples
// above the white level count, since a photographer may set that higher.
func (l *levels) spareBits(m *raster.Image) (spare int) {
	if l.unscaled {
		return 0
	}
	var highest uint16
	for i := 0; i < len(m.Pix); i += 2 {
		highest = max(highest, le.Uint16(m.Pix[i:]))
	}
	top := max(float64(highest), 1)
	for _, level := range slices.Concat(l.white, l.black.pattern, l.black.columns, l.black.rows) {
		top = max(top, math.Abs(level))
	}
	for top*gainOf(spare+1) <= math.MaxUint16 {
		spare++
	}
	return spare
}

func moveUp(m *raster.Image, bits int) {
	for i := 0; bits > 0 && i < len(m.Pix); i += 2 {
		le.PutUint16(m.Pix[i:], le.Uint16(m.Pix[i:])<<bits)
	}
}

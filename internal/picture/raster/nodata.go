package raster

import (
	"cmp"
	"math"
	"slices"
)

// NoData is the value that marks a sample as missing: GDAL's no-data value, or the
// BLANK of FITS. The zero value marks none.
type NoData struct {
	Set   bool
	Value float64 // one that the page's type holds; for floats it may be NaN

	Pixel NoDataPixel // marks whole pixels, whether or not Value is set
}

// Any reports whether n marks samples or pixels.
func (n NoData) Any() bool { return n.Set || n.Pixel != nil }

// Marks reports whether v stands for a missing sample.
func (n NoData) Marks(v float64) bool {
	return n.Set && (v == n.Value || math.IsNaN(v) && math.IsNaN(n.Value))
}

// Rescaled returns the no-data value of a page whose values r takes into layout l.
func (n NoData) Rescaled(r Rescaling, l Layout) NoData {
	if n.Set {
		n.Value = l.Stored(r.Apply(n.Value))
	}
	return n
}

// Avoid returns the measurement v, unless a page of layout l would store that as
// the no-data value. It then returns the nearest value that stays a measurement.
func (n NoData) Avoid(v float64, l Layout) float64 {
	if !n.Set || l.Stored(v) != n.Value {
		return v
	}
	side := math.Copysign(1, v-n.Value)
	switch lo, hi := l.Range(); {
	case l.Type == Float64:
		return math.Nextafter(n.Value, side*math.MaxFloat64)
	case l.Type == Float32:
		return float64(math.Nextafter32(float32(n.Value), float32(side*math.MaxFloat32)))
	case n.Value+side < lo || n.Value+side > hi:
		return n.Value - side
	}
	return n.Value + side
}

// A NoDataPixel has a value for each channel. A pixel is missing if it has them all, as
// with GDAL's NODATA_VALUES; some of them are a measurement. nil marks none.
type NoDataPixel []float64

// Marks reports whether a pixel is missing.
func (p NoDataPixel) Marks(pixel []float64) bool {
	for c, v := range p {
		if !(NoData{Set: true, Value: v}).Marks(pixel[c]) {
			return false
		}
	}
	return p != nil
}

// Rescaled returns the mark of a page whose channels each go into layout l by their own rescaling.
func (p NoDataPixel) Rescaled(rescalings []Rescaling, l Layout) NoDataPixel {
	p = slices.Clone(p)
	for c, v := range p {
		p[c] = l.Stored(rescalings[c].Apply(v))
	}
	return p
}

// Avoid changes those of some measured pixels that a page of layout l would store as the
// mark. Of the given channels, it moves the one that is furthest from the mark already.
func (p NoDataPixel) Avoid(pixels []float64, channels []int, l Layout) {
	if p == nil {
		return
	}
	for pixel := range slices.Chunk(pixels, len(p)) {
		if !slices.EqualFunc(pixel, p, func(v, mark float64) bool { return l.Stored(v) == mark }) {
			continue
		}
		distance := func(c int) float64 { return math.Abs(pixel[c] - p[c]) }
		c := slices.MaxFunc(channels, func(a, b int) int { return cmp.Compare(distance(a), distance(b)) })
		pixel[c] = NoData{Set: true, Value: p[c]}.Avoid(pixel[c], l)
	}
}

// Stored returns v as a page of layout l holds it.
func (l Layout) Stored(v float64) float64 {
	switch l.Type {
	case Float64:
		return v
	case Float32:
		return float64(float32(v))
	}
	lo, hi := l.Range()
	return float64(quantise(v, lo, hi))
}

// Missing reports whether a value of m is not finite, or is its no-data value.
func (m *Image) Missing(v float64) bool {
	return !(math.Abs(v) <= math.MaxFloat64) || m.Meta.NoData.Marks(v)
}

// Visible reports whether a pixel shows: it is not transparent, and neither it nor
// any of the given channels is missing.
func (m *Image) Visible(pixel []float64, channels []int) bool {
	for _, c := range channels {
		if m.Missing(pixel[c]) {
			return false
		}
	}
	return !m.Transparent(pixel) && !m.Meta.NoData.Pixel.Marks(pixel)
}

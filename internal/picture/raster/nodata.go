package raster

import "math"

// NoData is the value that marks a sample as missing: GDAL's no-data value, or the
// BLANK of FITS. The zero value marks none.
type NoData struct {
	Set   bool
	Value float64 // one that the page's type holds; for floats it may be NaN
}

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

// Visible reports whether a pixel shows: it is not transparent, and none of the
// given channels is missing.
func (m *Image) Visible(pixel []float64, channels []int) bool {
	for _, c := range channels {
		if m.Missing(pixel[c]) {
			return false
		}
	}
	return !m.Transparent(pixel)
}

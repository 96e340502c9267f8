package raster

// A Depth names the samples that a page is to have. The zero value keeps its own.
type Depth string

// The depths.
const (
	Depth8  Depth = "8"      // over the full range
	Depth16 Depth = "16"     // over the full range
	Float   Depth = "float"  // with white at 1
	Counts  Depth = "counts" // floats in the page's own values
)

// Depths lists every Depth but the zero value.
var Depths = []Depth{Depth8, Depth16, Float, Counts}

// Of returns the layout that a page of layout l has at the depth.
func (d Depth) Of(l Layout) Layout {
	switch d {
	case Depth8:
		l.Type = Uint8
	case Depth16:
		l.Type = Uint16
	case Float:
		l.Type = Float32
	case Counts:
		l.Type = l.Type.ExactFloat()
	default:
		return l
	}
	l.Max = 0
	return l
}

// ExactFloat returns the smallest float type that holds every value of t.
func (t Type) ExactFloat() Type {
	if t.Size() <= 2 || t == Float32 {
		return Float32
	}
	return Float64
}

// A Rescaling takes the values of one page to those of another.
type Rescaling struct{ Gain, Offset float64 }

// Unscaled leaves values as they are.
var Unscaled = Rescaling{Gain: 1}

// Apply returns what becomes of v.
func (r Rescaling) Apply(v float64) float64 { return v*r.Gain + r.Offset }

// Undo is the inverse of Apply.
func (r Rescaling) Undo(v float64) float64 { return (v - r.Offset) / r.Gain }

// Between returns the Rescaling from the Range of one layout to that of another.
func Between(from, to Layout) Rescaling {
	lo, hi := from.Range()
	black, white := to.Range()
	gain := (white - black) / (hi - lo)
	return Rescaling{gain, black - lo*gain}
}

// Rescaling returns what the depth does to the values of a page of layout l. It is
// not for alpha, which always keeps its place in the Range.
func (d Depth) Rescaling(l Layout) Rescaling {
	if d == Counts {
		return Unscaled
	}
	return Between(l, d.Of(l))
}

package page

import (
	"math"
	"slices"

	"github.com/denoise/denoise/internal/picture/frame"
)

// findScale takes each channel's median for its origin. The unit is a power of
// two near the typical distance from that, so that dividing by it is exact.
func (s *store) findScale(planes int, valid *frame.Mask) frame.Scale {
	scale := frame.Scale{Origin: make([]float64, planes), Integer: !s.Type.IsFloat()}
	scale.Black, scale.White = s.Range()
	var distances []float64
	spots := s.spotValues(planes, valid, func([]float64) bool { return true })
	if isData := s.withoutMarkers(spots); isData != nil {
		spots = s.spotValues(planes, valid, isData)
	}
	for c, values := range spots {
		scale.Origin[c] = median(values, 0)
		for _, v := range values {
			if d := math.Abs(v - scale.Origin[c]); d > 0 && d <= math.MaxFloat64 {
				distances = append(distances, d)
			}
		}
	}
	_, exponent := math.Frexp(median(distances, scale.Step()))
	scale.Unit = math.Ldexp(0.5, exponent)
	return scale
}

// withoutMarkers returns a test that a pixel holds data, and not a huge value that stands
// for none. It is nil if the spots have no such marker. However many pixels have a marker,
// it is one value among those that differ, and far from their median.
func (s *store) withoutMarkers(spots [][]float64) func(pixel []float64) bool {
	const farthest = 1e4 // times the typical distance from that median
	lows, highs := make([]float64, len(spots)), make([]float64, len(spots))
	found := false
	for c, values := range spots {
		distinct := slices.Compact(slices.Sorted(slices.Values(values)))
		middle := median(distinct, 0)
		var distances []float64
		for _, v := range distinct {
			if v != middle {
				distances = append(distances, math.Abs(v-middle))
			}
		}
		reach := farthest * median(distances, math.Inf(1))
		lows[c], highs[c] = middle-reach, middle+reach
		found = found || len(distances) > 0 && slices.Max(distances) > reach
	}
	if !found {
		return nil
	}
	return func(pixel []float64) bool {
		for c, low := range lows {
			if v := pixel[s.data[c]]; v < low || v > highs[c] {
				return false
			}
		}
		return true
	}
}

// spotValues returns for each plane the values of some valid pixels from all over, that pass a test.
func (s *store) spotValues(planes int, valid *frame.Mask, passes func(pixel []float64) bool) [][]float64 {
	const spots = 24 // along each axis: enough for a median
	values, pixel := make([][]float64, planes), make([]float64, s.Channels())
	rows, columns := min(spots, s.Height), min(spots, s.Width)
	for i := range rows * columns {
		y := s.Height * (2*(i/columns) + 1) / (2 * rows)
		for x := s.Width * (i % columns) / columns; x < s.Width*(i%columns+1)/columns; x++ {
			if !valid.Has(x, y) {
				continue
			}
			s.Image.Read(pixel, x, y)
			if !passes(pixel) {
				continue
			}
			for c := range values {
				values[c] = append(values[c], pixel[s.data[c]])
			}
			break
		}
	}
	return values
}

func median(values []float64, ifNone float64) float64 {
	if len(values) == 0 {
		return ifNone
	}
	slices.Sort(values)
	return values[len(values)/2]
}

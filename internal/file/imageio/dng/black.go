package dng

import (
	"image"
	"math"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/codec"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
)

// maxBlackRepeat is the longest side of a pattern of black levels that Adobe's programs accept.
const maxBlackRepeat = 8

// A black is the value of each sample in the dark: the sum of a repeated pattern, and of a
// value for its column and one for its row. All three start at the corner of the active area.
type black struct {
	repeat        image.Point
	channels      int
	pattern       []float64 // by row, column and channel
	columns, rows []float64 // nil for zeros
}

func readBlack(d *ifd.Dir, size image.Point, channels int) (black, error) {
	b := black{
		repeat: image.Pt(1, 1), channels: channels,
		pattern: d.Fractions(tagBlack), columns: d.Fractions(tagBlackOfColumns), rows: d.Fractions(tagBlackOfRows),
	}
	invalid := codec.Damaged("its black levels do not match its raw image")
	if repeat := d.Ints(tagBlackRepeat); repeat != nil {
		if len(repeat) != 2 || slices.Min(repeat) < 1 || slices.Max(repeat) > maxBlackRepeat {
			return b, invalid
		}
		b.repeat = image.Pt(int(repeat[1]), int(repeat[0]))
	}
	b.pattern = spread(b.pattern, b.repeat.X*b.repeat.Y*channels, 0)
	switch {
	case b.pattern == nil,
		b.columns != nil && len(b.columns) != size.X,
		b.rows != nil && len(b.rows) != size.Y,
		slices.ContainsFunc(slices.Concat(b.pattern, b.columns, b.rows), isNotFinite):
		return b, invalid
	}
	return b, nil
}

// spread returns the n values of a tag, or nil if it has another number of different ones.
// Cameras often give one for all.
func spread(values []float64, n int, absent float64) []float64 {
	switch {
	case len(values) == n:
		return values
	case len(values) == 0:
		return slices.Repeat([]float64{absent}, n)
	case slices.Min(values) == slices.Max(values):
		return slices.Repeat(values[:1], n)
	}
	return nil
}

// at returns the level of a channel at a place in the active area.
func (b black) at(x, y, channel int) float64 {
	level := b.pattern[(y%b.repeat.Y*b.repeat.X+x%b.repeat.X)*b.channels+channel]
	if b.columns != nil {
		level += b.columns[x]
	}
	if b.rows != nil {
		level += b.rows[y]
	}
	return level
}

// isEven reports whether the level is the same all over each site of a square with this side.
func (b black) isEven(side int) bool {
	varies := func(values []float64) bool { return values != nil && slices.Min(values) != slices.Max(values) }
	if varies(b.columns) || varies(b.rows) {
		return false
	}
	b.columns, b.rows = nil, nil
	for y := range side * b.repeat.Y {
		for x := range side * b.repeat.X {
			for c := range b.channels {
				if b.at(x, y, c) != b.at(x%side, y%side, c) {
					return false
				}
			}
		}
	}
	return true
}

// highest returns a level that none exceeds, at a site of a square with this side.
func (b black) highest(x, y, side, channel int) float64 {
	var lines float64
	for _, values := range [][]float64{b.columns, b.rows} {
		if values != nil {
			lines += slices.Max(values)
		}
	}
	b.columns, b.rows = nil, nil
	level := math.Inf(-1)
	for j := range b.repeat.Y {
		for i := range b.repeat.X {
			level = max(level, b.at(x+i*side, y+j*side, channel))
		}
	}
	return level + lines
}

package page

import (
	"math"
	"slices"

	"github.com/denoise/denoise/internal/picture/raster"
)

// dataChannels lists the channels of m that are denoised: the colours, and every
// further band but alpha and an editor's selections. A band with one value
// throughout is left out too. It has no noise, and if that value is missing it
// would make a hole of every pixel.
func dataChannels(m *raster.Image) []int {
	var list []int
	for c := range m.Channels() {
		if c < m.Model.Channels() || !isAlpha(m.Layout, c) && !m.Meta.Storage.Selections {
			list = append(list, c)
		}
	}
	if len(list) == m.Model.Channels() {
		return list
	}
	varies := varying(m, list)
	list = slices.DeleteFunc(list, func(c int) bool {
		return !varies[c] && (m.Model == raster.Gray || c >= m.Model.Channels())
	})
	if len(list) == 0 {
		return []int{0}
	}
	return list
}

// parts splits data channels into those that are denoised together. Colours gain from
// being taken as such, so the bands beside them are a part of their own.
func parts(l raster.Layout, channels []int) [][]int {
	if n := l.Model.Channels(); l.Model != raster.Gray && len(channels) > n {
		return [][]int{channels[:n], channels[n:]}
	}
	return [][]int{channels}
}

// varying tells for each of the given channels whether it has more than one value.
func varying(m *raster.Image, channels []int) []bool {
	n := m.Channels()
	varies, row := make([]bool, n), make([]float64, m.Width*n)
	var first []float64
	for y, open := 0, slices.Clone(channels); y < m.Height && m.Width > 0 && len(open) > 0; y++ {
		if m.Read(row, 0, y); y == 0 {
			first = slices.Clone(row[:n])
		}
		open = slices.DeleteFunc(open, func(c int) bool {
			for i := c; i < len(row) && !varies[c]; i += n {
				varies[c] = row[i] != first[c] && !(math.IsNaN(row[i]) && math.IsNaN(first[c]))
			}
			return varies[c]
		})
	}
	return varies
}

package raster

import "slices"

// Reduced returns v at a size no larger than its own. Each value is the mean of those
// that it covers and that are not missing; straight colour is weighted by its alpha.
func (v View) Reduced(width, height int) *Image {
	l := v.Layout
	l.Width, l.Height = width, height
	m, rows, n := New(l), v.Rows(), l.Channels()
	m.Meta = v.Meta
	line := &Image{Layout: v.Layout, Meta: v.Meta}
	in, sums, weights := make([]float64, v.Width*n), make([]float64, width*n), make([]float64, width*n)
	for y := range height {
		clear(sums)
		clear(weights)
		for from := y * v.Height / height; from < (y+1)*v.Height/height; from++ {
			line.Pix = rows(from)
			line.Read(in, 0, 0)
			for x := range width {
				line.gather(sums[x*n:][:n], weights[x*n:][:n], in[x*v.Width/width*n:(x+1)*v.Width/width*n])
			}
		}
		for i, w := range weights {
			if sums[i] /= w; w > 0 {
				sums[i] = m.Meta.NoData.Avoid(sums[i], l)
			} else if m.Meta.NoData.Set {
				sums[i] = m.Meta.NoData.Value
			}
		}
		m.markPixels(sums, weights)
		m.Write(sums, 0, y)
	}
	return m
}

// markPixels gives m's no-data pixel to those of a row of means that have no weight, and to no other.
func (m *Image) markPixels(means, weights []float64) {
	mark, n := m.Meta.NoData.Pixel, m.Channels()
	for i := 0; mark != nil && i < len(means); i += n {
		if slices.Max(weights[i:i+n]) == 0 {
			copy(means[i:], mark)
		} else {
			mark.Avoid(means[i:i+n], []int{0}, m.Layout)
		}
	}
}

// gather adds the values of some pixels of m to the sums of each channel.
func (m *Image) gather(sums, weights, pixels []float64) {
	const faint = 1e-9 // the weight of a hidden colour, which counts where all are hidden
	colours := m.Model.Channels()
	for ; len(pixels) > 0; pixels = pixels[len(sums):] {
		if m.Meta.NoData.Pixel.Marks(pixels) {
			continue
		}
		for c, v := range pixels[:len(sums)] {
			weight, isAlpha := 1.0, m.Alpha != NoAlpha && c == colours
			if m.Alpha == Straight && c < colours {
				if weight = faint; !m.Transparent(pixels) {
					lo, _ := m.Range()
					weight = pixels[colours] - lo
				}
			}
			if isAlpha || !m.Missing(v) {
				sums[c], weights[c] = sums[c]+weight*v, weights[c]+weight
			}
		}
	}
}

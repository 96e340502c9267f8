package synth

import "github.com/denoise/denoise/internal/picture/raster"

// Paint returns an image whose channel c at (x, y) is f(x, y, c) on the 0-255 scale.
func Paint(l raster.Layout, f func(x, y, c int) float64) *raster.Image {
	m, n := raster.New(l), l.Channels()
	lo, hi := l.Range()
	row := make([]float64, l.Width*n)
	for y := range l.Height {
		for i := range row {
			row[i] = lo + f(i/n, y, i%n)*(hi-lo)/255
		}
		m.Write(row, 0, y)
	}
	return m
}

// At returns channel c of m at (x, y), on the 0-255 scale. Just outside m it
// reads the mirror image.
func At(m *raster.Image, x, y, c int) float64 {
	var pixel [8]float64
	m.Read(pixel[:m.Channels()], mirror(x, m.Width), mirror(y, m.Height))
	lo, hi := m.Range()
	return (pixel[c] - lo) * 255 / (hi - lo)
}

// mirror folds a coordinate just outside 0..n-1 back, keeping its parity.
func mirror(i, n int) int { return min(max(i, -i), 2*(n-1)-i) }

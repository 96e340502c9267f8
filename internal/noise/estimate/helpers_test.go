package estimate

import (
	"math"
	"testing"

	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
)

// paint returns an image whose every channel is f(x, y) on the 0-255 scale.
func paint(l raster.Layout, f func(x, y int) float64) *raster.Image {
	return simulator.Paint(l, func(x, y, _ int) float64 { return f(x, y) })
}

func flat(v float64) func(x, y int) float64 { return func(int, int) float64 { return v } }

// channel returns one channel of m on the 0-255 scale.
func channel(m *raster.Image, c int) []float64 {
	lo, hi := m.Range()
	var out []float64
	row := make([]float64, m.Width*m.Channels())
	for y := range m.Height {
		m.Read(row, 0, y)
		for x := range m.Width {
			out = append(out, (row[x*m.Channels()+c]-lo)*255/(hi-lo))
		}
	}
	return out
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.4g, want %.4g within %.2g", what, got, want, tolerance)
	}
}

package frame

import (
	"math"
	"testing"
)

func TestRowHasTheLevelAtEachPixel(t *testing.T) {
	for _, cell := range []int{1, 5, 16} {
		m, row := NewMap(41, 35, cell), make([]float32, 41)
		for i := range m.Levels {
			m.Levels[i] = float32(1 + i*i%7)
		}
		for y := range 35 {
			m.Row(row, y)
			for x, level := range row {
				if math.Abs(float64(level-m.At(x, y))) > 1e-4 {
					t.Fatalf("cells of %d: %g at %d, %d, want %g", cell, level, x, y, m.At(x, y))
				}
			}
		}
	}
}

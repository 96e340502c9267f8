package inpaint

import (
	"math"
	"testing"

	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
)

func TestHolesInAMosaicAreFilledWithTheirOwnColours(t *testing.T) {
	const width, height = 131, 100
	sensor := simulator.Raw{Pattern: raster.GRBG, Black: 256, White: 4095, Sensitivity: [3]float64{0.2, 0.9, 0.5}, Gain: 1, ReadNoise: 4}
	light := simulator.Draw(width, height, 3, func(x, y, _ int) float64 { return 100 + float64(x+y)/2 })
	missing := func(x, y int) bool { return x > 30 && x < 70 && y > 40 && y < 75 || (7*x+13*y)%97 == 0 }
	m, truth := sensor.Shoot(light, 1), sensor.Truth(light)
	for i := range width * height {
		if missing(i%width, i/width) {
			m.Write([]float64{sensor.White}, i%width, i/width)
		}
	}
	report, err := Fill(t.Context(), m, maskOf(width, height, missing), pipeline.Defaults())
	if err != nil || report.Mosaic != raster.GRBG {
		t.Fatalf("filled as %q: %v", report.Mosaic, err)
	}
	got, want := make([]float64, width), make([]float64, width)
	for y := range height {
		m.Read(got, 0, y)
		truth.Read(want, 0, y)
		for x := range width {
			if math.Abs(got[x]/want[x]-1) > 0.05 {
				t.Fatalf("pixel %d,%d is %.0f, want %.0f", x, y, got[x], want[x])
			}
		}
	}
}

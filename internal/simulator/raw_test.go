package simulator

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/denoise/denoise/internal/picture/raster"
)

func TestARawSensorHasTheMomentsThatItTells(t *testing.T) {
	const side = 200
	r := Raw{Pattern: raster.GBRG, Black: 100, White: 1100, Sensitivity: [3]float64{0.2, 0.5, 1}, Gain: 4, ReadNoise: 9}
	light := Draw(side, side, 3, func(_, _, _ int) float64 { return White })
	shot, truth := r.Shoot(light, 1), r.Truth(light)
	// Blue lies at saturation, where clipping takes 0.4 of its sigma of 64 from the mean.
	for site, want := range []float64{600, 1074.5, 300, 600} {
		var values []float64
		value := make([]float64, 1)
		for i := range side * side / raster.Sites {
			shot.Read(value, i%(side/2)*2+site%2, i/(side/2)*2+site/2)
			values = append(values, value[0])
		}
		truth.Read(value, site%2, site/2)
		mean, variance := stat.MeanVariance(values, nil)
		if math.Abs(mean-want) > 1.5 || math.Abs(value[0]-want) > 0.1 {
			t.Errorf("site %d has the mean %.1f and the truth %.1f, want %v", site, mean, value[0], want)
		}
		told := shot.Meta.Mosaic.Noise[site]
		if ratio := variance / (told.Gain*(want-r.Black) + told.Floor); site != 1 && math.Abs(ratio-1) > 0.05 {
			t.Errorf("site %d has %.2f of the variance that is told", site, ratio)
		}
	}
}

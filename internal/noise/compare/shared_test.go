package compare

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/denoise/denoise/internal/noise"
	"github.com/denoise/denoise/internal/picture/page"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
)

func TestSharedNoiseIsMeasuredAlongTheMotion(t *testing.T) {
	const sigma, bar = 10, 70 // the rows of a black bar
	for _, shared := range []float64{0, 0.3, 0.6, 0.9, 1} {
		frameAt := func(shift int) *Thumbnail {
			own := rand.New(rand.NewPCG(uint64(shift), 1))
			return NewThumbnail(page.New(simulator.Paint(raster.Layout{Width: 256, Height: 256}, func(x, y, _ int) float64 {
				if y < bar {
					return 16
				}
				x += shift
				common := rand.New(rand.NewPCG(uint64(x), uint64(y))).NormFloat64()
				grain := math.Sqrt(shared)*common + math.Sqrt(1-shared)*own.NormFloat64()
				return 128 + 15*math.Sin(float64(x)/11)*math.Cos(float64(y)/7) + sigma*grain
			})))
		}
		// A model that is too loud must not make the noise seem shared.
		for _, assumed := range []float64{sigma, 2 * sigma} {
			model := &noise.Model{Spectra: []noise.Spectrum{noise.White(assumed * assumed)}}
			if got := frameAt(5).Since(frameAt(0)).Judge(model).Shared; got < shared-0.1 || got > shared+0.1*assumed/sigma {
				t.Errorf("%g is shared, and a model with sigma %g finds %.2f", shared, assumed, got)
			}
		}
	}
}
